// This module writes the constants and public static methods of a record or a union, around its
// `read` and `write`.
import { TAIL_SIZE_BYTES } from "../../../runtime/buffer/tail.js";
import { rootHasTail, type RootShape } from "../../../runtime/layout/shape.js";
import { blockComment, type Lines } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import type { ClassContext } from "./context.js";
import { BYTE_COUNT, className, TAIL, UNION_PARTS } from "./names.js";
import { block, integerLiteral, quote } from "./syntax.js";
import type { WireClass } from "./wire.js";

/** The bodies of the entry points. A read is given the arguments that follow the value's place. */
interface Bodies {
  readonly writeRelative: Lines;
  readonly writeAbsolute: Lines;
  readRelative(target: string): Lines;
  readAbsolute(target: string): Lines;
}

function fixedBodies(wire: WireClass, root: RootShape): Bodies {
  const path = quote(root.name);
  const checkedIndex = wire.call("checkIndex", "buffer", "index", "SIZE", path);
  const start = (helper: string): string =>
    `int at = ${wire.call(helper, "buffer", "SIZE", path)};`;
  const advance = "buffer.position(at + SIZE);";
  return {
    writeRelative: [start("startWrite"), "write(buffer, at, value);", advance],
    writeAbsolute: [`write(buffer, ${checkedIndex}, value);`],
    readRelative: (target) => [
      start("startRead"),
      `${className(root)} value = read(buffer, at${target});`,
      advance,
      "return value;",
    ],
    readAbsolute: (target) => [`return read(buffer, ${checkedIndex}${target});`],
  };
}

/** Names a method that is not public, as the class itself calls it. */
export function ownMethod(root: RootShape, name: string): string {
  return root.kind === "record" ? name : `${UNION_PARTS}.${name}`;
}

/** Only these bodies take the tail to follow the fixed part. `read` and `write` take it anywhere. */
function bodiesWithTail(wire: WireClass, root: RootShape): Bodies {
  const path = quote(root.name);
  const write = (start: string): Lines => [
    `int ${BYTE_COUNT} = sizeOf(value);`,
    `int at = ${start};`,
    `${ownMethod(root, "write")}(buffer, at, ${wire.call("newTail", "buffer", "at", "SIZE", BYTE_COUNT)}, value);`,
  ];
  const read = (start: string, target: string): Lines => [
    `int at = ${start};`,
    `ByteBuffer ${TAIL} = ${wire.call("tailOf", "buffer", "at", "SIZE", path)};`,
    `${className(root)} value = ${ownMethod(root, "read")}(buffer, at, ${TAIL}${target});`,
    `${wire.call("checkUsedUp", TAIL, path)};`,
  ];
  return {
    writeRelative: [
      ...write(wire.call("startWrite", "buffer", BYTE_COUNT, path)),
      `buffer.position(at + ${BYTE_COUNT});`,
    ],
    writeAbsolute: write(wire.call("checkIndex", "buffer", "index", BYTE_COUNT, path)),
    readRelative: (target) => [
      ...read(wire.call("startWholeRead", "buffer", "SIZE", path), target),
      `buffer.position(at + SIZE + ${TAIL_SIZE_BYTES} + ${TAIL}.limit());`,
      "return value;",
    ],
    readAbsolute: (target) => [
      ...read(wire.call("checkWholeIndex", "buffer", "index", "SIZE", path), target),
      "return value;",
    ],
  };
}

function method(root: RootShape, doc: string, head: string, body: Lines): Lines {
  const access = root.kind === "record" ? "public " : "";
  return [...blockComment([doc]), ...block(`${access}static ${head}`, body)];
}

function sizeMethods(wire: WireClass, root: RootShape): Lines[] {
  const path = quote(root.name);
  const head = `SIZE + ${TAIL_SIZE_BYTES}`;
  const whole = (tailSize: string): Lines => [
    `return ${head} + (int) ${wire.call("checkTailSize", tailSize, path)};`,
  ];
  const stated = (at: string): Lines => [
    `int at = ${at};`,
    ...whole(wire.call("statedTailSize", "buffer", "at", "SIZE")),
  ];
  const sizeAt = (where: string): string =>
    `Gives the whole size of the value at ${where}. Its tail need not be there yet.`;
  return [
    method(
      root,
      "Gives the bytes that the value takes, with its tail.",
      `int sizeOf(${className(root)} value)`,
      whole(`${ownMethod(root, "measure")}(value)`),
    ),
    method(
      root,
      sizeAt("the buffer's position"),
      "int sizeAt(ByteBuffer buffer)",
      stated(wire.call("startRead", "buffer", head, path)),
    ),
    method(
      root,
      sizeAt("a byte index"),
      "int sizeAt(ByteBuffer buffer, int index)",
      stated(wire.call("checkIndex", "buffer", "index", head, path)),
    ),
  ];
}

export function entryPoints({ module, wire }: ClassContext, root: RootShape): Lines[] {
  const type = className(root);
  const isRecord = root.kind === "record";
  const withTail = rootHasTail(root);
  const { size, version, fingerprint } = factsOf(root, module);
  const constant = isRecord ? "public static final " : "";
  const bodies = (withTail ? bodiesWithTail : fixedBodies)(wire, root);
  const relative = "at the buffer's position, and advances it.";
  const absolute = "at a byte index, and leaves the position alone.";
  const fresh = isRecord ? `, new ${type}()` : "";

  const shared = [
    [
      withTail ? "/** The fixed part alone, in bytes. */" : "/** In bytes. */",
      `${constant}int SIZE = ${size};`,
      `${constant}long VERSION = ${integerLiteral(version)};`,
      `${constant}String FINGERPRINT = ${quote(fingerprint)};`,
    ],
    ...(withTail ? sizeMethods(wire, root) : []),
    method(
      root,
      `Writes ${relative}`,
      `void serialize(ByteBuffer buffer, ${type} value)`,
      bodies.writeRelative,
    ),
    method(
      root,
      `Writes ${absolute}`,
      `void serialize(ByteBuffer buffer, int index, ${type} value)`,
      bodies.writeAbsolute,
    ),
    method(
      root,
      `Reads ${relative}`,
      `${type} deserialize(ByteBuffer buffer)`,
      bodies.readRelative(fresh),
    ),
    method(
      root,
      `Reads ${absolute}`,
      `${type} deserialize(ByteBuffer buffer, int index)`,
      bodies.readAbsolute(fresh),
    ),
  ];
  if (!isRecord) return shared;
  const into = `${type} deserializeInto(${type} target, ByteBuffer buffer`;
  return [
    ...shared,
    method(
      root,
      `Fills the target from the bytes ${relative}`,
      `${into})`,
      bodies.readRelative(", target"),
    ),
    method(
      root,
      `Fills the target from the bytes ${absolute}`,
      `${into}, int index)`,
      bodies.readAbsolute(", target"),
    ),
  ];
}

// This module writes the constants and public static methods of a record or a union, around its
// `read` and `write`.
import type { RootShape } from "../../../runtime/layout/shape.js";
import { blockComment, type Lines } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import type { ClassContext } from "./context.js";
import { className } from "./names.js";
import { block, integerLiteral, quote } from "./syntax.js";

export function entryPoints({ module, wire }: ClassContext, root: RootShape): Lines[] {
  const type = className(root);
  const isRecord = root.kind === "record";
  const { size, version, fingerprint } = factsOf(root, module);
  const constant = isRecord ? "public static final " : "";
  const path = quote(root.name);
  const checkedIndex = wire.call("checkIndex", "buffer", "index", "SIZE", path);
  const start = (helper: string): string =>
    `int at = ${wire.call(helper, "buffer", "SIZE", path)};`;
  const advance = "buffer.position(at + SIZE);";
  const method = (doc: string, head: string, body: Lines): Lines => [
    ...blockComment([doc]),
    ...block(`${isRecord ? "public " : ""}static ${head}`, body),
  ];
  const relative = "at the buffer's position, and advances it.";
  const absolute = "at a byte index, and leaves the position alone.";
  const fresh = isRecord ? `, new ${type}()` : "";

  const shared = [
    [
      "/** In bytes. */",
      `${constant}int SIZE = ${size};`,
      `${constant}long VERSION = ${integerLiteral(version)};`,
      `${constant}String FINGERPRINT = ${quote(fingerprint)};`,
    ],
    method(`Writes ${relative}`, `void serialize(ByteBuffer buffer, ${type} value)`, [
      start("startWrite"),
      "write(buffer, at, value);",
      advance,
    ]),
    method(`Writes ${absolute}`, `void serialize(ByteBuffer buffer, int index, ${type} value)`, [
      `write(buffer, ${checkedIndex}, value);`,
    ]),
    method(`Reads ${relative}`, `${type} deserialize(ByteBuffer buffer)`, [
      start("startRead"),
      `${type} value = read(buffer, at${fresh});`,
      advance,
      "return value;",
    ]),
    method(`Reads ${absolute}`, `${type} deserialize(ByteBuffer buffer, int index)`, [
      `return read(buffer, ${checkedIndex}${fresh});`,
    ]),
  ];
  if (!isRecord) return shared;
  const into = `${type} deserializeInto(${type} target, ByteBuffer buffer`;
  return [
    ...shared,
    method(`Fills the target from the bytes ${relative}`, `${into})`, [
      start("startRead"),
      "read(buffer, at, target);",
      advance,
      "return target;",
    ]),
    method(`Fills the target from the bytes ${absolute}`, `${into}, int index)`, [
      `return read(buffer, ${checkedIndex}, target);`,
    ]),
  ];
}

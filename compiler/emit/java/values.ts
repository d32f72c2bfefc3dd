// This module reads and writes any type. A container gets a private method each way, so that a
// read is always one expression and a write one statement.
import {
  countSize,
  isCoded,
  isLittle,
  isSubByte,
  type OptionalShape,
  presenceSize,
  type SequenceShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { type Lines, plus } from "../common/code.js";
import type { ClassContext } from "./context.js";
import {
  decode,
  encode,
  getInteger,
  type Place,
  putInteger,
  takeBits,
  unsigned,
  zeroFill,
} from "./integers.js";
import { isNull, writeNull, writePresent } from "./presence.js";
import { readScalar, writeScalar } from "./scalars.js";
import { block, quote } from "./syntax.js";
import { isArray, javaType, newArray } from "./types.js";
import type { WireClass } from "./wire.js";

/** An element's errors get their path from the loop around it. */
const NO_PATH = quote("");

function isReusable(shape: Shape): boolean {
  if (shape.kind === "optional") return isReusable(shape.value);
  return shape.kind === "record" || isArray(shape);
}

/** `old` is the value that the result replaces, whose arrays and records are filled again. */
export function read(context: ClassContext, shape: Shape, place: Place, old: string): string {
  function method(body: Lines): string {
    const type = javaType(shape);
    const reuses = isReusable(shape);
    const parameters = `ByteBuffer buffer, int at${reuses ? `, ${type} old` : ""}`;
    const name = context.addMethod(type, "read", place.noun, parameters, body);
    return `${name}(buffer, ${place.at}${reuses ? `, ${old}` : ""})`;
  }
  const { wire } = context;
  switch (shape.kind) {
    case "array":
    case "list":
      return method(readSequence(context, shape, place));
    case "optional":
      return method([
        `if (${isNull(wire, shape, place.path)}) return null;`,
        `return ${boxingCast(shape.value)}${read(context, shape.value, presentValue(shape, place), "old")};`,
      ]);
    case "record":
    case "union": {
      const type = javaType(shape);
      const call = (at: string, target: string): string =>
        shape.kind === "union"
          ? `${type}.deserialize(buffer, ${at})`
          : `${type}.read(buffer, ${at}, ${target} != null ? ${target} : new ${type}())`;
      if (place.path === NO_PATH) return call(place.at, old);
      return method(within(wire, place.path, [`return ${call("at", "old")};`]));
    }
    default:
      return readScalar(wire, shape, place, old);
  }
}

export function write(context: ClassContext, shape: Shape, place: Place, value: string): string {
  function method(body: Lines): string {
    const parameters = `ByteBuffer buffer, int at, ${javaType(shape)} value`;
    const name = context.addMethod("void", "write", place.noun, parameters, body);
    return `${name}(buffer, ${place.at}, ${value});`;
  }
  const { wire } = context;
  switch (shape.kind) {
    case "array":
    case "list":
      return method(writeSequence(context, shape, place));
    case "optional": {
      const put = write(context, shape.value, presentValue(shape, place), unboxed(shape.value));
      return method([
        "if (value == null) {",
        writeNull(wire, shape),
        ...block("} else", writePresent(wire, shape, place.path, put)),
      ]);
    }
    case "record":
    case "union": {
      const callee = `${javaType(shape)}.${shape.kind === "union" ? "serialize" : "write"}`;
      if (place.path === NO_PATH) return `${callee}(buffer, ${place.at}, ${value});`;
      return method(within(wire, place.path, [`${callee}(buffer, at, value);`]));
    }
    default:
      return writeScalar(wire, shape, place, value);
  }
}

function presentValue(shape: OptionalShape, { path, noun }: Place): Place {
  return { at: plus("at", presenceSize(shape)), path, noun: `${noun} value` };
}

/** Java does not box a byte or a short as an Integer. */
function boxingCast(shape: Shape): string {
  return shape.kind === "integer" && shape.signed && shape.bits <= 16 ? "(int) " : "";
}

function unboxed(shape: Shape): string {
  return shape.kind === "integer" && shape.bits <= 64 ? `value.${javaType(shape)}Value()` : "value";
}

function within(wire: WireClass, path: string, body: Lines): Lines {
  const rethrow = `throw ${wire.call("within", path, "e")};`;
  return ["try {", body, ...block("} catch (IllegalArgumentException e)", [rethrow])];
}

/** Runs `statement` for each `i` below `count`. Only one that names a path can fail. */
function loop(wire: WireClass, path: string, statement: string, element: Shape): Lines {
  const head = "for (int i = 0; i < count; i++)";
  const canFail = statement.includes(NO_PATH) || !(isCoded(element) || element.kind === "float");
  const elementPath = `${path.slice(0, -1)}[" + i + "]"`;
  return block(head, canFail ? within(wire, elementPath, [statement]) : [statement]);
}

function elementPlace(shape: SequenceShape, { noun }: Place): Place {
  const at = `${plus("at", countSize(shape))} + ${times("i", sizeOf(shape.element))}`;
  return { at, path: NO_PATH, noun: `${noun} item` };
}

function times(count: string, size: number): string {
  return size === 1 ? count : `${count} * ${size}`;
}

function readSequence(context: ClassContext, shape: SequenceShape, place: Place): Lines {
  const { wire } = context;
  const { element, length } = shape;
  let count = `${length}`;
  if (shape.kind === "list") {
    const found = getInteger(wire, unsigned(countSize(shape), isLittle(shape)), "at");
    count = wire.call("checkLength", found, 0, length, place.path);
  }
  let item;
  if (isCoded(element) && isSubByte(element)) {
    const width = widthOf(element);
    const bits = wire.call("getPacked", "buffer", plus("at", countSize(shape)), "i", width.bits);
    item = decode(wire, element, takeBits(wire, width, bits, 0), NO_PATH);
  } else item = read(context, element, elementPlace(shape, place), "items[i]");
  return [
    `int count = ${count};`,
    `${javaType(shape)} items = old != null && old.length == count ? old : ${newArray(element, "count")};`,
    ...loop(wire, place.path, `items[i] = ${item};`, element),
    "return items;",
  ];
}

function writeSequence(context: ClassContext, shape: SequenceShape, place: Place): Lines {
  const { wire } = context;
  const { element, length } = shape;
  const isList = shape.kind === "list";
  const start = plus("at", countSize(shape));
  const given = `${wire.call("required", "value", place.path)}.length`;
  const counter = { ...unsigned(countSize(shape), isLittle(shape)), signed: true };
  const head = [
    `int count = ${wire.call("checkLength", given, isList ? 0 : length, length, place.path)};`,
    isList && putInteger(wire, counter, "at", "count"),
  ];
  if (isCoded(element) && isSubByte(element)) {
    const number = encode(wire, element, "value[i]", NO_PATH);
    const put = wire.call("putPacked", "buffer", start, "i", widthOf(element).bits, number);
    const clear = zeroFill(wire, start, sizeOf(shape) - countSize(shape));
    return [...head, clear, ...loop(wire, place.path, `${put};`, element)];
  }
  const size = sizeOf(element);
  const put = write(context, element, elementPlace(shape, place), "value[i]");
  return [
    ...head,
    ...loop(wire, place.path, put, element),
    isList &&
      zeroFill(wire, `${start} + ${times("count", size)}`, times(`(${length} - count)`, size)),
  ];
}

// This module reads and writes any type. A container gets a private method each way, so that a
// read is always one expression and a write one statement.
import {
  capacityOf,
  countSize,
  type ElementsShape,
  hasTail,
  isCoded,
  isLittle,
  isSubByte,
  type OptionalShape,
  presenceSize,
  rootHasTail,
  type RootShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { type Lines, plus } from "../common/code.js";
import type { ClassContext } from "./context.js";
import { loop, NO_PATH, within } from "./error-paths.js";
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
import { className, TAIL, UNION_PARTS } from "./names.js";
import { isNull, writeNull, writePresent } from "./presence.js";
import { readScalar, writeScalar } from "./scalars.js";
import { block } from "./syntax.js";
import { isArray, javaType, newArray } from "./types.js";
import type { WireClass } from "./wire.js";

/** Spells the first parameters of a method that reads or writes: where the value lies. */
export function placeParameters(withTail: boolean): string {
  return `ByteBuffer buffer, int at${withTail ? `, ByteBuffer ${TAIL}` : ""}`;
}

function placeArguments(shape: Shape, at: string): string {
  return `buffer, ${at}${hasTail(shape) ? `, ${TAIL}` : ""}`;
}

/** Names the method by which another class reads, writes or measures a record or a union. */
export function methodOf(root: RootShape, verb: "read" | "write" | "measure"): string {
  const type = className(root);
  if (root.kind === "record") return `${type}.${verb}`;
  if (rootHasTail(root)) return `${type}.${UNION_PARTS}.${verb}`;
  return `${type}.${verb === "read" ? "deserialize" : "serialize"}`;
}

function isReusable(shape: Shape): boolean {
  if (shape.kind === "optional") return isReusable(shape.value);
  return shape.kind === "record" || isArray(shape);
}

/** `old` is the value that the result replaces, whose arrays and records are filled again. */
export function read(context: ClassContext, shape: Shape, place: Place, old: string): string {
  function method(body: Lines): string {
    const type = javaType(shape);
    const reuses = isReusable(shape);
    const parameters = `${placeParameters(hasTail(shape))}${reuses ? `, ${type} old` : ""}`;
    const name = context.addMethod(type, "read", place.noun, parameters, body);
    return `${name}(${placeArguments(shape, place.at)}${reuses ? `, ${old}` : ""})`;
  }
  const { wire } = context;
  switch (shape.kind) {
    case "array":
    case "list":
    case "tailList":
      return method(readSequence(context, shape, place));
    case "optional":
      return method([
        `if (${isNull(wire, shape, place.path)}) return null;`,
        `return ${boxingCast(shape.value)}${read(context, shape.value, presentValue(shape, place), "old")};`,
      ]);
    case "record":
    case "union": {
      const type = javaType(shape);
      const callee = methodOf(shape.definition, "read");
      const call = (at: string, target: string): string =>
        shape.kind === "union"
          ? `${callee}(${placeArguments(shape, at)})`
          : `${callee}(${placeArguments(shape, at)}, ${target} != null ? ${target} : new ${type}())`;
      if (place.path === NO_PATH) return call(place.at, old);
      return method(within(wire, place.path, [`return ${call("at", "old")};`]));
    }
    default:
      return readScalar(wire, shape, place, old);
  }
}

export function write(context: ClassContext, shape: Shape, place: Place, value: string): string {
  function method(body: Lines): string {
    const parameters = `${placeParameters(hasTail(shape))}, ${javaType(shape)} value`;
    const name = context.addMethod("void", "write", place.noun, parameters, body);
    return `${name}(${placeArguments(shape, place.at)}, ${value});`;
  }
  const { wire } = context;
  switch (shape.kind) {
    case "array":
    case "list":
    case "tailList":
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
      const callee = methodOf(shape.definition, "write");
      if (place.path === NO_PATH) return `${callee}(${placeArguments(shape, place.at)}, ${value});`;
      return method(
        within(wire, place.path, [`${callee}(${placeArguments(shape, "at")}, value);`]),
      );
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

function elementPlace(shape: ElementsShape, { noun }: Place): Place {
  const at = `${plus("at", countSize(shape))} + ${times("i", sizeOf(shape.element))}`;
  return { at, path: NO_PATH, noun: `${noun} item` };
}

function times(count: string, size: number): string {
  return size === 1 ? count : `${count} * ${size}`;
}

/** Returns an expression for the bytes of `count` elements in a tail, as a long. */
export function elementsSize(element: Shape): string {
  const size = sizeOf(element);
  return isSubByte(element) ? `(count * ${8 * size}L + 7) / 8` : `count * ${size}L`;
}

/** Returns the statement that checks the length of the array `value`, and names it `count`. */
export function countElements(wire: WireClass, shape: ElementsShape, path: string): string {
  const given = `${wire.call("required", "value", path)}.length`;
  const least = shape.kind === "array" ? shape.length : 0;
  return `int count = ${wire.call("checkLength", given, least, capacityOf(shape), path)};`;
}

/** Returns the statements after which `buffer` and `at` mean the elements, and not their pointer. */
function enterTail(start: string): Lines {
  return [`at = ${start};`, `buffer = ${TAIL};`];
}

function readSequence(context: ClassContext, shape: ElementsShape, place: Place): Lines {
  const { wire } = context;
  const { element } = shape;
  const length = capacityOf(shape);
  const inTail = shape.kind === "tailList";
  let count = `${length}`;
  if (shape.kind !== "array") {
    const found = inTail
      ? wire.call("pointerLength", "buffer", "at")
      : getInteger(wire, unsigned(countSize(shape), isLittle(shape)), "at");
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
    ...(inTail
      ? enterTail(wire.call("follow", "buffer", "at", TAIL, elementsSize(element), place.path))
      : []),
    `${javaType(shape)} items = old != null && old.length == count ? old : ${newArray(element, "count")};`,
    ...loop(wire, place.path, `items[i] = ${item};`, element),
    "return items;",
  ];
}

function writeSequence(context: ClassContext, shape: ElementsShape, place: Place): Lines {
  const { wire } = context;
  const { element } = shape;
  const length = capacityOf(shape);
  const inTail = shape.kind === "tailList";
  const isList = shape.kind === "list";
  const start = plus("at", countSize(shape));
  const counter = { ...unsigned(countSize(shape), isLittle(shape)), signed: true };
  const head = [
    countElements(wire, shape, place.path),
    ...(inTail
      ? enterTail(wire.call("reserve", "buffer", "at", TAIL, "count", elementsSize(element)))
      : []),
    isList && putInteger(wire, counter, "at", "count"),
  ];
  if (isCoded(element) && isSubByte(element)) {
    const number = encode(wire, element, "value[i]", NO_PATH);
    const put = wire.call("putPacked", "buffer", start, "i", widthOf(element).bits, number);
    const clear = zeroFill(
      wire,
      start,
      inTail ? `${TAIL}.position() - at` : sizeOf(shape) - countSize(shape),
    );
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

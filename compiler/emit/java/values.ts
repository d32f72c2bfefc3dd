// This module reads and writes any type. A container gets a private method each way, so that a
// read is always one expression and a write one statement.
import {
  capacityOf,
  type CodedShape,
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

/** Spells the arguments for `placeParameters`. */
export function placeArguments(shape: Shape, at: string): string {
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

/** What the bytes hold, and the type that they are read as. The two differ in an older version. */
interface Types {
  readonly from: Shape;
  readonly to: Shape;
}

/** Adds a method in whose `body` the value lies at `at` and replaces `old`. Returns its call. */
export function readInMethod(
  context: ClassContext,
  { from, to }: Types,
  place: Place,
  old: string,
  body: Lines,
): string {
  const type = javaType(to);
  const reuses = isReusable(to);
  const parameters = `${placeParameters(hasTail(from))}${reuses ? `, ${type} old` : ""}`;
  const name = context.addMethod(type, "read", place.noun, parameters, body);
  return `${name}(${placeArguments(from, place.at)}${reuses ? `, ${old}` : ""})`;
}

/** Reads a record or a union by the method `callee`. */
export function readNested(
  context: ClassContext,
  types: Types,
  callee: string,
  place: Place,
  old: string,
): string {
  const { from, to } = types;
  const call = (at: string, target: string): string =>
    to.kind === "union"
      ? `${callee}(${placeArguments(from, at)})`
      : `${callee}(${placeArguments(from, at)}, ${target} != null ? ${target} : new ${javaType(to)}())`;
  if (place.path === NO_PATH) return call(place.at, old);
  const body = within(context.wire, place.path, [`return ${call("at", "old")};`]);
  return readInMethod(context, types, place, old, body);
}

/** `old` is the value that the result replaces, whose arrays and records are filled again. */
export function read(context: ClassContext, shape: Shape, place: Place, old: string): string {
  const types = { from: shape, to: shape };
  const method = (body: Lines): string => readInMethod(context, types, place, old, body);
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
    case "union":
      return readNested(context, types, methodOf(shape.definition, "read"), place, old);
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

/** Gives the place of the value of an optional that lies at `at`. */
export function presentValue(shape: OptionalShape, { path, noun }: Place): Place {
  return { at: plus("at", presenceSize(shape)), path, noun: `${noun} value` };
}

/** Java does not box a byte or a short as an Integer. */
function boxingCast(shape: Shape): string {
  return shape.kind === "integer" && shape.signed && shape.bits <= 16 ? "(int) " : "";
}

function unboxed(shape: Shape): string {
  return shape.kind === "integer" && shape.bits <= 64 ? `value.${javaType(shape)}Value()` : "value";
}

/** Gives the place of the element `i`. */
export function elementPlace(shape: ElementsShape, { noun }: Place): Place {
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

/** Returns the statements that check `count`, and after which the elements are found from `at`. */
export function findElements(wire: WireClass, shape: ElementsShape, path: string): Lines {
  const length = capacityOf(shape);
  if (shape.kind === "array") return [`int count = ${length};`];
  const counted = (found: string): string =>
    `int count = ${wire.call("checkLength", found, 0, length, path)};`;
  if (shape.kind === "list") {
    return [counted(getInteger(wire, unsigned(countSize(shape), isLittle(shape)), "at"))];
  }
  return [
    counted(wire.call("pointerLength", "buffer", "at")),
    ...enterTail(wire.call("follow", "buffer", "at", TAIL, elementsSize(shape.element), path)),
  ];
}

/** Returns the number of the element `i`, or undefined if the elements take whole bytes. */
export function subByteElement(wire: WireClass, shape: ElementsShape): string | undefined {
  const { element } = shape;
  if (!isCoded(element) || !isSubByte(element)) return undefined;
  const width = widthOf(element);
  const bits = wire.call("getPacked", "buffer", plus("at", countSize(shape)), "i", width.bits);
  return takeBits(wire, width, bits, 0);
}

/** Returns an array for `count` elements, which is `old` if that has the length. */
export function arrayOfCount(element: Shape): string {
  return `old != null && old.length == count ? old : ${newArray(element, "count")}`;
}

function readSequence(context: ClassContext, shape: ElementsShape, place: Place): Lines {
  const { wire } = context;
  const { element } = shape;
  const number = subByteElement(wire, shape);
  const item = number
    ? decode(wire, element as CodedShape, number, NO_PATH)
    : read(context, element, elementPlace(shape, place), "items[i]");
  return [
    ...findElements(wire, shape, place.path),
    `${javaType(shape)} items = ${arrayOfCount(element)};`,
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

// This module spells the expressions that read an older version's bytes as today's types. Every
// value that they replace is new or null, so it holds today's defaults wherever they leave it alone.
import type { IntegerType } from "../../../../runtime/layout/layout.js";
import { type CodedShape, isCoded, type Shape } from "../../../../runtime/layout/shape.js";
import type { Lines } from "../../common/code.js";
import { type Reading, type ReadingOf } from "../../common/readings.js";
import { loop, NO_PATH } from "../error-paths.js";
import { initialValue } from "../initial.js";
import { decode, type Place } from "../integers.js";
import { isNull } from "../presence.js";
import { storedNumber } from "../scalars.js";
import { javaType } from "../types.js";
import {
  arrayOfCount,
  elementPlace,
  findElements,
  presentValue,
  read,
  readInMethod,
  readNested,
  subByteElement,
} from "../values.js";
import type { WireClass } from "../wire.js";
import type { ReaderContext } from "./context.js";

const SECONDS_PER_DAY = 86_400;

/** Returns an expression that gives today's value, in place of `old`. */
export function readOlder(
  context: ReaderContext,
  reading: Reading,
  place: Place,
  old: string,
): string {
  const { wire } = context;
  const { from, to } = reading;
  if (isCoded(from)) {
    return convertNumber(context, reading, storedNumber(wire, from, place.at), place.path);
  }
  const method = (body: Lines): string => readInMethod(context, reading, place, old, body);
  switch (reading.kind) {
    case "same":
      return read(context, to, place, old);
    case "present":
      return boxed(reading.value.to, reading.to, readOlder(context, reading.value, place, old));
    case "optional": {
      const value = readOlder(context, reading.value, presentValue(reading.from, place), "old");
      return method([
        `if (${isNull(wire, reading.from, place.path)}) return null;`,
        `return ${boxed(reading.value.to, to, value)};`,
      ]);
    }
    case "elements":
      return method(readElements(context, reading, place));
    case "nested":
      return readNested(context, reading, `${context.use(reading.reader)}.read`, place, old);
    case "text":
      return readText(context, reading, place);
    case "count":
      return convertCount(reading, read(context, from, place, "null"));
    default:
      // Java widens a float itself, and all bytes are a `byte[]`.
      return read(context, from, place, "null");
  }
}

/** Returns today's value for `number`, which an older integer, enum, `bit` or `bool` stores. */
export function convertNumber(
  context: ReaderContext,
  reading: Reading,
  number: string,
  path: string,
): string {
  const { wire } = context;
  const { from, to } = reading;
  if (reading.kind === "present") {
    return boxed(reading.value.to, to, convertNumber(context, reading.value, number, path));
  }
  if (reading.kind === "enum" && !reading.reader.from.open) {
    return `${context.use(reading.reader)}.of(${number}, ${path})`;
  }
  if (to.kind === "float") return number;
  if (to.kind === "decimal") {
    const whole = isLong(from as IntegerType)
      ? `BigDecimal.valueOf(${number})`
      : `new BigDecimal(${bigInteger(wire, from as IntegerType, number)})`;
    return to.scale > 0 ? `${whole}.setScale(${to.scale})` : whole;
  }
  if (javaType(to) === "BigInteger") return bigInteger(wire, from as IntegerType, number);
  return decode(wire, to as CodedShape, number, path);
}

/** Tells whether a signed long has every value of the type. */
function isLong({ bits, signed }: IntegerType): boolean {
  return bits < 64 || (bits === 64 && signed);
}

function bigInteger(wire: WireClass, type: IntegerType, number: string): string {
  if (isLong(type)) return `BigInteger.valueOf(${number})`;
  return type.bits === 64 ? wire.call("unsignedValue", number) : number;
}

/** An `Instant` has no unit and no value knows how it was stored, so most changes need no code. */
function convertCount({ from, to, factor }: ReadingOf<"count">, value: string): string {
  if (to.kind === "decimal" && factor > 1n) return `${value}.setScale(${to.scale})`;
  if (from.kind !== "date" || to.kind === "date") return value;
  return `Instant.ofEpochSecond(${value}.toEpochDay() * ${SECONDS_PER_DAY})`;
}

/** Java does not widen and box a number in one step. */
function boxed(inner: Shape, optional: Shape, value: string): string {
  const box = javaType(optional);
  return box === javaType(inner) ? value : `${box}.valueOf(${value})`;
}

function readText(context: ReaderContext, { from, trim }: ReadingOf<"text">, place: Place): string {
  const text = read(context, from, place, "null");
  if (trim === undefined) return text;
  return context.wire.call("withoutPadding", text, `0x${trim.charCodeAt(0).toString(16)}`);
}

function readElements(context: ReaderContext, reading: ReadingOf<"elements">, place: Place): Lines {
  const { wire } = context;
  const { from, to, element, added } = reading;
  const number = subByteElement(wire, from);
  const item = number
    ? convertNumber(context, element, number, NO_PATH)
    : readOlder(context, element, elementPlace(from, place), "items[i]");
  const items = added
    ? `old != null ? old : ${initialValue(context, to, added.default, place.noun)}`
    : arrayOfCount(to.element);
  return [
    ...findElements(wire, from, place.path),
    `${javaType(to)} items = ${items};`,
    ...loop(wire, place.path, `items[i] = ${item};`, from.element),
    "return items;",
  ];
}

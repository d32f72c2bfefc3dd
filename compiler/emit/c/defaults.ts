// This module gives a member its default, as literals.
import { WINDOWS_1252 } from "../../../runtime/buffer/code-pages.js";
import { decimalCount } from "../../../runtime/buffer/decimal.js";
import { countsPerWhole } from "../../../runtime/layout/counts.js";
import { literalValue } from "../../../runtime/layout/defaults.js";
import type { Literal, StringType } from "../../../runtime/layout/layout.js";
import { encodingOf, FLOATS } from "../../../runtime/layout/scalars.js";
import { type Defaulted, type RecordShape } from "../../../runtime/layout/shape.js";
import { type Lines, plus } from "../common/code.js";
import { isNumber, type NumberShape } from "../common/numbers.js";
import { memberNamer, olderName, typeName } from "./names.js";
import { loop, member, type Place, rootPlace } from "./place.js";
import { halvesOf, numberType } from "./types.js";

const MILLISECONDS_A_DAY = 86_400_000n;
/** A C compiler need not take a string literal of more than 4,095 bytes. */
const UNITS_A_LITERAL = 1024;

/** Sets a default. A record's is set by a function of its own, so the record is added to `called`. */
export function setDefault(field: Defaulted, place: Place, called: Set<RecordShape>): Lines {
  const { type, default: literal } = field;
  const { value } = place;
  if (isNumber(type)) return setNumber(type, literal!, value);
  switch (type.kind) {
    case "string":
      return [
        `memset(${value}, 0, sizeof ${value});`,
        ...copyUnits(value, unitsOf(type, literal as string), type.encoding === "utf16"),
      ];
    case "bytes":
    case "uuid":
      return copyUnits(value, [...Buffer.from((literal as string).replaceAll("-", ""), "hex")]);
    case "array":
      return loop(type, place, (at) => setDefault({ ...field, type: type.element }, at, called));
    case "list":
      return [`${value}.count = 0;`];
    case "optional":
      if (literal === undefined) return [`${value}.present = false;`];
      return [
        `${value}.present = true;`,
        ...setDefault({ ...field, type: type.value }, member(place, "value"), called),
      ];
    case "record":
      called.add(type.definition);
      return [`${olderName("default", type.definition)}(&${value});`];
    case "union":
    case "tailString":
    case "tailBytes":
    case "tailList":
      throw new Error(`a reader of an older version asked for the default of a ${type.kind}`);
  }
}

/** Defines the function that gives each field of a record its default. */
export function defaultFunction(record: RecordShape, called: Set<RecordShape>): Lines {
  const [place, nameOf] = [rootPlace(record, "FIXREC_BAD_BYTES"), memberNamer(record)];
  return [
    `static inline void ${olderName("default", record)}(${typeName(record)} *value) {`,
    record.fields.flatMap((field) => setDefault(field, member(place, nameOf(field)), called)),
    "}",
  ];
}

function setNumber(type: NumberShape, literal: Literal, value: string): Lines {
  if (type.kind === "bool" || type.kind === "bit") return [`${value} = ${Boolean(literal)};`];
  if (type.kind === "float") {
    const number = FLOATS[type.bits].round(Number(literal));
    const digits = Object.is(number, -0) ? "-0.0" : `${number}`.replace(/^-?\d+$/, "$&.0");
    return [`${value} = ${digits}${numberType(type) === "float" ? "f" : ""};`];
  }
  const integer = integerOf(type, literal);
  if (type.kind !== "enum" && numberType(type).endsWith("128")) {
    const [low, high] = halvesOf(integer);
    return [`${value}.low = ${low};`, `${value}.high = ${high};`];
  }
  if (integer === -(2n ** 63n)) return [`${value} = INT64_MIN;`];
  return [`${value} = ${integer}${integer < 2n ** 63n ? "" : "u"};`];
}

/** Gives what the struct holds for a default: an integer, a member's number, or a count of a unit. */
function integerOf(type: NumberShape, literal: Literal): bigint {
  if (type.kind === "enum")
    return BigInt(type.definition.members.find(({ name }) => name === literal)?.number ?? literal);
  if (type.kind === "decimal") return decimalCount(literal, type.precision, type.scale, "");
  if (type.kind !== "date" && type.kind !== "timestamp") return BigInt(literal);
  const time = literalValue(type, literal) as bigint | Date | string;
  if (typeof time === "bigint") return time;
  return (BigInt(new Date(time).getTime()) * countsPerWhole(type)) / MILLISECONDS_A_DAY;
}

/** Gives text as a struct holds it, where EBCDIC is Latin-1. */
function unitsOf(type: StringType, text: string): number[] {
  if (encodingOf(type) === "utf8") return [...Buffer.from(text)];
  const units = text.split("").map((unit) => unit.charCodeAt(0));
  return type.encoding === "windows1252" ? units.map((unit) => WINDOWS_1252.bytes[unit]!) : units;
}

function copyUnits(target: string, units: readonly number[], isUtf16 = false): Lines {
  return Array.from({ length: Math.ceil(units.length / UNITS_A_LITERAL) }, (_, i) => {
    const start = i * UNITS_A_LITERAL;
    const piece = units.slice(start, start + UNITS_A_LITERAL);
    const size = piece.length * (isUtf16 ? 2 : 1);
    return `memcpy(${plus(target, start)}, ${isUtf16 ? "u" : ""}"${escaped(piece)}", ${size});`;
  });
}

/** A hex escape has no end of its own, so either every unit is escaped or none is. */
function escaped(units: readonly number[]): string {
  const text = String.fromCharCode(...units);
  if (/^[ -~]*$/.test(text) && !/["\\?]/.test(text)) return text;
  return units.map((unit) => `\\x${unit.toString(16).padStart(2, "0")}`).join("");
}

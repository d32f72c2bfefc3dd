// Integers and what is stored as one: enums, booleans and the members of `bits`.
import type { BitPlace } from "../../../runtime/layout/layout.js";
import { type CodedShape, isLittle, rangeOf, type Width } from "../../../runtime/layout/shape.js";
import { at, type Context, type Cursor, quote } from "./context.js";

const VIEW_WIDTHS = [8, 16, 32];

export const unsigned = (size: number): Width => ({ bits: size * 8, signed: false });

/** The last argument of a DataView method. */
export function orderArgument(bits: number, little: boolean): string {
  return little && bits > 8 ? ", true" : "";
}

export function getInteger({ bits, signed }: Width, little: boolean, cursor: Cursor): string {
  return VIEW_WIDTHS.includes(bits)
    ? `${cursor.view}.get${signed ? "Int" : "Uint"}${bits}(${at(cursor)}${orderArgument(bits, little)})`
    : `$.getInteger(${cursor.view}, ${at(cursor)}, ${bits / 8}, ${signed}, ${little})`;
}

export function setInteger(
  { bits, signed }: Width,
  little: boolean,
  cursor: Cursor,
  code: string,
): string {
  return VIEW_WIDTHS.includes(bits)
    ? `${cursor.view}.set${signed ? "Int" : "Uint"}${bits}(${at(cursor)}, ${code}${orderArgument(bits, little)});`
    : `$.setInteger(${cursor.view}, ${at(cursor)}, ${bits / 8}, ${code}, ${little});`;
}

/** Checks a value, and gives the integer that stands for it. */
export function encode(shape: CodedShape, value: string, path: string, context: Context): string {
  if (shape.kind === "enum") {
    const encoder = context.refer(shape.definition, `encode$${shape.definition.name}`, "internal");
    return `${encoder}(${value}, ${quote(path)})`;
  }
  if (shape.kind !== "integer") return `$.bool(${value}, ${quote(path)})`;
  return `$.integer(${value}, ${rangeOf(shape).join(", ")}, ${quote(path)})`;
}

export function decode(shape: CodedShape, code: string, path: string, context: Context): string {
  if (shape.kind === "integer") return code;
  if (shape.kind !== "enum") return `(${code}) !== 0`;
  const { definition } = shape;
  const decoder = context.refer(definition, `decode$${definition.name}`, "internal");
  return definition.open ? `${decoder}(${code})` : `${decoder}(${code}, ${quote(path)})`;
}

const mask = (bits: number, shift = 0): string =>
  `0x${((2 ** bits - 1) * 2 ** shift).toString(16)}`;

/** The integer that lies `shift` bits up in `raw`, which has `rawBits` bits. */
export function extractBits(
  raw: string,
  rawBits: number,
  shift: number,
  { bits, signed }: Width,
): string {
  if (signed) return `(${raw} << ${32 - shift - bits}) >> ${32 - bits}`;
  const shifted = shift > 0 ? `${raw} >>> ${shift}` : raw;
  return shift + bits === rawBits ? shifted : `(${shifted}) & ${mask(bits)}`;
}

/** A checked integer, moved to its place in its unit. */
export function placeBits(code: string, { shift }: BitPlace, { bits, signed }: Width): string {
  const kept = signed ? `(${code} & ${mask(bits)})` : code;
  return shift > 0 ? `(${kept} << ${shift})` : kept;
}

export function getUnit(place: BitPlace, cursor: Cursor): string {
  return getInteger(unsigned(place.unitSize), isLittle(place), cursor);
}

export function setUnit(place: BitPlace, cursor: Cursor, parts: readonly string[]): string {
  return setInteger(unsigned(place.unitSize), isLittle(place), cursor, parts.join(" | "));
}

export function otherBits(place: BitPlace, { bits }: Width, cursor: Cursor): string {
  return `(${getUnit(place, cursor)} & ~${mask(bits, place.shift)})`;
}

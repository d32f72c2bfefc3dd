// Integers and what is stored as one: enums and booleans.
import { type CodedShape, rangeOf, type Width } from "../../../runtime/layout/shape.js";
import { advance, at, type Context, type Cursor, quote } from "./context.js";

const VIEW_WIDTHS = [8, 16, 32];
/** These are read in two parts in place, since a call would use up what the engine inlines. */
const JOINED_WIDTHS = [24, 40, 48];

export const unsigned = (size: number): Width => ({ bits: size * 8, signed: false });

/** The last argument of a DataView method. */
export function orderArgument(bits: number, little: boolean): string {
  return little && bits > 8 ? ", true" : "";
}

export function getInteger({ bits, signed }: Width, little: boolean, cursor: Cursor): string {
  if (JOINED_WIDTHS.includes(bits)) return joinParts({ bits, signed }, little, cursor);
  return VIEW_WIDTHS.includes(bits)
    ? `${cursor.view}.get${signed ? "Int" : "Uint"}${bits}(${at(cursor)}${orderArgument(bits, little)})`
    : `$.get${bits > 64 ? "Count" : "Integer"}(${cursor.view}, ${at(cursor)}, ${bits / 8}, ${signed}, ${little})`;
}

function joinParts({ bits, signed }: Width, little: boolean, cursor: Cursor): string {
  const lowBits = bits < 32 ? 16 : 32;
  const highBits = bits - lowBits;
  const [lowAt, highAt] = little ? [0, lowBits / 8] : [highBits / 8, 0];
  const high = getInteger({ bits: highBits, signed }, little, advance(cursor, highAt));
  const low = getInteger({ bits: lowBits, signed: false }, little, advance(cursor, lowAt));
  return bits < 32 ? `((${high} << 16) | ${low})` : `(${high} * 0x100000000 + ${low})`;
}

export function setInteger(
  { bits, signed }: Width,
  little: boolean,
  cursor: Cursor,
  code: string,
): string {
  return VIEW_WIDTHS.includes(bits)
    ? `${cursor.view}.set${signed ? "Int" : "Uint"}${bits}(${at(cursor)}, ${code}${orderArgument(bits, little)});`
    : `$.set${bits > 64 ? "Count" : "Integer"}(${cursor.view}, ${at(cursor)}, ${bits / 8}, ${code}, ${little});`;
}

export function getBigInteger({ bits, signed }: Width, little: boolean, cursor: Cursor): string {
  const place = `${cursor.view}, ${at(cursor)}`;
  return bits === 64
    ? `$.getBigint(${place}, ${signed}, ${little})`
    : `$.getWideInteger(${place}, ${bits / 8}, ${signed}, ${little})`;
}

export function setBigInteger(
  { bits }: Width,
  little: boolean,
  cursor: Cursor,
  code: string,
): string {
  const place = `${cursor.view}, ${at(cursor)}`;
  return bits === 64
    ? `$.setBigint(${place}, ${code}, ${little});`
    : `$.setWideInteger(${place}, ${bits / 8}, ${code}, ${little});`;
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
  if (shape.kind !== "enum") return `$.isSet(${code})`;
  const { definition } = shape;
  const decoder = context.refer(definition, `decode$${definition.name}`, "internal");
  return definition.open ? `${decoder}(${code})` : `${decoder}(${code}, ${quote(path)})`;
}

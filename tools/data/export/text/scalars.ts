// This module writes the types that CSV and JSON spell alike, but for the quotes that JSON puts
// around what is no number or boolean. Their text never needs an escape.
import { getCount, getInteger } from "../../../../runtime/codegen.js";
import {
  type Access,
  type DecimalType,
  type EnumLink,
  FLOATS,
  type FloatType,
  type IntegerType,
  isBigInteger,
  isLittle,
  scalarAccess,
  type ScalarType,
  storageOf,
  type TextShape,
} from "../../../../runtime/internal/values.js";
import { literalOf, type TextBuffer, type TextWriter } from "./buffer.js";
import { addDecimal, addInteger, Millions } from "./digits.js";
import { addFloat } from "./floats.js";
import { dateWriter, timestampWriter } from "./times.js";

/** What stands on both sides of a value that JSON has as a string. */
export type Quote = '"' | "";

const [QUOTE, DASH] = [0x22, 0x2d];
const [TRUE, FALSE] = [literalOf("true"), literalOf("false")];
const HEX_DIGITS = Buffer.from("0123456789abcdef");
const UUID_GROUP_SIZES = [4, 2, 2, 2, 6];
/** A count of up to this many digits is exact as a number. */
const SHORT_DECIMAL_DIGITS = 15;

/** Gives the writer of any type that holds no others and is no string. */
export function scalarWriter(
  shape: Exclude<ScalarType, TextShape> | EnumLink,
  path: string,
  quote: Quote,
): TextWriter {
  const asString = (write: TextWriter): TextWriter => (quote ? inQuotes(write) : write);
  switch (shape.kind) {
    case "integer":
      return isBigInteger(shape)
        ? asString(bigIntegerWriter(shape, path))
        : integerWriter(shape, path);
    case "bool":
      return (view, at, text) => text.addLiteral(view.getUint8(at) === 0 ? FALSE : TRUE);
    case "enum":
    case "bit":
      return codedWriter(scalarAccess(shape, path), quote);
    case "float":
      return floatWriter(shape, quote);
    case "decimal":
      return asString(decimalWriter(shape, path));
    case "date":
      return asString(dateWriter(shape, path));
    case "timestamp":
      return asString(timestampWriter(shape, path));
    case "uuid":
      return asString(addUuid);
    case "bytes":
      return asString((view, at, text) => addHex(view, at, shape.size, text));
    case "tailBytes":
      return asString((view, at, text, tail) =>
        addHex(tail!.view, tail!.follow(view, at, path), tail!.length, text),
      );
  }
}

/** Gives a writer that puts double quotes around the text of another. */
export function inQuotes(write: TextWriter): TextWriter {
  return (view, at, text, tail) => {
    text.addByte(QUOTE);
    write(view, at, text, tail);
    text.addByte(QUOTE);
  };
}

/** Gives the writer of what `read` gives: a safe integer, a boolean or the name of an enum's member. */
export function codedWriter({ read }: Access, quote: Quote): TextWriter {
  return (view, at, text) => addCoded(text, read(view, at), quote);
}

/** Adds a safe integer, a boolean or the name of an enum's member. */
export function addCoded(text: TextBuffer, value: unknown, quote: Quote): void {
  if (typeof value === "number") return addInteger(text, value);
  if (typeof value !== "string") return text.addLiteral(value ? TRUE : FALSE);
  if (quote) text.addByte(QUOTE);
  text.addText(value);
  if (quote) text.addByte(QUOTE);
}

function integerWriter(type: IntegerType, path: string): TextWriter {
  // Only the checking reader knows whether 64 bits fit a number.
  if (type.bits >= 64) return codedWriter(scalarAccess(type, path), "");
  const [size, signed, little] = [type.bits / 8, type.signed, isLittle(type)];
  return (view, at, text) => addInteger(text, getInteger(view, at, size, signed, little));
}

function bigIntegerWriter(type: IntegerType, path: string): TextWriter {
  if (type.bits > 64) return checkedWriter(type, path);
  const [integer, signed, little] = [new Millions(), type.signed, isLittle(type)];
  return (view, at, text) => {
    integer.read(view, at, signed, little);
    integer.addTo(text);
  };
}

function floatWriter(type: FloatType, quote: Quote): TextWriter {
  const { get } = FLOATS[type.bits];
  const little = isLittle(type);
  return (view, at, text) => addFloat(text, get(view, at, little), quote);
}

function decimalWriter(type: DecimalType, path: string): TextWriter {
  const addChecked = checkedWriter(type, path);
  const storage = storageOf(type);
  if (storage === "comp3") return addChecked;
  const [size, signed, little] = [storage.bits / 8, storage.signed, isLittle(type)];
  const { scale } = type;
  const limit = 10 ** Math.min(type.precision, SHORT_DECIMAL_DIGITS);
  return (view, at, text) => {
    const units = getCount(view, at, size, signed, little);
    if (Math.abs(units) < limit) addDecimal(text, units, scale);
    else addChecked(view, at, text);
  };
}

/** Rare values, and bytes that are no value, go through the reader that the codecs use. */
function checkedWriter(type: IntegerType | DecimalType, path: string): TextWriter {
  const { read } = scalarAccess(type, path);
  return (view, at, text) => text.addText(String(read(view, at)));
}

function addUuid(view: DataView, at: number, text: TextBuffer): void {
  let from = at;
  for (const size of UUID_GROUP_SIZES) {
    if (from > at) text.addByte(DASH);
    addHex(view, from, size, text);
    from += size;
  }
}

function addHex(view: DataView, at: number, size: number, text: TextBuffer): void {
  text.reserve(2 * size);
  const { bytes, length } = text;
  for (let i = 0; i < size; i++) {
    const byte = view.getUint8(at + i);
    bytes[length + 2 * i] = HEX_DIGITS[byte >> 4]!;
    bytes[length + 2 * i + 1] = HEX_DIGITS[byte & 15]!;
  }
  text.length = length + 2 * size;
}

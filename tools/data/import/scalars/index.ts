// This module turns text into the value of a type that holds no others. The codec checks the
// ranges.
import {
  countRangeOf,
  type EnumDefinition,
  type EnumLink,
  fineTimeText,
  fromHex,
  isBigInteger,
  isFineTime,
  nameList,
  type ScalarType,
  TIME_PLACES,
  type TimestampType,
  unitOf,
} from "../../../../runtime/internal/values.js";
import { looseName } from "../names.js";
import { badText } from "./convention.js";
import { type DateOptions, Dates } from "./dates.js";
import { type DecimalMark, Numerals, withoutExponent } from "./numerals.js";

export { AmbiguousText } from "./convention.js";

export interface ScalarOptions extends DateOptions {
  readonly decimal?: DecimalMark | undefined;
  /** A lone point is a decimal point in JSON and in comma-separated files. */
  readonly lonePointIsDecimal: boolean;
}

/** A reader serves one column, and remembers how that column writes its numbers or dates. */
export interface ScalarReader {
  /** Throws `AmbiguousText`, or another `InputError`. Neither names a place. */
  read(this: void, text: string): unknown;
  /** Learns from text further down the column, and never throws. Gives true once it has learnt. */
  study?(this: void, text: string): boolean;
  /** Tells which decimal mark or order of dates the column has shown so far. */
  readonly convention?: { readonly choice: string | undefined } | undefined;
}

const BOOLEANS = new Map([
  ...["true", "yes", "1", "t", "y"].map((word) => [word, true] as const),
  ...["false", "no", "0", "f", "n"].map((word) => [word, false] as const),
]);
const NOT_FINITE = /^(?:nan|([-+]?)inf(?:inity)?)$/i;
const SHORT_INTEGER = /^-?\d{1,15}$/;
/** A data frame turns a column of codes into floats, if one is missing. */
const MEMBER_NUMBER = /^-?\d{1,15}(?:\.0+)?$/;
const LONG_INTEGER = /^-?\d{1,39}$/;

export function scalarReader(shape: ScalarType | EnumLink, options: ScalarOptions): ScalarReader {
  const numerals = new Numerals(options.decimal, options.lonePointIsDecimal);
  const dates = new Dates(options);
  switch (shape.kind) {
    case "string":
    case "tailString":
      return { read: (text) => text };
    case "integer":
      return conventionReader(numerals, integerReader(numerals, isBigInteger(shape)));
    case "float":
      return conventionReader(numerals, (text) => readFloat(numerals, text));
    case "decimal":
      return conventionReader(numerals, (text) =>
        withoutExponent(numerals.plain(text, "a number"), text),
      );
    case "date":
      return conventionReader(dates, (text) => dates.date(text));
    case "timestamp":
      return conventionReader(dates, timeReader(dates, shape));
    case "bool":
    case "bit":
      return { read: readBoolean };
    case "enum":
      return { read: enumReader(shape.definition) };
    case "bytes":
      return { read: (text) => readBytes(text, shape.size) };
    case "tailBytes":
      return { read: (text) => hexBytes(text) ?? badText(text, "pairs of hex digits") };
    case "uuid":
      return { read: readUuid };
  }
}

function conventionReader(column: Numerals | Dates, read: (text: string) => unknown): ScalarReader {
  return {
    read: (text) => read(text.trim()),
    convention: column.convention,
    study(text) {
      if (column.convention.choice === undefined) column.study(text.trim());
      return column.convention.choice !== undefined;
    },
  };
}

/**
 * Reads the commonest cell, up to nine bare digits, without a regular expression. Other text gives
 * NaN.
 */
function shortDigits(text: string): number {
  let value = text.length > 0 && text.length <= 9 ? 0 : NaN;
  for (let i = 0; i < text.length && value >= 0; i++) {
    const digit = text.charCodeAt(i) - 48;
    value = digit >>> 0 <= 9 ? value * 10 + digit : NaN;
  }
  return value;
}

function integerReader(numerals: Numerals, isBigint: boolean): (text: string) => unknown {
  return (text) => {
    const short = isBigint ? NaN : shortDigits(text);
    if (short >= 0) return short;
    if (isBigint && LONG_INTEGER.test(text)) return BigInt(text);
    // Adding 0 turns −0 into 0.
    if (SHORT_INTEGER.test(text)) return Number(text) + 0;
    const plain = withoutExponent(numerals.plain(text, "an integer"), text);
    const digits = plain.replace(/\.0+$/, "");
    if (digits.includes(".")) badText(text, "an integer");
    if (isBigint) return BigInt(digits);
    const value = Number(digits) + 0;
    return Number.isSafeInteger(value) ? value : badText(text, "an integer in the field's range");
  };
}

function timeReader(dates: Dates, type: TimestampType): (text: string) => Date | bigint {
  const unit = unitOf(type);
  if (!isFineTime(type)) return (text) => dates.timestamp(text, unit);
  // The codec would give the range as counts, which the text does not show.
  const [min, max] = countRangeOf(type);
  const range = [min, max].map((end) => fineTimeText(end, TIME_PLACES[unit])).join(" to ");
  return (text) => {
    const count = dates.fineTime(text, unit);
    return count >= min && count <= max ? count : badText(text, `a time from ${range}`);
  };
}

function readFloat(numerals: Numerals, text: string): number {
  const word = text.charCodeAt(text.length - 1) > 57 && NOT_FINITE.exec(text);
  if (word) return word[1] === undefined ? NaN : Number(`${word[1]}Infinity`);
  const value = Number(numerals.plain(text, "a number"));
  return Number.isFinite(value) ? value : badText(text, "a number in the field's range");
}

function readBoolean(text: string): boolean {
  return (
    BOOLEANS.get(text) ??
    BOOLEANS.get(text.trim().toLowerCase()) ??
    badText(text, "true, false, yes, no, 1 or 0")
  );
}

/** Reads an enum's member or a union's kind. A name wins over a number, and a number over a character. */
export function enumReader({
  members,
  open,
}: Pick<EnumDefinition, "members" | "open">): (text: string) => unknown {
  const exact = new Set(members.map(({ name }) => name));
  const loose = new Map<string, string | null>();
  for (const name of exact) loose.set(looseName(name), loose.has(looseName(name)) ? null : name);
  const numbered = new Map(members.map(({ name, number }) => [number, name]));
  const byCode = (word: string): string | number | undefined => {
    const number = MEMBER_NUMBER.test(word) ? Number(word) : undefined;
    const member = number === undefined || open ? number : numbered.get(number);
    return member ?? (/^[!-~]$/.test(word) ? numbered.get(word.charCodeAt(0)) : undefined);
  };
  // Signs such as those of `A+` and `A-` carry meaning, so only what joins words is passed over.
  const words = /^[\p{L}\p{N}]+(?:[-_ ]+[\p{L}\p{N}]+)*$/u;
  return (text) => {
    if (exact.has(text)) return text;
    const word = text.trim();
    if (exact.has(word)) return word;
    if (open && SHORT_INTEGER.test(word)) return Number(word);
    const name = words.test(word) ? loose.get(looseName(word)) : undefined;
    if (name === null) badText(text, `exactly one of ${nameList(members)}`);
    return name ?? byCode(word) ?? badText(text, `one of ${nameList(members)}`);
  };
}

function hexBytes(text: string): Uint8Array | undefined {
  return fromHex(text.trim().replace(/^[0\\]x/i, ""));
}

function readBytes(text: string, size: number): Uint8Array {
  const bytes = hexBytes(text);
  return bytes?.length === size ? bytes : badText(text, `${size * 2} hex digits`);
}

/** Reads a UUID, also in braces or without dashes. */
function readUuid(text: string): string {
  if (text.length === 36 && text[8] === "-") return text;
  return text
    .trim()
    .replace(/^\{(.*)\}$/, "$1")
    .replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, "$1-$2-$3-$4-$5");
}

// This module turns a leaf's stored values into the values of a field. Most go by way of their exact
// text, so that a column of any type meets the rules that a table's cell does.
import { isUtf8 } from "node:buffer";
import type { SchemaElement } from "hyparquet";
import { parseFloat16 } from "hyparquet/src/convert.js";
import {
  dateText,
  decimalText,
  type EnumLink,
  fineTimeText,
  type FloatType,
  isBigInteger,
  type ScalarType,
  spell,
  throughBytes,
} from "../../../../runtime/internal/values.js";
import { roundsTo } from "../../exact-floats.js";
import { InputError } from "../../input-error.js";
import type { ImportOptions } from "../contract.js";
import { scalarReader } from "../scalars/index.js";

/** Takes a value that is not null. Throws an error that names no place. */
export type Convert = (stored: unknown) => unknown;

/** A leaf's type says what kind of value it holds, and how to spell one without loss. */
export interface LeafType {
  readonly kind: "text" | "bytes" | "float" | "int32" | "number" | "other";
  readonly text: (stored: unknown) => string;
}

const PLACES = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const;
const SECONDS_A_DAY = 86_400n;
const JULIAN_DAY_OF_1970 = 2_440_588n;
const FIRST_SECOND = BigInt(Date.parse("0000-01-01T00:00:00Z") / 1000);
const END_SECOND = BigInt(Date.parse("+010000-01-01T00:00:00Z") / 1000);

/** Throws an `InputError` for a type that no field can hold. */
export function leafType(element: SchemaElement): LeafType {
  const { type, logical_type: logical, converted_type: converted } = element;
  const annotation = logical?.type ?? converted;
  const isBytes = type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY";
  const isInteger = type === "INT32" || type === "INT64";
  const unit = logical && "unit" in logical ? logical.unit : undefined;
  const places = PLACES[unit ?? (converted?.endsWith("MICROS") ? "MICROS" : "MILLIS")];
  const other = (text: LeafType["text"]): LeafType => ({ kind: "other", text });

  if (annotation === "INTERVAL") throw new InputError("no field can hold Parquet's INTERVAL");
  if (annotation === "DECIMAL" && (isBytes || isInteger)) {
    const scale = (logical?.type === "DECIMAL" ? logical.scale : element.scale) ?? 0;
    if (!(scale >= 0 && scale <= 1000)) throw new InputError(`it has a scale of ${scale}`);
    return { kind: "number", text: (stored) => decimalText(bigIntegerOf(stored), scale) };
  }
  if (isBytes) {
    if (annotation === "UUID") return other((stored) => bufferOf(stored).toString("hex"));
    if (annotation === "FLOAT16")
      return { kind: "float", text: (stored) => floatText(parseFloat16(bufferOf(stored))!) };
    const isText = ["STRING", "UTF8", "ENUM", "JSON"].some((name) => name === annotation);
    return { kind: isText ? "text" : "bytes", text: utf8Text };
  }
  if (type === "INT96") return other((stored) => timeText(int96Nanoseconds(stored as bigint), 9));
  if (type === "BOOLEAN") return other(String);
  if (!isInteger) return { kind: "float", text: (stored) => floatText(stored as number) };
  if (annotation === "DATE") return other((days) => dateText(Number(days), ""));
  if (annotation?.startsWith("TIMESTAMP"))
    return other((count) => timeText(bigIntegerOf(count), places));
  if (annotation?.startsWith("TIME"))
    return other((count) => clockText(bigIntegerOf(count), places));
  const isUnsigned =
    logical?.type === "INTEGER" ? !logical.isSigned : converted?.startsWith("UINT");
  if (!isUnsigned) return { kind: type === "INT32" ? "int32" : "number", text: String };
  const bits = type === "INT32" ? 32 : 64;
  return { kind: "number", text: (stored) => String(BigInt.asUintN(bits, bigIntegerOf(stored))) };
}

export function scalarConverter(
  element: SchemaElement,
  shape: ScalarType | EnumLink,
  options: ImportOptions,
): Convert {
  const { kind, text } = leafType(element);
  const isText = kind === "text" || kind === "bytes";
  // The flags that say how text spells a number do not apply to a number.
  const spelling = isText ? options : { ...options, decimal: "point" as const };
  const { read } = scalarReader(shape, { ...spelling, lonePointIsDecimal: true });
  const isUuid = element.logical_type?.type === "UUID";

  if (shape.kind === "bytes" || shape.kind === "tailBytes") {
    if (kind === "bytes" || isUuid) return (stored) => stored;
    if (!isText) throw new InputError(`it holds no bytes, and the field is ${spell(shape)}`);
  }
  if (isUuid) return (stored) => read(withDashes(text(stored)));
  if (shape.kind === "uuid" && kind === "bytes") {
    return (stored) =>
      read(bufferOf(stored).length === 16 ? bufferOf(stored).toString("hex") : text(stored));
  }
  if (shape.kind === "integer" && kind === "int32" && !isBigInteger(shape))
    return (stored) => stored;
  if (shape.kind === "float" && !isText) {
    const check = options.allowLoss ? () => {} : roundingCheck(shape);
    return (stored) => {
      const isFloat = kind === "float" && typeof stored === "number";
      const value = isFloat ? stored : (read(text(stored)) as number);
      check(value, isFloat ? undefined : text(stored));
      return value;
    };
  }
  return (stored) => read(text(stored));
}

/**
 * Refuses a number whose digits the field would change. A double's 0.1 fits an `f32`, where it is
 * still 0.1. `exact` is the number's text, unless `value` is the very number.
 */
function roundingCheck(shape: FloatType): (value: number, exact: string | undefined) => void {
  const stored = throughBytes(shape);
  return (value, exact) => {
    if (!Number.isFinite(value)) return;
    const kept = stored(value) as number;
    if (kept === value && exact === undefined) return;
    const text = exact ?? String(value);
    if (!roundsTo(kept, text))
      throw new InputError(`${spell(shape)} would round ${text}; --allow-loss lets it`);
  };
}

function bufferOf(stored: unknown): Buffer {
  const { buffer, byteOffset, length } = stored as Uint8Array;
  return Buffer.from(buffer, byteOffset, length);
}

function utf8Text(stored: unknown): string {
  const bytes = bufferOf(stored);
  const text = bytes.toString();
  if (!text.includes("\ufffd") || isUtf8(bytes)) return text;
  throw new InputError("the value is not UTF-8 text; a field of bytes can hold it");
}

/** Bytes hold a signed integer with its high byte first. */
function bigIntegerOf(stored: unknown): bigint {
  if (!(stored instanceof Uint8Array)) return BigInt(stored as number | bigint);
  return BigInt.asIntN(stored.length * 8, BigInt(`0x0${bufferOf(stored).toString("hex")}`));
}

/** The shortest text of a large whole float ends in zeros that are not its digits. */
function floatText(value: number): string {
  if (Object.is(value, -0)) return "-0";
  return Number.isInteger(value) ? String(BigInt(value)) : String(value);
}

function timeText(count: bigint, places: number): string {
  const perSecond = 10n ** BigInt(places);
  if (count >= FIRST_SECOND * perSecond && count < END_SECOND * perSecond)
    return fineTimeText(count, places);
  throw new InputError("the time is infinite, or lies outside the years 0000 to 9999");
}

/** A time of day may be the midnight that ends the day. */
function clockText(count: bigint, places: number): string {
  const text = timeText(count, places).slice(11, -1);
  return count === SECONDS_A_DAY * 10n ** BigInt(places) ? `24${text.slice(2)}` : text;
}

/** Spark and Impala store a Julian day above 64 bits of nanoseconds in that day. */
function int96Nanoseconds(stored: bigint): bigint {
  const days = (stored >> 64n) - JULIAN_DAY_OF_1970;
  return days * SECONDS_A_DAY * 10n ** 9n + BigInt.asUintN(64, stored);
}

function withDashes(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

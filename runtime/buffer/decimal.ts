// A decimal is a signed count of 10^-scale. Counts of up to 15 digits, which is nearly all real
// money, are worked on as numbers, and only longer ones as bigints.
import { getCount, getWideInteger, setCount, setWideInteger } from "./bigints.js";
import { badBytes, badValue } from "./faults.js";
import { unitList } from "./text-read.js";

/** Below this a count is exact as a number, with a digit to spare. */
const SHORT_COUNT = 1e15;
const POWERS_OF_TEN = /* @__PURE__ */ Array.from({ length: 39 }, (_, power) =>
  Number(`1e${power}`),
);

export function decimalSize(precision: number): number {
  return precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}

/**
 * Writes a decimal string without rounding it, or throws `invalid-value`. `size` and `signed` give
 * the integer of `@stored`.
 */
export function writeDecimal(
  view: DataView,
  at: number,
  precision: number,
  scale: number,
  little: boolean,
  value: unknown,
  path: string,
  size = decimalSize(precision),
  signed = true,
): void {
  const units = typeof value === "string" ? parseUnits(value, scale) : NaN;
  // An integer of n bytes holds every count of 2¼n digits, so only a longer one is held to its range.
  const limit = POWERS_OF_TEN[Math.min(precision, 2 * size + (size >> 2), 15)]!;
  if (Math.abs(units) < limit && (signed || units >= 0)) setCount(view, at, size, units, little);
  else
    setWideInteger(view, at, size, longCount(value, precision, scale, size, signed, path), little);
}

function longCount(
  value: unknown,
  precision: number,
  scale: number,
  size: number,
  signed: boolean,
  path: string,
): bigint {
  const count = decimalCount(value, precision, scale, path);
  if ((signed ? BigInt.asIntN(8 * size, count) : BigInt.asUintN(8 * size, count)) === count)
    return count;
  const end = 1n << BigInt(8 * size - (signed ? 1 : 0));
  const range = `${decimalText(signed ? -end : 0n, scale)} to ${decimalText(end - 1n, scale)}`;
  return badValue(
    value,
    `a decimal that its ${signed ? "i" : "u"}${8 * size} holds, from ${range}`,
    path,
  );
}

/** Gives a decimal string as a count of 10^-scale, or throws `invalid-value`. */
export function decimalCount(
  value: unknown,
  precision: number,
  scale: number,
  path: string,
): bigint {
  const digits = decimalDigits(value, scale);
  if (digits === undefined || digits.length > precision)
    return badDecimal(value, precision, scale, path);
  return (value as string).charCodeAt(0) === 45 ? -BigInt(digits) : BigInt(digits);
}

/** Gives a count's digits without a sign or leading zeros, if `value` is a decimal that needs no rounding. */
export function decimalDigits(value: unknown, scale: number): string | undefined {
  if (typeof value !== "string" || Number.isNaN(parseUnits(value, scale))) return undefined;
  const point = value.indexOf(".");
  const digits =
    point < 0
      ? value + "0".repeat(scale)
      : value.slice(0, point) + value.slice(point + 1, point + 1 + scale).padEnd(scale, "0");
  let start = digits.charCodeAt(0) === 45 ? 1 : 0;
  while (digits.charCodeAt(start) === 48) start++;
  return digits.slice(start);
}

/** NaN unless `text` is a decimal that needs no rounding. Inexact past 2^53. */
function parseUnits(text: string, scale: number): number {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let units = 0;
  let places = -1;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >>> 0 > 9) {
      const isPoint = digit === -2 && places < 0 && i > start && i + 1 < text.length;
      if (!isPoint) return NaN;
      places = 0;
    } else if (places < scale) {
      units = units * 10 + digit;
      if (places >= 0) places++;
    } else if (digit !== 0) return NaN;
  }
  if (text.length === start) return NaN;
  units *= POWERS_OF_TEN[scale - Math.max(places, 0)]!;
  return start === 1 ? -units : units;
}

export function badDecimal(value: unknown, precision: number, scale: number, path: string): never {
  const digits = `up to ${precision - scale} digits before the point and ${scale} after`;
  return badValue(value, `a decimal string with ${digits}`, path);
}

/**
 * Reads a decimal as a string with all its places, or throws `invalid-bytes`. `size` and `signed`
 * give the integer of `@stored`.
 */
export function readDecimal(
  view: DataView,
  at: number,
  precision: number,
  scale: number,
  little: boolean,
  path: string,
  size = decimalSize(precision),
  signed = true,
): string {
  const units = getCount(view, at, size, signed, little);
  if (Math.abs(units) < Math.min(POWERS_OF_TEN[precision]!, SHORT_COUNT))
    return formatUnits(units, scale);
  const count = getWideInteger(view, at, size, signed, little);
  const digits = `${count < 0n ? -count : count}`;
  if (digits.length > precision) badBytes(`${count}`, `up to ${precision} digits`, path);
  return withPoint(digits, count < 0n, scale);
}

/** Reads a decimal of an earlier version, which had `scale` places, with today's `toScale`. */
export function readRescaled(
  view: DataView,
  at: number,
  size: number,
  signed: boolean,
  little: boolean,
  precision: number,
  scale: number,
  toScale: number,
  path: string,
): string {
  const units = getCount(view, at, size, signed, little);
  const scaled = units * POWERS_OF_TEN[toScale - scale]!;
  if (Math.abs(units) < POWERS_OF_TEN[precision]! && Math.abs(scaled) < SHORT_COUNT)
    return formatUnits(scaled, toScale);
  const text = readDecimal(view, at, precision, scale, little, path, size, signed);
  return withZeros(text, scale, toScale);
}

/** Spells a safe integer as a decimal with `scale` places. */
export function decimalOf(integer: number, scale: number): string {
  const units = integer * POWERS_OF_TEN[scale]!;
  return Math.abs(units) < SHORT_COUNT
    ? formatUnits(units, scale)
    : withZeros(`${integer}`, 0, scale);
}

function withZeros(text: string, scale: number, toScale: number): string {
  return text + (scale === 0 && toScale > 0 ? "." : "") + "0".repeat(toScale - scale);
}

/** Spells a count of 10^-scale with all its places. */
export function decimalText(count: bigint, scale: number): string {
  return withPoint(`${count < 0n ? -count : count}`, count < 0n, scale);
}

function withPoint(digits: string, isNegative: boolean, scale: number): string {
  const padded = digits.padStart(scale + 1, "0");
  const point = padded.length - scale;
  return (
    (isNegative ? "-" : "") + padded.slice(0, point) + (scale ? "." : "") + padded.slice(point)
  );
}

function formatUnits(units: number, scale: number): string {
  const magnitude = Math.abs(units);
  let digitCount = scale + 1;
  while (digitCount < 15 && magnitude >= POWERS_OF_TEN[digitCount]!) digitCount++;
  let at = digitCount + (scale > 0 ? 1 : 0) + (units < 0 ? 1 : 0);
  const text = unitList(at);
  // Two halves that each fit 32 bits, where division is cheap.
  const high = (magnitude / 1e8) | 0;
  let rest = (magnitude - high * 1e8) | 0;
  text[0] = 45;
  for (let i = 0; i < digitCount; i++) {
    if (i === scale && i > 0) text[--at] = 46;
    if (i === 8) rest = high;
    const next = (rest / 10) | 0;
    text[--at] = 48 + rest - next * 10;
    rest = next;
  }
  return String.fromCharCode(...text);
}

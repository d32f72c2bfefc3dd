// A decimal is a signed count of 10^-scale. Counts of up to 15 digits, which is nearly all real
// money, are worked on as numbers, and only longer ones as bigints.
import { badBytes, badValue } from "./faults.js";
import { getInteger, setInteger } from "./integers.js";
import { unitList } from "./text-read.js";

const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18,
];

export function decimalSize(precision: number): number {
  return precision <= 9 ? 4 : 8;
}

/** Writes a decimal string without rounding it, or throws `invalid-value`. */
export function writeDecimal(
  view: DataView,
  at: number,
  precision: number,
  scale: number,
  little: boolean,
  value: unknown,
  path: string,
): void {
  if (typeof value !== "string") return badDecimal(value, precision, scale, path);
  const units = parseUnits(value, scale);
  if (Math.abs(units) < Math.min(POWERS_OF_TEN[precision]!, 1e15)) {
    return setInteger(view, at, decimalSize(precision), units, little);
  }
  if (precision <= 15 || !(Math.abs(units) < 2e18)) badDecimal(value, precision, scale, path);
  const [whole = "", fraction = ""] = value.split(".");
  const exact = BigInt(whole + fraction.slice(0, scale).padEnd(scale, "0"));
  const limit = BigInt(POWERS_OF_TEN[precision]!);
  if (exact >= limit || exact <= -limit) badDecimal(value, precision, scale, path);
  view.setBigInt64(at, exact, little);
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

function badDecimal(value: unknown, precision: number, scale: number, path: string): never {
  const digits = `up to ${precision - scale} digits before the point and ${scale} after`;
  return badValue(value, `a decimal string with ${digits}`, path);
}

/** Reads a decimal as a string with all its places, or throws `invalid-bytes`. */
export function readDecimal(
  view: DataView,
  at: number,
  precision: number,
  scale: number,
  little: boolean,
  path: string,
): string {
  const units = getInteger(view, at, decimalSize(precision), true, little);
  if (Math.abs(units) < Math.min(POWERS_OF_TEN[precision]!, 1e15)) return formatUnits(units, scale);
  const exact = precision <= 9 ? BigInt(units) : view.getBigInt64(at, little);
  const digits = `${exact < 0n ? -exact : exact}`;
  if (digits.length > precision) badBytes(`${exact}`, `up to ${precision} digits`, path);
  const padded = digits.padStart(scale + 1, "0");
  const point = padded.length - scale;
  return (
    (exact < 0n ? "-" : "") + padded.slice(0, point) + (scale ? "." : "") + padded.slice(point)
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

// IEEE 754 binary16. Node.js 20 has no `DataView.getFloat16`, and going through `f32` would round twice.
import { badValue } from "./faults.js";

/** The smallest magnitude that rounds to infinity. */
const HALF_OVERFLOW = 65520;
/** One in units of the smallest half. */
const HALF_UNITS = 2 ** 24;
/** Adding this leaves a double no fraction, so the addition rounds to the nearest and then to even. */
const NO_FRACTION = 2 ** 52;

/** Checks for a number that does not overflow when it is rounded to `f16`. */
export function f16(value: unknown, path: string): number {
  return typeof value === "number" && (Math.abs(value) < HALF_OVERFLOW || !isFinite(value))
    ? value
    : badValue(value, "a number that f16 holds", path);
}

function halfBitsOf(value: number): number {
  if (value !== value) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= HALF_OVERFLOW) return sign | 0x7c00;
  const doublings = 31 - Math.clz32((magnitude * 2 ** 14) | 1);
  const significand = (magnitude * HALF_UNITS) / (1 << doublings) + NO_FRACTION - NO_FRACTION;
  // The significand's leading bit, and a carry out of it, both add to the exponent.
  return sign | ((doublings << 10) + significand);
}

function halfOfBits(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = 1 - ((bits >> 14) & 2);
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  const units = exponent === 0 ? fraction : (fraction + 1024) * (1 << (exponent - 1));
  return sign * (units / HALF_UNITS);
}

export function roundToHalf(value: number): number {
  return halfOfBits(halfBitsOf(value));
}

/** Reads an `f16`. */
export function getFloat16(view: DataView, at: number, little: boolean): number {
  return halfOfBits(view.getUint16(at, little));
}

/** Writes a number that `f16` has checked, rounded to the nearest half. */
export function setFloat16(view: DataView, at: number, value: number, little: boolean): void {
  view.setUint16(at, halfBitsOf(value), little);
}

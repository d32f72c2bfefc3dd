// This module writes the shortest digits that give a double back, exactly as JavaScript prints them.
//
// The double is multiplied, without rounding, by the power of ten that gives it 17 digits before the
// point. Every numeral within half the gap to the next double reads back as this one, and on that
// scale half a gap is between 0.55 and 11.2. So the shortest numeral is the nearest multiple of 100 if
// that is close enough, or else the nearest multiple of 10, or else the nearest integer.
// The gap below a power of two is narrower, but each power in the range is an exact multiple of 100.
import { POWERS_OF_TEN, productError } from "../../exact-floats.js";
import type { TextBuffer } from "./buffer.js";
import { putDigits } from "./digits.js";

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const DIGITS = 17;
/** A sign, "0.00000" and the digits. */
const MAX_LENGTH = 8 + DIGITS;
/** A choice that is closer than this is left to the engine. The arithmetic errs by under 10⁻⁷. */
const MARGIN = 1e-6;

const bits = new DataView(new ArrayBuffer(8));

/** Adds a float. One that is not finite is a word, which stands between two of `quote`. */
export function addFloat(text: TextBuffer, value: number, quote: string): void {
  if (addShortest(text, value)) return;
  if (value === 0) text.addText(Object.is(value, -0) ? "-0.0" : "0");
  // A template would put the text in the engine's cache of numbers, which makes it outlive its use.
  else text.addText(Number.isFinite(value) ? JSON.stringify(value) : `${quote}${value}${quote}`);
}

/** Adds nothing and gives false for a float that is very large or small, or lies near a tie. */
function addShortest(text: TextBuffer, value: number): boolean {
  const magnitude = Math.abs(value);
  if (!(magnitude >= 1e-6 && magnitude < 1e15)) return false;
  bits.setFloat64(0, magnitude);
  const exponent = (bits.getUint16(0) >> 4) - 1023;
  // 1233 / 4096 is just under log₁₀ 2, so the first guess is right or has one place too many.
  let places = Math.min(DIGITS - 1 - ((exponent * 1233) >> 12), POWERS_OF_TEN.length - 1);
  if (magnitude * POWERS_OF_TEN[places]! >= 1e17) places--;
  const scale = POWERS_OF_TEN[places]!;
  bits.setInt32(0, (exponent - 53 + 1023) << 20);
  bits.setInt32(4, 0);
  const halfGap = bits.getFloat64(0) * scale;

  const product = magnitude * scale;
  const high = Math.floor(product / 1e8);
  const low = nearestShort(product - high * 1e8 + productError(magnitude, scale), halfGap);
  const carry = Math.floor(low / 1e8);
  if (!(high + carry >= 1e8 && high + carry < 1e9)) return false;
  text.reserve(MAX_LENGTH);
  if (value < 0) text.addByte(MINUS);
  addWithPoint(text, (high + carry) | 0, (low - carry * 1e8) | 0, DIGITS - places);
  return true;
}

/** Gives the roundest integer within `halfGap` of `exact`, or NaN if the choice is too close. */
function nearestShort(exact: number, halfGap: number): number {
  for (let step = 100; step >= 1; step /= 10) {
    const candidate = Math.floor(exact / step + 0.5) * step;
    const distance = Math.abs(candidate - exact);
    if (distance > halfGap + MARGIN) continue;
    return distance < Math.min(halfGap, step / 2) - MARGIN ? candidate : NaN;
  }
  return NaN;
}

/** Adds nine high and eight low digits, with the point after `wholeDigits` and no zeros at the end. */
function addWithPoint(text: TextBuffer, high: number, low: number, wholeDigits: number): void {
  const { bytes, view, length: start } = text;
  const first = wholeDigits > 0 ? start + 1 : start + 2 - wholeDigits;
  putDigits(view, first, high, 9);
  putDigits(view, first + 9, low, 8);
  for (let at = start; at < first; at++) bytes[at] = ZERO;
  for (let at = start; at < start + wholeDigits; at++) bytes[at] = bytes[at + 1]!;
  const pointAt = start + Math.max(wholeDigits, 1);
  bytes[pointAt] = POINT;
  let end = low === 0 ? Math.max(first + 9, pointAt + 1) : first + DIGITS;
  while (bytes[end - 1] === ZERO) end--;
  text.length = end === pointAt + 1 ? pointAt : end;
}

// This module writes the digits of integers and decimals.
import { POWERS_OF_TEN } from "../../exact-floats.js";
import type { TextBuffer } from "./buffer.js";

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const MAX_INT32 = 0x7fffffff;
const MAX_INT32_DIGITS = 10;

/** The text of each number from 0000 to 9999, as a big-endian word. */
const FOUR_DIGITS = new Int32Array(10_000);
FOUR_DIGITS[0] = 0x30303030;
for (let i = 1; i < FOUR_DIGITS.length; i++)
  FOUR_DIGITS[i] = (FOUR_DIGITS[(i / 10) | 0]! << 8) | (ZERO + (i % 10));

/** Puts the last `count` digits of an integer from 0 to 2³¹ − 1 at `at`, with leading zeros. */
export function putDigits(view: DataView, at: number, value: number, count: number): void {
  let rest = value | 0;
  let end = at + count;
  for (; end - 4 >= at; end -= 4) {
    const next = (rest / 10_000) | 0;
    view.setInt32(end - 4, FOUR_DIGITS[rest - next * 10_000]!);
    rest = next;
  }
  for (let word = FOUR_DIGITS[rest % 10_000]!; end > at; word >>= 8) view.setUint8(--end, word);
}

/** Adds exactly `count` digits of a safe integer that is not negative, with leading zeros. */
export function addPadded(text: TextBuffer, value: number, count: number): void {
  text.reserve(count);
  const { view, length } = text;
  if (value <= MAX_INT32) putDigits(view, length, value, count);
  else {
    const high = Math.floor(value / 1e8);
    putDigits(view, length, high, count - 8);
    putDigits(view, length + count - 8, value - high * 1e8, 8);
  }
  text.length = length + count;
}

/** Adds a safe integer. */
export function addInteger(text: TextBuffer, value: number): void {
  if (value < 0) text.addByte(MINUS);
  const magnitude = Math.abs(value);
  let count = magnitude > MAX_INT32 ? MAX_INT32_DIGITS : 1;
  while (magnitude >= POWERS_OF_TEN[count]!) count++;
  addPadded(text, magnitude, count);
}

/** Adds a count of 10^-scale, of up to 15 digits, with all its places. */
export function addDecimal(text: TextBuffer, units: number, scale: number): void {
  if (scale === 0) return addInteger(text, units);
  if (units < 0) text.addByte(MINUS);
  const magnitude = Math.abs(units);
  const one = POWERS_OF_TEN[Math.min(scale, 16)]!;
  const whole = Math.floor(magnitude / one);
  addInteger(text, whole);
  text.addByte(POINT);
  addPadded(text, magnitude - whole * one, scale);
}

/** Reads integers of 64 bits as `millions` × 10⁶ + `rest`, which are exact without a bigint. */
export class Millions {
  millions = 0;
  /** From 0 to 999,999, also for a negative integer. */
  rest = 0;

  read(view: DataView, at: number, signed: boolean, little: boolean): void {
    const highAt = little ? at + 4 : at;
    const high = signed ? view.getInt32(highAt, little) : view.getUint32(highAt, little);
    // 2³² is 4,294 millions and 967,296.
    const low = high * 967_296 + view.getUint32(little ? at : at + 4, little);
    const carry = Math.floor(low / 1e6);
    this.millions = high * 4294 + carry;
    this.rest = low - carry * 1e6;
  }

  /** Adds the digits of the integer that was read last. */
  addTo(text: TextBuffer): void {
    const { millions, rest } = this;
    if (Math.abs(millions) < 1e9) return addInteger(text, millions * 1e6 + rest);
    const borrows = millions < 0 && rest > 0;
    addInteger(text, borrows ? millions + 1 : millions);
    addPadded(text, borrows ? 1e6 - rest : rest, 6);
  }
}

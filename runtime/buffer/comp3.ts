// COBOL's packed decimal: a digit in each half byte, the most significant first, and then a sign.
import { badDecimal, decimalDigits } from "./decimal.js";
import { badBytes } from "./faults.js";
import { toHex } from "./hex.js";
import { bytesAt } from "./memory.js";
import { unitList } from "./text-read.js";

const PLUS_SIGN = 0xc;
const MINUS_SIGN = 0xd;
const NO_SIGN = 0xf;

export function comp3Size(precision: number): number {
  return (precision >> 1) + 1;
}

/** Writes a decimal string as a packed decimal, or throws `invalid-value`. */
export function writeComp3(
  view: DataView,
  at: number,
  precision: number,
  scale: number,
  value: unknown,
  path: string,
): void {
  const digits = decimalDigits(value, scale);
  if (digits === undefined || digits.length > precision)
    return badDecimal(value, precision, scale, path);
  let low = digits !== "" && (value as string).charCodeAt(0) === 45 ? MINUS_SIGN : PLUS_SIGN;
  let next = digits.length;
  for (let i = comp3Size(precision) - 1; i >= 0; i--) {
    const high = next > 0 ? digits.charCodeAt(--next) - 48 : 0;
    view.setUint8(at + i, (high << 4) | low);
    low = next > 0 ? digits.charCodeAt(--next) - 48 : 0;
  }
}

function halfByteAt(view: DataView, at: number, index: number): number {
  const byte = view.getUint8(at + (index >> 1));
  return index & 1 ? byte & 15 : byte >> 4;
}

/** Reads a packed decimal as a string with all its places, or throws `invalid-bytes`. */
export function readComp3(
  view: DataView,
  at: number,
  precision: number,
  scale: number,
  path: string,
): string {
  const end = precision | 1;
  const sign = halfByteAt(view, at, end);
  let first = 0;
  while (first < end && halfByteAt(view, at, first) === 0) first++;
  let isSound =
    end - first <= precision && (sign === PLUS_SIGN || sign === MINUS_SIGN || sign === NO_SIGN);
  const digitCount = Math.max(end - first, scale + 1);
  let place = digitCount + (scale > 0 ? 1 : 0) + (sign === MINUS_SIGN && first < end ? 1 : 0);
  const text = unitList(place);
  text[0] = 45;
  for (let i = 0; i < digitCount; i++) {
    if (i === scale && i > 0) text[--place] = 46;
    const digit = i < end ? halfByteAt(view, at, end - 1 - i) : 0;
    if (digit > 9) isSound = false;
    text[--place] = 48 + digit;
  }
  if (isSound) return String.fromCharCode(...text);
  const found = `0x${toHex(bytesAt(view, at, comp3Size(precision)))}`;
  return badBytes(
    found,
    `a packed decimal of up to ${precision} digits, with the sign C, D or F`,
    path,
  );
}

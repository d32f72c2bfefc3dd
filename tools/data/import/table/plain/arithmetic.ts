// Exact arithmetic on integers that have more digits than a number holds, without a bigint. Such
// an integer is `head * 10 ** tailDigits + tail`, where both parts are safe integers.
import { POWERS_OF_TEN, productError } from "../../../exact-floats.js";

const TWO_TO_32 = 2 ** 32;
/** This is a little less than 2^63, so that rounding cannot hide an overflow. */
const MAX_LONG_COUNT = 9.2e18;
/** The three roundings in a quotient's correction come to less than this share of it. */
const MARGIN = 2 ** -48;

/** Gives the number nearest to the integer over `10 ** places`, or NaN if it is too near a tie. */
export function nearestQuotient(
  head: number,
  tailDigits: number,
  tail: number,
  places: number,
): number {
  const shift = POWERS_OF_TEN[tailDigits]!;
  const divisor = POWERS_OF_TEN[places]!;
  const quotient = (head * shift) / divisor;
  const remainder = head * shift - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, shift) + tail)) / divisor;
  const nearest = quotient + correction * (1 - MARGIN);
  return nearest === quotient + correction * (1 + MARGIN) ? nearest : NaN;
}

/** Writes the integer in eight bytes, or gives false if it may be too large for an `i64`. */
export function setLongCount(
  view: DataView,
  at: number,
  little: boolean,
  head: number,
  tailDigits: number,
  tail: number,
): boolean {
  const shift = POWERS_OF_TEN[tailDigits]!;
  const rounded = head * shift;
  if (Math.abs(rounded) > MAX_LONG_COUNT) return false;
  const high = Math.floor(rounded / TWO_TO_32);
  const low = rounded - high * TWO_TO_32 + productError(head, shift) + tail;
  view.setInt32(little ? at : at + 4, low, little);
  view.setInt32(little ? at + 4 : at, high + Math.floor(low / TWO_TO_32), little);
  return true;
}

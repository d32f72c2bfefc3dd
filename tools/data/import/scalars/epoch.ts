// This module reads times that are written as one number.
import { TIME_PLACES } from "../../../../runtime/internal/values.js";
import type { Epoch } from "../contract.js";
import { badText } from "./convention.js";

/** A count may have a fraction and an exponent. */
export const EPOCH_NUMBER = /^(-?\d{1,30})(?:[.,](\d{1,30}))?(?:[eE]\+?(\d\d?))?$/;

const MILLISECONDS_A_DAY = 86_400_000n;
const EXCEL_DAY_OF_1970 = 25_569n;
/** Spreadsheets count a 29 February 1900, which never was. */
const EXCEL_FALSE_LEAP_DAY = 60n;
const FIRST_SECOND = -62_135_596_800n;
const LAST_SECOND = 253_402_300_799n;

/** An instant is whole seconds since 1970, and the digits of the fraction that follows them. */
export type Instant = readonly [seconds: number, fraction: string];

/** Reads text that matches `EPOCH_NUMBER`, with no digit lost. */
export function epochInstant(text: string, epoch: Epoch): Instant {
  const [, whole, fraction = "", exponent = 0] = EPOCH_NUMBER.exec(text)!;
  const digits = BigInt(whole! + fraction) * 10n ** BigInt(exponent);
  const [count, places] =
    epoch === "excel"
      ? [excelMilliseconds(digits, 10n ** BigInt(fraction.length), text), TIME_PLACES.ms]
      : [digits, TIME_PLACES[epoch] + fraction.length];
  const perSecond = 10n ** BigInt(places);
  const rest = ((count % perSecond) + perSecond) % perSecond;
  const seconds = (count - rest) / perSecond;
  if (seconds < FIRST_SECOND || seconds > LAST_SECOND)
    badText(text, `a time in the years 0001 to 9999 under --epoch ${epoch}`);
  return [Number(seconds), String(rest).padStart(places, "0")];
}

/** A spreadsheet keeps time to the millisecond, which a fraction of a day only comes close to. */
function excelMilliseconds(count: bigint, perDay: bigint, text: string): bigint {
  const day = count / perDay;
  if (day < 1n || day === EXCEL_FALSE_LEAP_DAY) badText(text, "the number of a day that exists");
  const dayOf1970 = day < EXCEL_FALSE_LEAP_DAY ? EXCEL_DAY_OF_1970 - 1n : EXCEL_DAY_OF_1970;
  return (count * MILLISECONDS_A_DAY + perDay / 2n) / perDay - dayOf1970 * MILLISECONDS_A_DAY;
}

// Dates and timestamps, in the proleptic Gregorian calendar, years 0001 to 9999.
import { FixrecError } from "../errors.js";
import { badBytes, badValue, describe } from "./faults.js";
import { getInteger } from "./integers.js";

export const FIRST_DAY = -719162;
export const LAST_DAY = 2932896;
const FIRST_MILLISECOND = -62135596800000;
const LAST_MILLISECOND = 253402300799999;
/** The arithmetic counts from 0000-03-01, which puts the leap day at the end of its year. */
const DAYS_BEFORE_1970 = 719468;

/** The two digits at `at`, or a large negative number. */
function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : -100000;
}

function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

function daysBeforeYear(marchYear: number): number {
  const century = (marchYear / 100) | 0;
  return marchYear * 365 + (marchYear >> 2) - century + (century >> 2);
}

/** Gives the days since 1970-01-01. */
export function date(value: unknown, path: string): number {
  if (typeof value === "string" && value.length === 10 && value[4] === "-" && value[7] === "-") {
    const year = twoDigits(value, 0) * 100 + twoDigits(value, 2);
    const month = twoDigits(value, 5);
    const day = twoDigits(value, 8);
    if (year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)) {
      const marchMonth = month > 2 ? month - 3 : month + 9;
      const dayOfYear = (((153 * marchMonth + 2) / 5) | 0) + day - 1;
      return daysBeforeYear(month > 2 ? year : year - 1) + dayOfYear - DAYS_BEFORE_1970;
    }
  }
  return badValue(value, 'a date as "YYYY-MM-DD", in the years 0001 to 9999', path);
}

/** Spells a count of days since 1970 as "YYYY-MM-DD", or throws `invalid-bytes`. */
export function dateText(days: number, path: string): string {
  if (days < FIRST_DAY || days > LAST_DAY) badBytes(days, "a day in the years 0001 to 9999", path);
  const sinceMarch = days + DAYS_BEFORE_1970;
  let year = (((sinceMarch + 2) * 400) / 146097) | 0;
  if (daysBeforeYear(year) > sinceMarch) year--;
  const dayOfYear = sinceMarch - daysBeforeYear(year);
  const marchMonth = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * marchMonth + 2) / 5) | 0) + 1;
  const month = marchMonth < 10 ? marchMonth + 3 : marchMonth - 9;
  if (month <= 2) year++;
  return String.fromCharCode(
    48 + ((year / 1000) | 0),
    48 + (((year / 100) | 0) % 10),
    48 + (((year / 10) | 0) % 10),
    48 + (year % 10),
    45,
    48 + ((month / 10) | 0),
    48 + (month % 10),
    45,
    48 + ((day / 10) | 0),
    48 + (day % 10),
  );
}

/** NaN unless `value` is a real Date, of any realm. */
export function timeOf(value: unknown): number {
  try {
    return Date.prototype.getTime.call(value);
  } catch {
    return NaN;
  }
}

/** Gives the milliseconds since 1970. */
export function timestamp(value: unknown, path: string): number {
  const time = timeOf(value);
  return time >= FIRST_MILLISECOND && time <= LAST_MILLISECOND
    ? time
    : badTime(value, "a valid Date in the years 0001 to 9999", path);
}

function badTime(value: unknown, expected: string, path: string): never {
  const time = timeOf(value);
  const kind = describe(value);
  const found = !Number.isNaN(time)
    ? new Date(time).toISOString()
    : kind === "Date"
      ? "an invalid Date"
      : kind;
  throw new FixrecError("invalid-value", `expected ${expected}, got ${found}`, { path });
}

/** Gives the days since 1970 of a date that has to lie from the day `min` to the day `max`. */
export function dateCount(value: unknown, min: number, max: number, path: string): number {
  const days = date(value, path);
  if (days >= min && days <= max) return days;
  return badValue(value, `a date from ${dateText(min, path)} to ${dateText(max, path)}`, path);
}

/** Gives a Date as a count from `min` to `max`, of units of `unitMs` milliseconds. A fraction is dropped. */
export function timeCount(
  value: unknown,
  unitMs: number,
  min: number,
  max: number,
  path: string,
): number {
  const count = Math.floor(timestamp(value, path) / unitMs);
  if (count >= min && count <= max) return count;
  const [first, last] = [min, max].map((end) => new Date(end * unitMs).toISOString());
  return badTime(value, `a Date from ${first} to ${last}`, path);
}

/** Gives the Date for a stored count of units of `unitMs` milliseconds, or throws `invalid-bytes`. */
export function timeOfCount(count: number, unitMs: number, path: string): Date {
  const time = count * unitMs;
  return time >= FIRST_MILLISECOND && time <= LAST_MILLISECOND
    ? new Date(time)
    : badBytes(count, "a time in the years 0001 to 9999", path);
}

/** Gives a stored count of micro- or nanoseconds back, or throws `invalid-bytes` outside `min` to `max`. */
export function fineTime(count: bigint, min: bigint, max: bigint, path: string): bigint {
  return count >= min && count <= max
    ? count
    : badBytes(`${count}`, "a time in the years 0001 to 9999", path);
}

/** Spells a count of 10^-places seconds since 1970 in ISO 8601, with all its places. `places` is 3 or more. */
export function fineTimeText(count: bigint, places: number): string {
  const perSecond = 10n ** BigInt(places);
  const fraction = ((count % perSecond) + perSecond) % perSecond;
  const second = new Date(Number((count - fraction) / perSecond) * 1000).toISOString().slice(0, -5);
  return `${second}.${`${fraction}`.padStart(places, "0")}Z`;
}

/**
 * Gives a day, or a time in UTC as ISO 8601 spells it, as a count of 10^-places seconds since 1970.
 * It gives undefined for any other text, and for a fraction that the count would lose.
 */
export function parseFineTime(text: string, places: number): bigint | undefined {
  const [, day, time = "00:00:00", fraction = ""] =
    /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?Z)?$/.exec(text) ?? [];
  const second = new Date(`${day}T${time}.000Z`);
  if (second.toJSON() !== `${day}T${time}.000Z` || /[1-9]/.test(fraction.slice(places)))
    return undefined;
  return (
    BigInt(second.getTime() / 1000) * 10n ** BigInt(places) +
    BigInt(fraction.slice(0, places).padEnd(places, "0"))
  );
}

/** Reads 8 bytes of milliseconds since 1970, or throws `invalid-bytes`. */
export function readTimestamp(view: DataView, at: number, little: boolean, path: string): Date {
  const time = getInteger(view, at, 8, true, little);
  return time >= FIRST_MILLISECOND && time <= LAST_MILLISECOND
    ? new Date(time)
    : badBytes(`${view.getBigInt64(at, little)}`, "a time in the years 0001 to 9999", path);
}

// A plain date is 2024-03-25. A plain timestamp adds T or a space and 14:30:05, and may go on with
// a fraction and a zone.
import {
  countRangeOf,
  countsPerWhole,
  type DateType,
  isLittle,
  setCount,
  sizeOf,
  TIME_PLACES,
  type TimestampType,
  unitOf,
} from "../../../../../runtime/internal/values.js";
import { POWERS_OF_TEN } from "../../../exact-floats.js";
import { setLongCount } from "./arithmetic.js";
import { isDigit, MINUS, type PlainCell, PLUS, POINT, type Target, ZERO } from "./cell.js";

const SPACE = 0x20;
const COLON = 0x3a;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;
const DATE_BYTES = "2024-03-25".length;
const TIME_BYTES = "14:30:05".length;
const SECONDS_A_DAY = 86_400;
/** This stands for a part that is not plain. It puts any count outside its range. */
const INVALID = 0x3fffffff;

/** Holds the first day of each month since the year 0, once that has been asked for. */
const firstDays = new Int32Array(12 * 10_000 + 1).fill(INVALID);

function firstDayOf(months: number): number {
  if (firstDays[months] === INVALID)
    firstDays[months] = new Date(0).setUTCFullYear(0, months, 1) / (1000 * SECONDS_A_DAY);
  return firstDays[months]!;
}

/** Gives 10,000 unless both bytes are digits, which is too much for any part of a time. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at]!;
  const ones = bytes[at + 1]!;
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + ones - ZERO : 10_000;
}

function daysSince1970(bytes: Uint8Array, at: number): number {
  const year = twoDigits(bytes, at) * 100 + twoDigits(bytes, at + 2);
  const month = twoDigits(bytes, at + 5);
  const day = twoDigits(bytes, at + 8);
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return INVALID;
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) return INVALID;
  const days = firstDayOf(12 * year + month - 1) + day - 1;
  return day <= 28 || days < firstDayOf(12 * year + month) ? days : INVALID;
}

function secondsSinceMidnight(bytes: Uint8Array, at: number): number {
  const hour = twoDigits(bytes, at);
  const minute = twoDigits(bytes, at + 3);
  const second = twoDigits(bytes, at + 6);
  if (bytes[at + 2] !== COLON || bytes[at + 5] !== COLON) return INVALID;
  return hour < 24 && minute < 60 && second < 60 ? (hour * 60 + minute) * 60 + second : INVALID;
}

/** Reads nothing, Z, +01 or +01:00 as the seconds by which the zone is ahead of UTC. */
function zoneSeconds(bytes: Uint8Array, at: number, end: number): number {
  if (at === end || (at + 1 === end && bytes[at] === LETTER_Z)) return 0;
  const hasMinutes = at + 6 === end && bytes[at + 3] === COLON;
  if (!hasMinutes && at + 3 !== end) return INVALID;
  const hours = twoDigits(bytes, at + 1);
  const minutes = hasMinutes ? twoDigits(bytes, at + 4) : 0;
  if (hours >= 24 || minutes >= 60) return INVALID;
  const seconds = (hours * 60 + minutes) * 60;
  return bytes[at] === PLUS ? seconds : bytes[at] === MINUS ? 0 - seconds : INVALID;
}

export function plainDate(type: DateType, { record, at }: Target): PlainCell {
  const [min, max] = countRangeOf(type).map(Number) as [number, number];
  const [size, little] = [sizeOf(type), isLittle(type)];
  return (bytes, start, end) => {
    const days = end - start === DATE_BYTES ? daysSince1970(bytes, start) : INVALID;
    if (days < min || days > max) return false;
    setCount(record.view, at, size, days, little);
    return true;
  };
}

export function plainTimestamp(type: TimestampType, { record, at }: Target): PlainCell {
  const places = TIME_PLACES[unitOf(type)];
  const perSecond = countsPerWhole(type) / BigInt(SECONDS_A_DAY);
  // The seconds at the ends of the range are left to the column's reader.
  const [min, max] = countRangeOf(type).map((end) => Number(end / perSecond)) as [number, number];
  const [size, little] = [sizeOf(type), isLittle(type)];
  return (bytes, start, end) => {
    const joint = start + DATE_BYTES;
    let next = joint + 1 + TIME_BYTES;
    if (next > end || (bytes[joint] !== LETTER_T && bytes[joint] !== SPACE)) return false;
    let fraction = 0;
    if (next + 1 < end && bytes[next] === POINT && isDigit(bytes[next + 1]!)) {
      let place = places;
      for (next++; next < end && isDigit(bytes[next]!); next++) {
        if (place > 0) fraction += (bytes[next]! - ZERO) * POWERS_OF_TEN[--place]!;
        else if (bytes[next] !== ZERO) return false;
      }
    }
    const time = secondsSinceMidnight(bytes, joint + 1);
    const zone = zoneSeconds(bytes, next, end);
    const seconds = daysSince1970(bytes, start) * SECONDS_A_DAY + time - zone;
    if (time === INVALID || zone === INVALID || seconds <= min || seconds >= max) return false;
    if (size === 8) return setLongCount(record.view, at, little, seconds, places, fraction);
    const count = seconds * POWERS_OF_TEN[places]! + fraction;
    if (Math.abs(count) > Number.MAX_SAFE_INTEGER / 2) return false;
    setCount(record.view, at, size, count, little);
    return true;
  };
}

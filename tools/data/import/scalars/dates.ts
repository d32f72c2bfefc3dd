// This module reads the usual spellings of dates and times.
import { date, TIME_PLACES, type TimeUnit } from "../../../../runtime/internal/values.js";
import { badText, Convention } from "./convention.js";

export type DateOrder = "dmy" | "mdy";

/** A time is whole seconds, and then a count of its unit. */
type Time = readonly [seconds: number, fraction: number];

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const SECONDS_A_DAY = 86_400;
const UNIT_NAMES: Readonly<Record<TimeUnit, string>> = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
};
const A_DATE = "a date with a four-digit year, such as 2024-03-25";

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const ISO_TIMESTAMP = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})(?!\d)/;
const CLEAR_DATES = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?|[a-z]{3,9})\2(?<day>\d\d?)(?!\d)/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?!\d)/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4})(?!\d)/i,
  /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4})(?!\d)/i,
];
const TIME =
  /^(?:T|,?\s+(?:at )?)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;

/** Reads the dates or timestamps of one column. */
export class Dates {
  readonly convention: Convention<DateOrder>;

  constructor(stated: DateOrder | undefined) {
    this.convention = new Convention("--date-order", ["dmy", "mdy"], stated);
  }

  study(text: string): void {
    const parts = YEAR_LAST.exec(text.replace(WEEKDAY, ""));
    if (parts) this.convention.learn(orderShown(Number(parts[1]), Number(parts[3])), text);
  }

  /** Spreadsheets and data frames add midnight to a date, and it is dropped. */
  date(text: string): string {
    if (ISO_DATE.test(text)) return text;
    const [day, time] = this.#split(text);
    if (timeOfDay(time, "ns", text).some((part) => part !== 0))
      badText(text, "a date without a time of day");
    return day;
  }

  /** Reads a time for a `Date`, and refuses a fraction that `unit` would drop. */
  timestamp(text: string, unit: TimeUnit): Date {
    // Date would carry 30 February over into March.
    const isUsual = ISO_TIMESTAMP.test(text) && text.slice(8, 10) <= "28";
    if (isUsual && (unit === "ms" || !text.includes("."))) return new Date(text);
    const [seconds, fraction] = this.#sinceEpoch(text, unit);
    return new Date(seconds * 1000 + fraction);
  }

  /** Reads a time as a count of `unit` since 1970, and refuses a fraction that this would drop. */
  fineTime(text: string, unit: TimeUnit): bigint {
    const [seconds, fraction] = this.#sinceEpoch(text, unit);
    return BigInt(seconds) * BigInt(10 ** TIME_PLACES[unit]) + BigInt(fraction);
  }

  #sinceEpoch(text: string, unit: TimeUnit): Time {
    const [day, time] = this.#split(text);
    const [seconds, fraction] = timeOfDay(time, unit, text);
    return [date(day, "") * SECONDS_A_DAY + seconds, fraction];
  }

  #split(text: string): [isoDate: string, rest: string] {
    const bare = text.replace(WEEKDAY, "");
    const parts = YEAR_LAST.exec(bare);
    if (parts) {
      const [first, second] = [Number(parts[1]), Number(parts[3])];
      if (first > 12 && second > 12) badText(text, "a date that exists");
      const isDayFirst =
        first === second || this.convention.settle(orderShown(first, second), text) === "dmy";
      const [day, month] = isDayFirst ? [first, second] : [second, first];
      return [isoDate(parts[4]!, month, day, text), bare.slice(parts[0].length)];
    }
    for (const pattern of CLEAR_DATES) {
      const found = pattern.exec(bare);
      if (!found) continue;
      const { year, month, day } = found.groups!;
      return [isoDate(year!, monthNumber(month!), Number(day), text), bare.slice(found[0].length)];
    }
    return badText(text, A_DATE);
  }
}

function orderShown(first: number, second: number): DateOrder | undefined {
  if (first > 12 === second > 12) return undefined;
  return first > 12 ? "dmy" : "mdy";
}

/** Returns the month's number, or 0 for an unknown name. */
function monthNumber(month: string): number {
  return Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
}

function isoDate(year: string, month: number, day: number, text: string): string {
  const iso = `${year}-${month < 10 ? "0" : ""}${month}-${day < 10 ? "0" : ""}${day}`;
  try {
    date(iso, "");
    return iso;
  } catch {
    return badText(text, "a date that exists");
  }
}

/** Returns the time since midnight in UTC, which is also the zone of a time that states none. */
function timeOfDay(time: string, unit: TimeUnit, text: string): Time {
  if (time === "") return [0, 0];
  const places = TIME_PLACES[unit];
  const [, hour, minute, second = 0, fraction = "", half, sign, zoneHours = 0, zoneMinutes = 0] =
    TIME.exec(time) ?? badText(text, "a time such as 14:30, 2:30:05 PM or 14:30:05+01:00");
  if (Number(hour) > (half ? 12 : 23)) badText(text, "an hour that exists");
  if (/[1-9]/.test(fraction.slice(places))) badText(text, `a time in whole ${UNIT_NAMES[unit]}`);
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const seconds = (hours * 60 + Number(minute) - zone) * 60 + Number(second);
  return [seconds, Number(fraction.slice(0, places).padEnd(places, "0"))];
}

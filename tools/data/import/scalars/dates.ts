// This module reads the usual spellings of dates and times.
import { date, TIME_PLACES, type TimeUnit } from "../../../../runtime/internal/values.js";
import type { ImportOptions } from "../contract.js";
import { badText, Convention } from "./convention.js";
import { EPOCH_NUMBER, epochInstant, type Instant } from "./epoch.js";

type DateOrder = "dmy" | "mdy";

export interface DateOptions extends Pick<
  ImportOptions,
  "dateOrder" | "yearsFrom" | "epoch" | "allowLoss"
> {
  /** Gets a warning that names no place, perhaps many times. */
  readonly warn?: ((message: string) => void) | undefined;
}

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
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const SHORT_YEAR_FIRST = /^(?<year>\d\d)([-/.])(?<month>\d\d?|[a-z]{3,9})\2(?<day>\d\d?)(?!\d)/i;
const COMPACT_DATE = /^\d{4}(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;
const CLEAR_DATES = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?|[a-z]{3,9})\2(?<day>\d\d?)(?!\d)/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?!\d)/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4}|\d\d(?!:))(?!\d)/i,
  /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4}|\d\d(?!:))(?!\d)/i,
];
const TIME =
  /^(?:T|,?\s+(?:at )?)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;

/** Reads the dates or timestamps of one column. */
export class Dates {
  readonly convention: Convention<DateOrder>;
  readonly #options: DateOptions;

  constructor(options: DateOptions) {
    const stated = options.dateOrder === "ymd" ? undefined : options.dateOrder;
    this.convention = new Convention("--date-order", ["dmy", "mdy"], stated);
    this.#options = options;
  }

  study(text: string): void {
    const parts = YEAR_LAST.exec(text.replace(WEEKDAY, ""));
    if (parts) this.convention.learn(orderShown(Number(parts[1]), Number(parts[3])), text);
  }

  /** Spreadsheets and data frames add midnight to a date, and it is dropped. */
  date(text: string): string {
    if (ISO_DATE.test(text)) return text;
    // No count that ends in the number of a day is a midnight, so `20240325` has one reading.
    const epoch = COMPACT_DATE.test(text) ? undefined : this.#epochOf(text);
    const [day, time] = epoch ? [] : this.#split(text);
    const [seconds, fraction] = epoch ? epochInstant(text, epoch) : timeOfDay(time!, text);
    if ((epoch ? seconds % SECONDS_A_DAY : seconds) !== 0 || /[1-9]/.test(fraction))
      badText(text, "a date without a time of day");
    return day ?? new Date(seconds * 1000).toISOString().slice(0, 10);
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
    const [seconds, fraction] = this.#instant(text);
    const places = TIME_PLACES[unit];
    if (/[1-9]/.test(fraction.slice(places))) {
      const whole = `whole ${UNIT_NAMES[unit]}`;
      if (!this.#options.allowLoss) badText(text, `a time in ${whole}`, "--allow-loss cuts it");
      this.#options.warn?.(`times were cut to ${whole}`);
    }
    return [seconds, Number(fraction.slice(0, places).padEnd(places, "0"))];
  }

  #instant(text: string): Instant {
    const epoch = this.#epochOf(text);
    if (epoch) return epochInstant(text, epoch);
    const [day, time] = this.#split(text);
    const [seconds, fraction] = timeOfDay(time, text);
    return [date(day, "") * SECONDS_A_DAY + seconds, fraction];
  }

  /** Gives what the text counts, if it is a number and no date. */
  #epochOf(text: string): DateOptions["epoch"] {
    if (!EPOCH_NUMBER.test(text)) return undefined;
    const { epoch } = this.#options;
    if (epoch || COMPACT_DATE.test(text)) return epoch;
    return badText(text, A_DATE, "for a count, give --epoch s, ms, us, ns or excel");
  }

  #fullYear(year: string, text: string): string {
    if (year.length === 4) return year;
    const { yearsFrom, dateOrder, warn } = this.#options;
    if (yearsFrom === undefined)
      badText(text, A_DATE, "for two digits, give --years-from, as in --years-from 1950");
    const { month = "", day = "" } = SHORT_YEAR_FIRST.exec(text)?.groups ?? {};
    if (!dateOrder && Number(month) <= 12 && Number(day) >= 1 && Number(day) <= 31)
      warn?.("a date's last two digits were read as its year; --date-order ymd reads the first");
    return String(yearsFrom + ((Number(year) - (yearsFrom % 100) + 100) % 100)).padStart(4, "0");
  }

  #split(text: string): [isoDate: string, rest: string] {
    const bare = text.replace(WEEKDAY, "");
    const isYearFirst = this.#options.dateOrder === "ymd" && SHORT_YEAR_FIRST.test(bare);
    const parts = isYearFirst ? null : YEAR_LAST.exec(bare);
    if (parts) {
      const year = this.#fullYear(parts[4]!, text);
      const [first, second] = [Number(parts[1]), Number(parts[3])];
      if (first > 12 && second > 12) badText(text, "a date that exists");
      const isDayFirst =
        first === second || this.convention.settle(orderShown(first, second), text) === "dmy";
      const [day, month] = isDayFirst ? [first, second] : [second, first];
      return [isoDate(year, month, day, text), bare.slice(parts[0].length)];
    }
    for (const pattern of isYearFirst ? [SHORT_YEAR_FIRST] : CLEAR_DATES) {
      const found = pattern.exec(bare);
      if (!found) continue;
      const { year, month, day } = found.groups!;
      const iso = isoDate(this.#fullYear(year!, text), monthNumber(month!), Number(day), text);
      return [iso, bare.slice(found[0].length)];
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
function timeOfDay(time: string, text: string): Instant {
  if (time === "") return [0, ""];
  const [, hour, minute, second = 0, fraction = "", half, sign, zoneHours = 0, zoneMinutes = 0] =
    TIME.exec(time) ?? badText(text, "a time such as 14:30, 2:30:05 PM or 14:30:05+01:00");
  if (Number(hour) > (half ? 12 : 23)) badText(text, "an hour that exists");
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const seconds = (hours * 60 + Number(minute) - zone) * 60 + Number(second);
  return [seconds, fraction];
}

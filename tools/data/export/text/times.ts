// This module writes dates and timestamps in ISO 8601.
import { getCount } from "../../../../runtime/codegen.js";
import {
  dateText,
  type DateType,
  fineTimeText,
  FIRST_DAY,
  isFineTime,
  isLittle,
  LAST_DAY,
  scalarAccess,
  storageOf,
  textPlacesOf,
  type TimestampType,
  unitOf,
} from "../../../../runtime/internal/values.js";
import { literalOf, type TextBuffer, type TextWriter } from "./buffer.js";
import { addPadded, Millions, putDigits } from "./digits.js";

const DATE_LENGTH = "2000-01-01".length;
const CLOCK = literalOf("T00:00:00.");
const ZULU = 0x5a;
const SECONDS_A_DAY = 86_400;

/** The days of a table repeat, so their text is kept. No two days within 89 years share a slot. */
const DAY_SLOTS = 2 ** 15;
const keptDays = new Float64Array(DAY_SLOTS).fill(NaN);
const keptText = new DataView(new ArrayBuffer(DAY_SLOTS * DATE_LENGTH));

/** Gives the writer of a date. */
export function dateWriter(type: DateType, path: string): TextWriter {
  const { bits, signed } = storageOf(type);
  const little = isLittle(type);
  return (view, at, text) => addDate(text, getCount(view, at, bits / 8, signed, little), path);
}

/** Gives the writer of a timestamp, which has all the places of its unit and at least three. */
export function timestampWriter(type: TimestampType, path: string): TextWriter {
  const { bits, signed } = storageOf(type);
  const little = isLittle(type);
  const places = textPlacesOf(type);
  const { read } = scalarAccess(type, path);
  // A time outside the calendar goes to the checking reader, which words the error.
  const addChecked: TextWriter = (view, at, text) => {
    const time = read(view, at) as Date | bigint;
    text.addText(time instanceof Date ? time.toISOString() : fineTimeText(time, places));
  };
  if (!isFineTime(type)) {
    const unitMs = unitOf(type) === "s" ? 1000 : 1;
    return (view, at, text) => {
      const time = getCount(view, at, bits / 8, signed, little) * unitMs;
      const seconds = Math.floor(time / 1000);
      if (!addTime(text, seconds, time - seconds * 1000, places)) addChecked(view, at, text);
    };
  }
  if (bits !== 64) return addChecked;
  const count = new Millions();
  const millionsASecond = 10 ** (places - 6);
  return (view, at, text) => {
    count.read(view, at, signed, little);
    const seconds = Math.floor(count.millions / millionsASecond);
    const fraction = (count.millions - seconds * millionsASecond) * 1e6 + count.rest;
    if (!addTime(text, seconds, fraction, places)) addChecked(view, at, text);
  };
}

function addDate(text: TextBuffer, days: number, path: string): void {
  const slot = days & (DAY_SLOTS - 1);
  const from = slot * DATE_LENGTH;
  if (keptDays[slot] !== days) {
    const date = dateText(days, path);
    for (let i = 0; i < DATE_LENGTH; i++) keptText.setUint8(from + i, date.charCodeAt(i));
    keptDays[slot] = days;
  }
  text.reserve(DATE_LENGTH);
  const { view, length } = text;
  view.setInt32(length, keptText.getInt32(from, true), true);
  view.setInt32(length + 4, keptText.getInt32(from + 4, true), true);
  view.setInt16(length + 8, keptText.getInt16(from + 8, true), true);
  text.length = length + DATE_LENGTH;
}

/** Adds nothing and gives false for a time outside the calendar. */
function addTime(text: TextBuffer, seconds: number, fraction: number, places: number): boolean {
  const days = Math.floor(seconds / SECONDS_A_DAY);
  if (days < FIRST_DAY || days > LAST_DAY) return false;
  const clock = (seconds - days * SECONDS_A_DAY) | 0;
  addDate(text, days, "");
  const start = text.length;
  text.addLiteral(CLOCK);
  putDigits(text.view, start + 1, (clock / 3600) | 0, 2);
  putDigits(text.view, start + 4, ((clock / 60) | 0) % 60, 2);
  putDigits(text.view, start + 7, clock % 60, 2);
  addPadded(text, fraction, places);
  text.addByte(ZULU);
  return true;
}

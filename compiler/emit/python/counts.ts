// This module writes the expressions between a decimal, a date or a timestamp and its count.
import { dateText, fineTimeText } from "../../../runtime/buffer/calendar.js";
import { decimalText } from "../../../runtime/buffer/decimal.js";
import {
  bigRangeOf,
  type CountedType,
  countRangeOf,
  storageOf,
  TIME_PLACES,
  unitOf,
} from "../../../runtime/layout/counts.js";
import type { Shape } from "../../../runtime/layout/shape.js";
import type { Scope } from "./scope.js";

/** An integer this wide holds every count of every type. */
const WIDEST = { bits: 128, signed: true };

/** A `datetime` ends at microseconds, so the value of such a timestamp is its count. */
export function isNanoseconds(shape: Shape): boolean {
  return shape.kind === "timestamp" && shape.unit === "ns";
}

/** Tells whether every number that the type's integer holds is a value. */
export function fillsStorage(type: CountedType): boolean {
  const storage = storageOf(type);
  return storage !== "comp3" && String(countRangeOf(type)) === String(bigRangeOf(storage));
}

/** Checks `value`, and gives its count in an expression that binds as tightly as a call. */
export function toCount(type: CountedType, value: string, path: string, scope: Scope): string {
  const range = countRangeOf(type);
  const limits = range.map(String);
  if (isNanoseconds(type)) return scope.call("_integer", value, ...limits, path);
  const count = countOfAnySize(type, value, path, scope);
  if (String(range) === String(countRangeOf({ ...type, stored: WIDEST }))) return count;
  const noun = { decimal: "Decimal", date: "date", timestamp: "datetime" }[type.kind];
  const expected = `"a ${noun} from ${range.map((end) => countText(type, end)).join(" to ")}"`;
  return scope.call("_in_range", count, ...limits, value, expected, path);
}

/** Holds `value` to the type's digits or years, but not to its integer. */
function countOfAnySize(type: CountedType, value: string, path: string, scope: Scope): string {
  switch (type.kind) {
    case "decimal":
      return scope.call("_write_decimal", value, type.precision, type.scale, path);
    case "date":
      return scope.call("_write_date", value, path);
    case "timestamp": {
      if (type.unit === "us") return scope.call("_write_microseconds", value, path);
      const milliseconds = scope.call("_write_timestamp", value, path);
      return type.unit === "s" ? `(${milliseconds} // 1000)` : milliseconds;
    }
  }
}

function countText(type: CountedType, count: bigint): string {
  switch (type.kind) {
    case "decimal":
      return decimalText(count, type.scale);
    case "date":
      return dateText(Number(count), "");
    case "timestamp":
      return type.unit === "s"
        ? fineTimeText(count * 1000n, TIME_PLACES.ms)
        : fineTimeText(count, TIME_PLACES[unitOf(type)]);
  }
}

/** Checks a count that was read, and gives its value. */
export function fromCount(type: CountedType, count: string, path: string, scope: Scope): string {
  if (type.kind === "decimal") {
    return scope.call("_read_decimal", count, type.precision, type.scale, path);
  }
  if (type.kind === "date") return scope.call("_read_date", count, path);
  switch (unitOf(type)) {
    case "s":
      return scope.call("_read_time", count, "10**6", path);
    case "ms":
      return scope.call("_read_timestamp", count, path);
    case "us":
      return scope.call("_read_time", count, 1, path);
    case "ns":
      return fillsStorage(type) ? count : scope.call("_read_nanoseconds", count, path);
  }
}

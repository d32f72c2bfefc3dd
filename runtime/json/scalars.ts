// Turns the JSON of a type that holds no others into its wire value. The codec checks the rest.
import { fineTimeText, parseFineTime } from "../buffer/calendar.js";
import { badValue } from "../buffer/faults.js";
import { fromHex } from "../buffer/hex.js";
import { bigRangeOf, countRangeOf, isFineTime, textPlacesOf } from "../layout/counts.js";
import type { IntegerType, ScalarType, TimestampType } from "../layout/layout.js";
import { type EnumLink, isBigInteger } from "../layout/shape.js";

/** Throws `invalid-value` with an empty path, which the callers fill in. */
export function scalarFromJson(shape: ScalarType | EnumLink, json: unknown): unknown {
  switch (shape.kind) {
    case "integer":
      return isBigInteger(shape) ? bigintFrom(shape, json) : json;
    case "float":
      if (json === "NaN" || json === "Infinity" || json === "-Infinity") return Number(json);
      // `JSON.parse` makes Infinity of a number that overflows, such as 1e999.
      return Number.isFinite(json)
        ? json
        : badValue(json, 'a finite number, or "NaN", "Infinity" or "-Infinity" in quotes', "");
    case "bytes": {
      const digits = 2 * shape.size;
      const bytes = typeof json === "string" && json.length === digits && fromHex(json);
      return bytes || badValue(json, `a string of ${digits} hex digits`, "");
    }
    case "tailBytes": {
      const bytes = typeof json === "string" && fromHex(json);
      return bytes || badValue(json, "a string of two hex digits for each byte", "");
    }
    case "timestamp":
      return timeFrom(shape, json);
    case "enum":
    case "bool":
    case "bit":
    case "string":
    case "tailString":
    case "uuid":
    case "date":
    case "decimal":
      return json;
  }
}

function bigintFrom(type: IntegerType, json: unknown): bigint {
  if (Number.isInteger(json) && !Number.isSafeInteger(json))
    badValue(json, "digits in quotes, since a bare number past 2^53 - 1 has lost some", "");
  const isInteger = typeof json === "string" ? /^-?\d{1,39}$/.test(json) : Number.isInteger(json);
  const value = isInteger ? BigInt(json as string | number) : undefined;
  const [min, max] = bigRangeOf(type);
  if (value !== undefined && value >= min && value <= max) return value;
  return badValue(json, `an integer from ${min} to ${max}`, "");
}

/** RFC 3339's form. A time without a zone would mean another instant on each machine. */
const TIME = /^(.{10}T.{8}(?:\.\d{1,30})?)(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d))$/;

function timeFrom(type: TimestampType, json: unknown): Date | bigint {
  // A `timestamp(s)` takes any `Date`, and drops its fraction as `serialize` does.
  const places = textPlacesOf(type);
  const [, clock, sign, hours = 0, minutes = 0] =
    (typeof json === "string" && TIME.exec(json)) || [];
  const local = clock === undefined ? undefined : parseFineTime(`${clock}Z`, places);
  if (local === undefined) {
    const expected = `a time such as "2024-03-25T14:30:00Z", with a zone and up to ${places} places`;
    return badValue(json, expected, "");
  }
  const zoneSeconds = (sign === "-" ? -60 : 60) * (60 * Number(hours) + Number(minutes));
  const count = local - BigInt(zoneSeconds) * 10n ** BigInt(places);
  if (!isFineTime(type)) return new Date(Number(count));
  const [min, max] = countRangeOf(type);
  if (count >= min && count <= max) return count;
  return badValue(
    json,
    `a time from ${fineTimeText(min, places)} to ${fineTimeText(max, places)}`,
    "",
  );
}

// Decimals, dates and timestamps are counts of a unit, stored as an integer or as a packed decimal.
import { FIRST_DAY, LAST_DAY } from "../buffer/calendar.js";
import { decimalSize } from "../buffer/decimal.js";
import type { DateType, DecimalType, TimestampType, Width } from "./layout.js";

export type CountedType = DecimalType | DateType | TimestampType;
/** A layout leaves `ms` out. */
export type TimeUnit = NonNullable<TimestampType["unit"]> | "ms";
/** The least and the greatest count. */
export type BigRange = readonly [min: bigint, max: bigint];

/** The digits after the point of a second, for each unit. */
export const TIME_PLACES: Readonly<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 };

export function isCounted(type: { readonly kind: string }): type is CountedType {
  return type.kind === "decimal" || type.kind === "date" || type.kind === "timestamp";
}

export function unitOf(type: TimestampType): TimeUnit {
  return type.unit ?? "ms";
}

/** Whether a timestamp is finer than a `Date`, so that its value is a bigint. */
export function isFineTime(type: TimestampType): boolean {
  return TIME_PLACES[unitOf(type)] > TIME_PLACES.ms;
}

/** Gives the places of a second in a timestamp's text: all those of its unit, and at least three. */
export function textPlacesOf(type: TimestampType): number {
  return Math.max(TIME_PLACES[unitOf(type)], TIME_PLACES.ms);
}

/** Gives the integer that holds the count without `@stored`. */
export function usualStorageOf(type: CountedType): Width {
  const size = type.kind === "decimal" ? decimalSize(type.precision) : type.kind === "date" ? 4 : 8;
  return { bits: 8 * size, signed: true };
}

export function storageOf(type: DateType | TimestampType): Width;
export function storageOf(type: CountedType): Width | "comp3";
export function storageOf(type: CountedType): Width | "comp3" {
  return type.stored ?? usualStorageOf(type);
}

export function bigRangeOf({ bits, signed }: Width): BigRange {
  const values = 1n << BigInt(bits);
  return signed ? [-values / 2n, values / 2n - 1n] : [0n, values - 1n];
}

/** Gives how many counts make a one of a decimal, or a day of a date or a timestamp. */
export function countsPerWhole(type: CountedType): bigint {
  if (type.kind === "date") return 1n;
  return type.kind === "decimal"
    ? 10n ** BigInt(type.scale)
    : 86400n * 10n ** BigInt(TIME_PLACES[unitOf(type)]);
}

/** Gives the counts that are values: those within the digits or the years, and within the integer. */
export function countRangeOf(type: CountedType): BigRange {
  const perDay = countsPerWhole(type);
  const [min, max] =
    type.kind === "decimal"
      ? [1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n]
      : [BigInt(FIRST_DAY) * perDay, BigInt(LAST_DAY + 1) * perDay - 1n];
  const storage = storageOf(type);
  if (storage === "comp3") return [min, max];
  const [least, most] = bigRangeOf(storage);
  return [min > least ? min : least, max < most ? max : most];
}

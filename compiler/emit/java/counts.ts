// This module reads and writes decimals, dates and timestamps, which are stored as a count of units.
import {
  type CountedType,
  countRangeOf,
  storageOf,
  TIME_PLACES,
  unitOf,
} from "../../../runtime/layout/counts.js";
import type { DecimalType, TimestampType } from "../../../runtime/layout/layout.js";
import { isLittle } from "../../../runtime/layout/shape.js";
import { getInteger, type Place, putInteger, type Stored } from "./integers.js";
import { integerLiteral } from "./syntax.js";
import type { WireClass } from "./wire.js";

/** A long holds every count of this many digits. */
export const LONG_DIGITS = 18;

/** Gives the integer that holds the count, or undefined for `comp3`. */
function storedCount(type: CountedType): Stored | undefined {
  const storage = storageOf(type);
  return storage === "comp3" ? undefined : { ...storage, little: isLittle(type) };
}

function perSecond(type: TimestampType): number {
  return 10 ** TIME_PLACES[unitOf(type)];
}

/** Returns an expression that reads a decimal, a date or a timestamp. */
export function readCount(wire: WireClass, type: CountedType, { at, path }: Place): string {
  const stored = storedCount(type);
  if (!stored) {
    const { precision, scale } = type as DecimalType;
    return wire.call("getComp3", "buffer", at, precision, scale, path);
  }
  const count = getInteger(wire, stored, at);
  const isBig = stored.bits === 128;
  const isU64 = stored.bits === 64 && !stored.signed;
  switch (type.kind) {
    case "date":
      if (isU64) return wire.call("bigCountToDate", wire.call("unsignedValue", count), path);
      return wire.call(
        isBig ? "bigCountToDate" : type.stored ? "countToDate" : "toDate",
        count,
        path,
      );
    case "timestamp": {
      if (!type.unit && !type.stored) return wire.call("toInstant", count, path);
      const helper = isBig ? "bigCountToTime" : isU64 ? "unsignedCountToTime" : "countToTime";
      return wire.call(helper, count, perSecond(type), path);
    }
    case "decimal": {
      const helper = isBig ? "bigCountToDecimal" : isU64 ? "unsignedCountToDecimal" : "toDecimal";
      return wire.call(helper, count, type.precision, type.scale, path);
    }
  }
}

/** Returns a statement that writes a decimal, a date or a timestamp. */
export function writeCount(
  wire: WireClass,
  type: CountedType,
  place: Place,
  value: string,
): string {
  const { at, path } = place;
  const stored = storedCount(type);
  if (!stored) return `${writeComp3(wire, type as DecimalType, place, value)};`;
  const isBig = stored.bits === 128;
  const put = (count: string): string => putInteger(wire, stored, at, count);
  const putLong = (count: string): string =>
    put(stored.bits === 32 && stored.signed ? `(int) ${count}` : count);
  const [min, max] = countRangeOf(type);
  switch (type.kind) {
    case "date": {
      if (!type.stored) return put(wire.call("fromDate", value, path));
      const day = wire.call("dateToCount", value, `${min}`, `${max}`, path);
      return putLong(isBig ? `BigInteger.valueOf(${day})` : day);
    }
    case "timestamp": {
      if (!type.unit && !type.stored) return put(wire.call("fromInstant", value, path));
      const units = perSecond(type);
      const ends = [min, max].flatMap((end) => secondAndFraction(end, BigInt(units)));
      const time = wire.call("checkTimeRange", value, units, ...ends.map(integerLiteral), path);
      return putLong(wire.call(isBig ? "timeToBigCount" : "timeToCount", time, units));
    }
    case "decimal": {
      const { precision, scale } = type;
      if (isBig || max >= 2n ** 63n) {
        const limits = [precision, scale, stored.bits, stored.signed];
        const count = wire.call("decimalToBigCount", value, ...limits, path);
        return put(isBig ? count : `${count}.longValue()`);
      }
      if (!type.stored) return putLong(wire.call("fromDecimal", value, precision, scale, path));
      const range = [min, max].map(integerLiteral);
      return putLong(wire.call("decimalToCount", value, scale, ...range, path));
    }
  }
}

/** Splits a count so that the fraction is never negative, as `Instant` does. */
function secondAndFraction(count: bigint, units: bigint): bigint[] {
  const fraction = ((count % units) + units) % units;
  return [(count - fraction) / units, fraction];
}

function writeComp3(wire: WireClass, type: DecimalType, place: Place, value: string): string {
  const { precision, scale } = type;
  const field = ["buffer", place.at, precision];
  return precision > LONG_DIGITS
    ? wire.call("putBigComp3", ...field, scale, value, place.path)
    : wire.call(
        "putComp3",
        ...field,
        wire.call("fromDecimal", value, precision, scale, place.path),
      );
}

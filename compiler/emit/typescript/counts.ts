// Decimals, dates and timestamps: an expression that reads one, and a statement that writes one.
import {
  type BigRange,
  bigRangeOf,
  type CountedType,
  countRangeOf,
  isFineTime,
  storageOf,
  unitOf,
} from "../../../runtime/layout/counts.js";
import type { DecimalType, TimestampType } from "../../../runtime/layout/layout.js";
import { isLittle } from "../../../runtime/layout/shape.js";
import { at, type Cursor, quote } from "./context.js";
import { getBigInteger, getInteger, setBigInteger, setInteger } from "./integers.js";

export const bigLiterals = ([min, max]: BigRange): string => `${min}n, ${max}n`;

const unitMs = (type: TimestampType): number => (unitOf(type) === "s" ? 1000 : 1);

/** Gives the last arguments of `readDecimal` and `writeDecimal`. */
function storageArguments({ stored }: DecimalType): string {
  return typeof stored === "object" ? `, ${stored.bits / 8}, ${stored.signed}` : "";
}

export function readCounted(type: CountedType, cursor: Cursor, path: string): string {
  const little = isLittle(type);
  const place = `${cursor.view}, ${at(cursor)}`;
  switch (type.kind) {
    case "decimal": {
      const digits = `${place}, ${type.precision}, ${type.scale}`;
      if (type.stored === "comp3") return `$.readComp3(${digits}, ${quote(path)})`;
      return `$.readDecimal(${digits}, ${little}, ${quote(path)}${storageArguments(type)})`;
    }
    case "date":
      return `$.dateText(${getInteger(storageOf(type), little, cursor)}, ${quote(path)})`;
    case "timestamp": {
      const storage = storageOf(type);
      if (!type.unit && !type.stored) return `$.readTimestamp(${place}, ${little}, ${quote(path)})`;
      if (!isFineTime(type))
        return `$.timeOfCount(${getInteger(storage, little, cursor)}, ${unitMs(type)}, ${quote(path)})`;
      const [count, range] = [
        getBigInteger(storage, little, cursor),
        bigLiterals(countRangeOf(type)),
      ];
      return range === bigLiterals(bigRangeOf(storage))
        ? count
        : `$.fineTime(${count}, ${range}, ${quote(path)})`;
    }
  }
}

export function writeCounted(
  type: CountedType,
  cursor: Cursor,
  value: string,
  path: string,
): string {
  const little = isLittle(type);
  const checked = `${value}, ${quote(path)}`;
  const range = countRangeOf(type);
  const within = `${range.join(", ")}, ${quote(path)}`;
  switch (type.kind) {
    case "decimal": {
      const digits = `${cursor.view}, ${at(cursor)}, ${type.precision}, ${type.scale}`;
      if (type.stored === "comp3") return `$.writeComp3(${digits}, ${checked});`;
      return `$.writeDecimal(${digits}, ${little}, ${checked}${storageArguments(type)});`;
    }
    case "date":
      return setInteger(
        storageOf(type),
        little,
        cursor,
        type.stored ? `$.dateCount(${value}, ${within})` : `$.date(${checked})`,
      );
    case "timestamp": {
      const storage = storageOf(type);
      if (isFineTime(type)) {
        const isWholeI64 = !type.stored && bigLiterals(range) === bigLiterals(bigRangeOf(storage));
        const count = isWholeI64
          ? `$.i64(${checked})`
          : `$.bigint(${value}, ${bigLiterals(range)}, ${quote(path)})`;
        return setBigInteger(storage, little, cursor, count);
      }
      const count =
        type.unit || type.stored
          ? `$.timeCount(${value}, ${unitMs(type)}, ${within})`
          : `$.timestamp(${checked})`;
      return setInteger(storage, little, cursor, count);
    }
  }
}

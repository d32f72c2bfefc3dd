// This module adds decoded values to a column. It takes every type, and what stored-values.ts leaves.
import {
  badValue,
  bigRangeOf,
  date,
  type EnumLink,
  fineTimeText,
  isFineTime,
  type ScalarType,
  TIME_PLACES,
} from "../../../../runtime/internal/values.js";
import type { Column, ColumnBuffer } from "./column.js";

/** Adds the bytes of one value, as the codec decodes it. */
export type AddDecoded = (value: unknown) => void;

/** `path` names the field if Parquet cannot hold its value. */
export function decodedAdder(
  shape: ScalarType | EnumLink,
  column: Column,
  path: string,
): AddDecoded {
  const { values } = column;
  switch (shape.kind) {
    case "bool":
    case "bit":
      return (value) => values.addByte(value ? 1 : 0);
    case "integer":
      if (shape.bits <= 32) return (value) => values.addInt32(value as number);
      if (shape.bits <= 64) return (value) => addInteger(column, BigInt(value as number | bigint));
      return (value) => addText(values, String(value));
    case "float":
      return (value) => {
        const at = values.extend(column.valueSize!);
        if (shape.bits === 64) values.view.setFloat64(at, value as number, true);
        else values.view.setFloat32(at, value as number, true);
      };
    case "decimal":
      // A decoded decimal has exactly `scale` places, so its digits are its unscaled value.
      return (text) => addInteger(column, BigInt((text as string).replace(".", "")));
    case "string":
    case "tailString":
    case "enum":
      return (value) => addText(values, String(value));
    case "bytes":
    case "tailBytes":
      return (value) => values.addByteArray(value as Uint8Array);
    case "uuid":
      if (column.valueSize === undefined) return (text) => addText(values, text as string);
      return (text) => {
        const at = values.extend(16);
        values.bytes.set(Buffer.from((text as string).replaceAll("-", ""), "hex"), at);
      };
    case "date":
      return (text) => values.addInt32(date(text, path));
    case "timestamp":
      return isFineTime(shape)
        ? (count) => addInteger(column, checkFineTime(count as bigint, path))
        : (time) => addInteger(column, BigInt((time as Date).getTime()));
  }
}

/** Adds a string in UTF-8. */
export function addText(values: ColumnBuffer, text: string): void {
  const start = values.extend(4 + text.length);
  const { bytes } = values;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) {
      values.length = start;
      return values.addByteArray(Buffer.from(text));
    }
    bytes[start + 4 + i] = unit;
  }
  values.view.setInt32(start, text.length, true);
}

/** Only a decimal has 16 bytes, and Parquet stores those with the most significant first. */
function addInteger({ values, valueSize }: Column, integer: bigint): void {
  if (valueSize === 4) return values.addInt32(Number(integer));
  const at = values.extend(valueSize!);
  if (valueSize === 8) return values.view.setBigInt64(at, integer, true);
  values.view.setBigInt64(at, integer >> 64n);
  values.view.setBigInt64(at + 8, integer);
}

/** In nanoseconds, `@stored(u64)` and 128 bits reach times that 64 signed bits would wrap round. */
function checkFineTime(count: bigint, path: string): bigint {
  if (BigInt.asIntN(64, count) === count) return count;
  const spell = (time: bigint): string => fineTimeText(time, TIME_PLACES.ns);
  const range = bigRangeOf({ bits: 64, signed: true }).map(spell).join(" to ");
  return badValue(spell(count), `a time that Parquet's nanoseconds hold, from ${range}`, path);
}

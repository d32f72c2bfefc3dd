// This module gives the Parquet types of the types that hold no others.
import type { ParquetWriter } from "hyparquet-writer";
import {
  badValue,
  bigRangeOf,
  date,
  type DecimalType,
  type EnumLink,
  fineTimeText,
  type FloatBits,
  type ScalarType,
  TIME_PLACES,
  type TimeUnit,
  unitOf,
  type Width,
} from "../../../../runtime/internal/values.js";

export type SchemaElement = ParquetWriter["schema"][number];

/** Turns a decoded value that is not null into what the writer takes. */
export type Convert = (value: unknown) => unknown;

export interface ParquetType {
  readonly element: Omit<SchemaElement, "name">;
  readonly convert?: Convert;
}

// Annotations are given in their old and their new form, as some engines know only one.
export const TEXT: ParquetType = {
  element: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
};

const FLOAT_TYPES: Readonly<Record<FloatBits, "FLOAT" | "DOUBLE">> = {
  16: "FLOAT",
  32: "FLOAT",
  64: "DOUBLE",
};

export function parquetType(shape: ScalarType | EnumLink): ParquetType {
  switch (shape.kind) {
    case "bool":
    case "bit":
      return { element: { type: "BOOLEAN" } };
    case "integer":
      // Parquet has no wider integer, and engines stop at decimals of 38 digits.
      return shape.bits > 64 ? { ...TEXT, convert: String } : integerType(shape);
    case "float":
      return { element: { type: FLOAT_TYPES[shape.bits] } };
    case "decimal":
      return decimalType(shape);
    case "string":
    case "tailString":
      return TEXT;
    case "enum":
      // An open enum's unnamed member is its number, in digits.
      return { ...TEXT, convert: String };
    case "bytes":
    case "tailBytes":
      return { element: { type: "BYTE_ARRAY" } };
    case "uuid":
      return {
        element: { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16, logical_type: { type: "UUID" } },
      };
    case "date":
      return {
        element: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
        convert: (text) => date(text, ""),
      };
    case "timestamp":
      return timestampType(unitOf(shape));
  }
}

/** Parquet has no unit of seconds, and no old annotation for nanoseconds. */
function timestampType(unit: TimeUnit): ParquetType {
  const inUnit = (unit: "MILLIS" | "MICROS" | "NANOS"): ParquetType["element"] => ({
    type: "INT64",
    ...(unit !== "NANOS" && { converted_type: `TIMESTAMP_${unit}` as const }),
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit },
  });
  switch (unit) {
    case "s":
    case "ms":
      return { element: inUnit("MILLIS"), convert: (time) => BigInt((time as Date).getTime()) };
    case "us":
      return { element: inUnit("MICROS") };
    case "ns":
      return { element: inUnit("NANOS"), convert: (time) => checkNanoseconds(time as bigint) };
  }
}

/** `@stored(u64)` and 128 bits reach times that the writer would wrap round. */
function checkNanoseconds(count: bigint): bigint {
  if (BigInt.asIntN(64, count) === count) return count;
  const spell = (time: bigint): string => fineTimeText(time, TIME_PLACES.ns);
  const range = bigRangeOf({ bits: 64, signed: true }).map(spell).join(" to ");
  return badValue(spell(count), `a time that Parquet's nanoseconds hold, from ${range}`, "");
}

function integerType({ bits, signed }: Width): ParquetType {
  const bitWidth = ([8, 16, 32] as const).find((width) => bits <= width) ?? 64;
  // Integers get only the old annotation: the writer encodes the new one's width in a way that
  // DuckDB refuses.
  const element = {
    type: bitWidth === 64 ? "INT64" : "INT32",
    converted_type: `${signed ? "INT" : "UINT"}_${bitWidth}`,
  } as const;
  if (bitWidth < 64) return { element };
  return { element, convert: (value) => BigInt(value as number | bigint) };
}

function decimalType({ precision, scale }: DecimalType): ParquetType {
  const storage: ParquetType["element"] =
    precision > 18
      ? { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16 }
      : { type: precision > 9 ? "INT64" : "INT32" };
  const logical_type = { type: "DECIMAL", precision, scale } as const;
  return {
    element: { ...storage, converted_type: "DECIMAL", precision, scale, logical_type },
    // A decoded decimal has exactly `scale` places, so its digits are its unscaled value.
    convert: (text) => BigInt((text as string).replace(".", "")),
  };
}

// This module gives the Parquet types of the types that hold no others.
import type { ParquetWriter } from "hyparquet-writer";
import {
  date,
  type DecimalType,
  type EnumLink,
  type FloatBits,
  type ScalarType,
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

const FLOAT_TYPES: Readonly<Record<FloatBits, "FLOAT" | "DOUBLE">> = { 32: "FLOAT", 64: "DOUBLE" };

export function parquetType(shape: ScalarType | EnumLink): ParquetType {
  switch (shape.kind) {
    case "bool":
    case "bit":
      return { element: { type: "BOOLEAN" } };
    case "integer":
      return integerType(shape);
    case "float":
      return { element: { type: FLOAT_TYPES[shape.bits] } };
    case "decimal":
      return decimalType(shape);
    case "string":
      return TEXT;
    case "enum":
      // An open enum's unnamed member is its number, in digits.
      return { ...TEXT, convert: String };
    case "bytes":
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
      return {
        element: {
          type: "INT64",
          converted_type: "TIMESTAMP_MILLIS",
          logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MILLIS" },
        },
        convert: (time) => BigInt((time as Date).getTime()),
      };
  }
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
  const type = precision > 9 ? "INT64" : "INT32";
  const logical_type = { type: "DECIMAL", precision, scale } as const;
  return {
    element: { type, converted_type: "DECIMAL", precision, scale, logical_type },
    // A decoded decimal has exactly `scale` places, so its digits are its unscaled value.
    convert: (text) => BigInt((text as string).replace(".", "")),
  };
}

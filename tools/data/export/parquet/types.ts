// This module gives the Parquet types of the types that hold no others.
import type { ParquetWriter } from "hyparquet-writer";
import {
  type DecimalType,
  type EnumLink,
  type FloatBits,
  type ScalarType,
  type TimeUnit,
  unitOf,
  type Width,
} from "../../../../runtime/internal/values.js";
import type { ExportOptions } from "../options.js";

/** One node of a Parquet schema. */
export type SchemaElement = ParquetWriter["schema"][number];

/** What a column's schema element says of its values. */
export type ParquetType = Omit<SchemaElement, "name"> & Required<Pick<SchemaElement, "type">>;

// Annotations are given in their old and their new form, as some engines know only one.
export const TEXT: ParquetType = {
  type: "BYTE_ARRAY",
  converted_type: "UTF8",
  logical_type: { type: "STRING" },
};

const FLOAT_TYPES: Readonly<Record<FloatBits, "FLOAT" | "DOUBLE">> = {
  16: "FLOAT",
  32: "FLOAT",
  64: "DOUBLE",
};

/** Gives the type of the column that holds a scalar or an enum. */
export function parquetType(shape: ScalarType | EnumLink, { uuid }: ExportOptions): ParquetType {
  switch (shape.kind) {
    case "bool":
    case "bit":
      return { type: "BOOLEAN" };
    case "integer":
      // Parquet has no wider integer, and engines stop at decimals of 38 digits.
      return shape.bits > 64 ? TEXT : integerType(shape);
    case "float":
      return { type: FLOAT_TYPES[shape.bits] };
    case "decimal":
      return decimalType(shape);
    case "string":
    case "tailString":
      return TEXT;
    case "enum":
      // An open enum's unnamed member is its number, in digits.
      return TEXT;
    case "bytes":
    case "tailBytes":
      return { type: "BYTE_ARRAY" };
    case "uuid":
      return uuid === "string"
        ? TEXT
        : { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16, logical_type: { type: "UUID" } };
    case "date":
      return { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    case "timestamp":
      return timestampType(unitOf(shape));
  }
}

/** Parquet has no unit of seconds. */
const TIME_UNITS = { s: "MILLIS", ms: "MILLIS", us: "MICROS", ns: "NANOS" } as const;

function timestampType(storedUnit: TimeUnit): ParquetType {
  const unit = TIME_UNITS[storedUnit];
  return {
    type: "INT64",
    // Nanoseconds have no old annotation.
    ...(unit !== "NANOS" && { converted_type: `TIMESTAMP_${unit}` as const }),
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit },
  };
}

function integerType({ bits, signed }: Width): ParquetType {
  const bitWidth = ([8, 16, 32] as const).find((width) => bits <= width) ?? 64;
  // Integers get only the old annotation: the library encodes the new one's width in a way that
  // DuckDB refuses.
  return {
    type: bitWidth === 64 ? "INT64" : "INT32",
    converted_type: `${signed ? "INT" : "UINT"}_${bitWidth}`,
  };
}

function decimalType({ precision, scale }: DecimalType): ParquetType {
  const storage: ParquetType =
    precision > 18
      ? { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16 }
      : { type: precision > 9 ? "INT64" : "INT32" };
  const logical_type = { type: "DECIMAL", precision, scale } as const;
  return { ...storage, converted_type: "DECIMAL", precision, scale, logical_type };
}

/** Gives the bytes that each value takes in a column, or undefined if its length precedes it. */
export function valueSize({ type, type_length }: ParquetType): number | undefined {
  switch (type) {
    case "BOOLEAN":
      return 1;
    case "INT32":
    case "FLOAT":
      return 4;
    case "INT64":
    case "DOUBLE":
      return 8;
    default:
      return type_length;
  }
}

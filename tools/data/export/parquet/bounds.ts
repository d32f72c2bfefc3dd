// This module finds a column's least and greatest values, by which an engine skips row groups.
import type { Column, ColumnBuffer } from "./column.js";
import type { ParquetType } from "./types.js";

/** The library shortens bounds, but has to keep a greatest value whole if it cannot round it up. */
const LONGEST_BOUND_BYTES = 16 * 1024;

type Bound = boolean | number | bigint | Uint8Array;

/** The part of a column's statistics that its values give. */
export interface Bounds {
  readonly min_value: Bound;
  readonly max_value: Bound;
}

/** The order of a type's values. Both functions take the offsets of values in the plain encoding. */
interface Order {
  isLess(this: void, view: DataView, a: number, b: number): boolean;
  read(this: void, view: DataView, at: number): Bound;
}

/** Gives the bounds of `values`, which are the column's own or its distinct ones, if they have any. */
export function boundsOf({ type, valueSize }: Column, values: ColumnBuffer): Bounds | undefined {
  const { view, length } = values;
  if (length === 0) return undefined;
  const isFloat = type.type === "FLOAT" || type.type === "DOUBLE";
  // Bounds leave NaN out, and DuckDB answers filters from them as if there were none.
  if (isFloat && holdsNaN(view, length, valueSize!)) return undefined;
  const { isLess, read } = orderOf(type);
  let [least, greatest] = [0, 0];
  for (let at = 0; at < length; at += valueSize ?? 4 + view.getInt32(at, true)) {
    if (isLess(view, greatest, at)) greatest = at;
    else if (isLess(view, at, least)) least = at;
  }
  const [min, max] = [read(view, least), read(view, greatest)];
  if (max instanceof Uint8Array && max.length > LONGEST_BOUND_BYTES) return undefined;
  // Parquet asks that a bound of zero takes in both zeros.
  return { min_value: isFloat && min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
}

function holdsNaN(view: DataView, length: number, size: number): boolean {
  for (let at = 0; at < length; at += size) {
    if (Number.isNaN(size === 4 ? view.getFloat32(at, true) : view.getFloat64(at, true)))
      return true;
  }
  return false;
}

function orderOf({ type, converted_type }: ParquetType): Order {
  const isUnsigned = converted_type?.startsWith("UINT");
  switch (type) {
    case "BOOLEAN":
      return {
        isLess: (view, a, b) => view.getUint8(a) < view.getUint8(b),
        read: (view, at) => view.getUint8(at) !== 0,
      };
    case "INT32": {
      const signFlip = isUnsigned ? 1 << 31 : 0;
      return {
        isLess: (view, a, b) =>
          (view.getInt32(a, true) ^ signFlip) < (view.getInt32(b, true) ^ signFlip),
        // The library takes a decimal's bigint as its unscaled value, but would scale a number.
        read: (view, at) =>
          (converted_type === "DECIMAL" ? BigInt : Number)(view.getInt32(at, true)),
      };
    }
    case "INT64": {
      const signFlip = isUnsigned ? 1 << 31 : 0;
      return {
        isLess(view, a, b) {
          const highA = view.getInt32(a + 4, true) ^ signFlip;
          const highB = view.getInt32(b + 4, true) ^ signFlip;
          return highA === highB
            ? view.getUint32(a, true) < view.getUint32(b, true)
            : highA < highB;
        },
        read: (view, at) => view.getBigInt64(at, true),
      };
    }
    case "FLOAT":
      return {
        isLess: (view, a, b) => view.getFloat32(a, true) < view.getFloat32(b, true),
        read: (view, at) => view.getFloat32(at, true),
      };
    case "DOUBLE":
      return {
        isLess: (view, a, b) => view.getFloat64(a, true) < view.getFloat64(b, true),
        read: (view, at) => view.getFloat64(at, true),
      };
    case "BYTE_ARRAY":
      return {
        isLess(view, a, b) {
          const lengthA = view.getInt32(a, true);
          const lengthB = view.getInt32(b, true);
          return (
            (compareBytes(view, a + 4, b + 4, Math.min(lengthA, lengthB)) || lengthA - lengthB) < 0
          );
        },
        read: (view, at) => new Uint8Array(view.buffer, at + 4, view.getInt32(at, true)),
      };
    default:
      return converted_type === "DECIMAL" ? LONG_DECIMALS : UUIDS;
  }
}

const LONG_DECIMALS: Order = {
  isLess: (view, a, b) => (view.getInt8(a) - view.getInt8(b) || compareBytes(view, a, b, 16)) < 0,
  read: (view, at) => (view.getBigInt64(at) << 64n) | view.getBigUint64(at + 8),
};

const UUIDS: Order = {
  isLess: (view, a, b) => compareBytes(view, a, b, 16) < 0,
  read: (view, at) => new Uint8Array(view.buffer, at, 16),
};

function compareBytes(view: DataView, a: number, b: number, length: number): number {
  for (let i = 0; i < length; i++) {
    const difference = view.getUint8(a + i) - view.getUint8(b + i);
    if (difference !== 0) return difference;
  }
  return 0;
}

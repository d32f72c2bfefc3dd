// Reading parts of records: views, columns and search. They see today's layout, whatever is stored.
import type { Codec } from "../codec.js";
import { FixrecError } from "../errors.js";
import { numericColumn, type ReadField, searchKey } from "../file/fields.js";
import { type ReadRecord, recordReader } from "../file/reading.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import type { TypedArray } from "../layout/typed-arrays.js";
import type { ConversionOptions } from "../version/options.js";
import { copy } from "../version/steps.js";
import type { Cursor } from "./cursor.js";

type BigintArray = BigInt64Array<ArrayBuffer> | BigUint64Array<ArrayBuffer>;
/** The array that `column` gives. A plain string may be a decimal, whose counts can be bigints. */
export type Column<Value> = string extends Value
  ? TypedArray<ArrayBuffer>
  : Value extends bigint
    ? BigintArray
    : Exclude<TypedArray<ArrayBuffer>, BigintArray>;

/** Runs `read` on the record at an index, converted to `layout` if the file has another. */
function atIndex<T>(
  cursor: Cursor,
  layout: Layout,
  read: ReadField<T>,
  options: ConversionOptions,
): (index: number) => T {
  const readRecord = recordReader(cursor.store.layout, layout, read, options);
  return (index) => {
    const at = cursor.seek(index);
    return readRecord(cursor.view, at, index);
  };
}

/**
 * Makes the reader for `views`. Its view lies on a copy of the record, so that a stray write cannot
 * reach the file or the cache.
 */
export function viewMaker<View>(
  { View, layout, size, name }: Codec<unknown, View>,
  options: ConversionOptions,
): (stored: Layout) => ReadRecord<View> {
  if (!View)
    throw new FixrecError(
      "invalid-value",
      `${name} has no view class: only generated records have one`,
    );
  const bytes = new Uint8Array(size);
  const [target, view] = [new DataView(bytes.buffer), new View(bytes)];
  return (stored) =>
    recordReader(
      stored,
      layout,
      (source, at) => {
        copy(source, at, target, 0, size);
        return view;
      },
      options,
    );
}

export function readColumn(
  cursor: Cursor,
  layout: Layout,
  field: string,
  start: number,
  end: number,
  options: ConversionOptions,
): TypedArray<ArrayBuffer> {
  const { ArrayClass, read, plainField } = numericColumn(rootOf(layout), field);
  const column = new ArrayClass(end - start);
  if (plainField && cursor.store.layout.fingerprint === layout.fingerprint) {
    const [target, size] = [new DataView(column.buffer), column.BYTES_PER_ELEMENT];
    for (let index = start; index < end;) {
      const at = cursor.seek(index) + plainField.offset;
      const count = Math.min(cursor.verifiedEnd, end) - index;
      gather(cursor.view, at, cursor.store.stride, target, (index - start) * size, size, count);
      index += count;
    }
    return column;
  }
  const valueAt = atIndex(cursor, layout, read, options);
  for (let i = 0; i < column.length; i++) column[i] = valueAt(start + i);
  return column;
}

function gather(
  source: DataView,
  from: number,
  stride: number,
  target: DataView,
  to: number,
  size: number,
  count: number,
): void {
  if (size < 4) {
    for (let i = 0; i < count; i++) copy(source, from + i * stride, target, to + i * size, size);
    return;
  }
  // One pass for each word of the field keeps the inner loop to a load and a store.
  for (let word = 0; word < size; word += 4) {
    for (let i = 0; i < count; i++)
      target.setInt32(to + word + i * size, source.getInt32(from + word + i * stride, true), true);
  }
}

/** Finds, by binary search, the first record whose `field` is not below `key`. */
export function lowerBound(
  cursor: Cursor,
  layout: Layout,
  field: string,
  key: unknown,
  options: ConversionOptions,
): number {
  const { wanted, read } = searchKey(rootOf(layout), field, key);
  const keyAt = atIndex(cursor, layout, read, options);
  let low = 0;
  for (let high = cursor.store.count; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (keyAt(middle) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

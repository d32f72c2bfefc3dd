// Reading parts of records: views, columns and search. They see today's layout, whatever is stored.
import { TAIL_SIZE_BYTES } from "../buffer/tail.js";
import type { Codec } from "../codec.js";
import { FixrecError } from "../errors.js";
import { numericColumn, type ReadField, searchKey } from "../file/fields.js";
import { viewOn } from "../file/io.js";
import { fixedPartReader, type ReadRecord, recordReader } from "../file/reading.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { hasTail, rootHasTail } from "../layout/shape.js";
import type { TypedArray } from "../layout/typed-arrays.js";
import { match } from "../version/match.js";
import type { ConversionOptions } from "../version/options.js";
import { convertingReader } from "../version/plan.js";
import { copy } from "../version/steps.js";
import type { Cursor } from "./cursor.js";

const FIRST_VIEW_TAIL_BYTES = 64 * 1024;

type BigintArray = BigInt64Array<ArrayBuffer> | BigUint64Array<ArrayBuffer>;
/** The array that `column` gives. A plain string may be a decimal, whose counts can be bigints. */
export type Column<Value> = string extends Value
  ? TypedArray<ArrayBuffer>
  : Value extends bigint
    ? BigintArray
    : Exclude<TypedArray<ArrayBuffer>, BigintArray>;

/** Makes `read` work on the stored slots alone. Gives undefined if the field is stored in a tail. */
function withoutTails<T>(
  stored: Layout,
  known: Layout,
  field: string,
  read: ReadField<T>,
  options: ConversionOptions,
): ReadField<T> | undefined {
  if (stored.fingerprint === known.fingerprint) return read;
  const [from, to] = [rootOf(stored), rootOf(known)];
  if (from.kind !== "record" || to.kind !== "record" || !(rootHasTail(from) || rootHasTail(to)))
    return convertingReader(from, to, read, options);
  const sources = match(from.fields, to.fields).pairs.flatMap(([source, { name }]) =>
    name === field ? [source] : [],
  );
  if (sources.some(({ type }) => hasTail(type))) return undefined;
  const targets = to.fields.filter(({ name }) => name === field);
  return convertingReader({ ...from, fields: sources }, { ...to, fields: targets }, read, options);
}

/** Runs `read` on a field of the record at an index, converted to `layout` if the file has another. */
function atIndex<T>(
  cursor: Cursor,
  layout: Layout,
  field: string,
  read: ReadField<T>,
  options: ConversionOptions,
): (index: number) => T {
  const stored = cursor.store.layout;
  const readSlot = withoutTails(stored, layout, field, read, options);
  const readRecord = readSlot
    ? fixedPartReader(readSlot)
    : recordReader(stored, layout, read, options);
  return (index) => {
    const at = cursor.seek(index);
    return readRecord(cursor.view, at, index, readSlot ? undefined : cursor.tailAt(at, index));
  };
}

/** Gives a reader that copies each whole value to a view. A larger value may need a new view. */
function wholeValueShower<View>(
  View: new (bytes: Uint8Array) => View,
  size: number,
): Codec<View>["$read"] {
  const start = size + TAIL_SIZE_BYTES;
  let shown: { target: DataView; view: View } | undefined;
  return (source, at, tail) => {
    const tailSize = tail!.end - tail!.start;
    if (!shown || shown.target.byteLength < start + tailSize) {
      const bytes = new Uint8Array(start + Math.max(2 * tailSize, FIRST_VIEW_TAIL_BYTES));
      shown = { target: viewOn(bytes), view: new View(bytes) };
    }
    copy(source, at, shown.target, 0, size);
    shown.target.setUint32(size, tailSize, true);
    copy(tail!.view, tail!.start, shown.target, start, tailSize);
    // A view checks each pointer when its field is read.
    tail!.next = tail!.end;
    return shown.view;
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
  if (rootHasTail(rootOf(layout))) {
    const show = wholeValueShower(View, size);
    return (stored) => recordReader(stored, layout, show, options);
  }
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
  const valueAt = atIndex(cursor, layout, field, read, options);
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
  const keyAt = atIndex(cursor, layout, field, read, options);
  let low = 0;
  for (let high = cursor.store.count; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (keyAt(middle) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

// Reading parts of records: views, columns and search. They see today's layout, whatever is stored.
import type { Codec } from "../codec.js";
import { FixrecError } from "../errors.js";
import { numericColumn, type ReadField, searchKey } from "../file/fields.js";
import { inRecord } from "../file/reading.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import type { TypedArray } from "../layout/typed-arrays.js";
import { convertingReader } from "../version/plan.js";
import { copy } from "../version/steps.js";
import type { Cursor } from "./cursor.js";

/** Runs `read` on the record at an index, converted to `layout` if the file has another. */
function atIndex<T>(cursor: Cursor, layout: Layout, read: ReadField<T>): (index: number) => T {
  const stored = cursor.store.layout;
  const converted =
    stored.fingerprint === layout.fingerprint
      ? read
      : convertingReader(rootOf(stored), rootOf(layout), read);
  return (index) => {
    const at = cursor.seek(index);
    try {
      return converted(cursor.view, at);
    } catch (error) {
      throw inRecord(error, index);
    }
  };
}

/** The view lies on a copy of the record, so that a stray write cannot reach the file or the cache. */
export function viewMaker<View>({
  View,
  layout,
  size,
  name,
}: Codec<unknown, View>): (cursor: Cursor) => (index: number) => View {
  if (!View)
    throw new FixrecError(
      "invalid-value",
      `${name} has no view class: only generated records have one`,
    );
  const bytes = new Uint8Array(size);
  const [target, view] = [new DataView(bytes.buffer), new View(bytes)];
  return (cursor) =>
    atIndex(cursor, layout, (source, at) => {
      copy(source, at, target, 0, size);
      return view;
    });
}

export function readColumn(
  cursor: Cursor,
  layout: Layout,
  field: string,
  start: number,
  end: number,
): TypedArray<ArrayBuffer> {
  const { ArrayClass, read } = numericColumn(rootOf(layout), field);
  const valueAt = atIndex(cursor, layout, read);
  const column = new ArrayClass(end - start);
  for (let i = 0; i < column.length; i++) column[i] = valueAt(start + i);
  return column;
}

export function lowerBound(cursor: Cursor, layout: Layout, field: string, key: unknown): number {
  const { wanted, read } = searchKey(rootOf(layout), field, key);
  const keyAt = atIndex(cursor, layout, read);
  let low = 0;
  for (let high = cursor.store.count; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (keyAt(middle) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

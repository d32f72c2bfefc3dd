// This module finds the distinct values of a column. It compares bytes, so −0 and each NaN stay apart.
import { copy } from "../../../../runtime/internal/values.js";
import { type Column, ColumnBuffer } from "./column.js";

/** A dictionary saves room only if each of its values is used about this many times. */
const LEAST_USES = 4;
const MAX_ENTRIES = 64 * 1024;

/** A column's values, as indexes into a list of the distinct ones. */
export interface Dictionary {
  /** The distinct values, in the plain encoding. */
  readonly entries: ColumnBuffer;
  readonly entryCount: number;
  readonly indexes: Int32Array;
}

/** Gives undefined if too few of the values repeat. */
export function dictionaryOf({ values, valueCount, valueSize }: Column): Dictionary | undefined {
  const maxEntries = Math.min(Math.floor(valueCount / LEAST_USES), MAX_ENTRIES);
  // Booleans take a bit each as it is.
  if (maxEntries === 0 || valueSize === 1) return undefined;
  const { view } = values;
  // The hash table is at most half full. A slot holds an entry's index plus 1, or 0 if it is free.
  const shift = Math.clz32(maxEntries) - 1;
  const slots = new Int32Array(2 ** (32 - shift));
  const mask = slots.length - 1;
  const firstUses = new Int32Array(maxEntries);
  const indexes = new Int32Array(valueCount);
  let entryCount = 0;
  for (let i = 0, at = 0; i < valueCount; i++) {
    const size = valueSize ?? 4 + view.getInt32(at, true);
    let slot = hashOf(view, at, size) >>> shift;
    while (slots[slot] !== 0 && !areEqual(view, firstUses[slots[slot]! - 1]!, at, size))
      slot = (slot + 1) & mask;
    if (slots[slot] === 0) {
      if (entryCount === maxEntries) return undefined;
      firstUses[entryCount] = at;
      slots[slot] = ++entryCount;
    }
    indexes[i] = slots[slot]! - 1;
    at += size;
  }
  const entries = new ColumnBuffer();
  for (const at of firstUses.subarray(0, entryCount)) {
    const size = valueSize ?? 4 + view.getInt32(at, true);
    const to = entries.extend(size);
    copy(view, at, entries.view, to, size);
  }
  return { entries, entryCount, indexes };
}

// Every value has 4 bytes or more, so both functions end with its last 4, which may overlap others.

function hashOf(view: DataView, at: number, size: number): number {
  const last = at + size - 4;
  let hash = 0;
  for (; at < last; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash ^ view.getInt32(last, true), 0x9e3779b1);
}

/** Values of different sizes differ in their first 4 bytes, which hold their length. */
function areEqual(view: DataView, a: number, b: number, size: number): boolean {
  const last = size - 4;
  for (let i = 0; i < last; i += 4) {
    if (view.getInt32(a + i, true) !== view.getInt32(b + i, true)) return false;
  }
  return view.getInt32(a + last, true) === view.getInt32(b + last, true);
}

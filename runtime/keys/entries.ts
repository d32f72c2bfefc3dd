// An index is made of entries. Each joins a key to a record's index, or takes such a pair back.
// Entries are ordered by their keys' bytes, and equal keys by the record's index.

/** A place among the entries: before the first one that is not below this key and index. */
export interface Bound {
  readonly key: Uint8Array;
  readonly index: number;
}

/** Shows one entry. Its key is the part of `bytes` from `start` up to `end`. */
export interface Entry {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  readonly index: number;
  /** Whether it takes back an older entry of the same key and index. */
  readonly isRemoval: boolean;
}

/** Gives a number below, at or above 0, as the first range sorts before, with or after the second. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  let i = aStart;
  let j = bStart;
  for (; i < aEnd && j < bEnd; i++, j++) if (a[i] !== b[j]) return a[i]! - b[j]!;
  return aEnd - i - (bEnd - j);
}

export function compareEntries(a: Entry, b: Entry): number {
  return compareBytes(a.bytes, a.start, a.end, b.bytes, b.start, b.end) || a.index - b.index;
}

export function isBelow({ bytes, start, end, index }: Entry, bound: Bound): boolean {
  return (
    (compareBytes(bytes, start, end, bound.key, 0, bound.key.length) || index - bound.index) < 0
  );
}

/** An entry's index and whether it is a removal are stored as one number, its mark. */
export function markOf(index: number, isRemoval: boolean): number {
  return 2 * index + (isRemoval ? 1 : 0);
}

export function indexOfMark(mark: number): number {
  return Math.floor(mark / 2);
}

/** Gives a copy of `array` with room for at least `length` elements. */
export function grown<A extends Uint8Array | Uint32Array | Float64Array>(
  array: A,
  length: number,
): A {
  const ArrayClass = array.constructor as new (length: number) => A;
  const larger = new ArrayClass(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** The memory that an entry of a list takes besides its key. */
export const ENTRY_OVERHEAD_BYTES = 12;

/** Holds entries in a few typed arrays, in the order in which they were added. */
export class EntryList {
  /** The keys, side by side. That of entry n lies from `starts[n]` up to `starts[n + 1]`. */
  bytes = new Uint8Array(64);
  starts = new Uint32Array(9);
  marks = new Float64Array(8);
  count = 0;

  /** The memory that the entries fill. */
  get usedBytes(): number {
    return this.starts[this.count]! + ENTRY_OVERHEAD_BYTES * this.count;
  }

  add(key: Uint8Array, length: number, mark: number): void {
    const { count } = this;
    if (count === this.marks.length) {
      this.marks = grown(this.marks, 0);
      this.starts = grown(this.starts, 0);
    }
    const start = this.starts[count]!;
    if (start + length > this.bytes.length) this.bytes = grown(this.bytes, start + length);
    const { bytes } = this;
    for (let i = 0; i < length; i++) bytes[start + i] = key[i]!;
    this.starts[count + 1] = start + length;
    this.marks[count] = mark;
    this.count = count + 1;
  }

  /** Counts the entries below `bound`. They lie in order, or else `order` lists them so. */
  countBelow({ key, index }: Bound, order?: Uint32Array): number {
    const { bytes, starts } = this;
    let low = 0;
    for (let high = order ? order.length : this.count; low < high;) {
      const middle = (low + high) >>> 1;
      const n = order ? order[middle]! : middle;
      const difference =
        compareBytes(bytes, starts[n]!, starts[n + 1]!, key, 0, key.length) ||
        indexOfMark(this.marks[n]!) - index;
      if (difference < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

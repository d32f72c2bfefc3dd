import { type Bound, EntryList, indexOfMark } from "./entries.js";
import type { EntryCursor } from "./scan.js";
import { sortEntries, type SortMemory } from "./sort-entries.js";

const FETCH_ENTRIES = 64;

/** The sorted numbers of the entries from `first` up to the next segment's. */
interface Segment {
  readonly first: number;
  readonly order: Uint32Array;
}

/**
 * The entries of one key that are in no run yet. They are sorted only when a query asks for them.
 *
 * These always hold:
 * - Each segment covers over twice the entries of the next, so there are few, even when queries and
 *   changes take turns.
 * - Neither a segment nor an entry ever changes, so a cursor shows the entries as of its making.
 */
export class MemoryEntries {
  readonly list: EntryList;
  /** Whether a query has had cursors, which it may still be using. */
  isQueried = false;
  readonly #segments: Segment[] = [];
  #sortedCount = 0;

  constructor(list = new EntryList()) {
    this.list = list;
  }

  /** Adds a cursor for each segment, from the oldest on. */
  addCursors(cursors: EntryCursor[], from: Bound | undefined, reverse: boolean): void {
    this.sort();
    for (const { order } of this.#segments)
      cursors.push(new SegmentCursor(this.list, order, from, reverse));
  }

  /** Gives an empty successor, which may take over the memory unless a query could be reading it. */
  emptied(keepsMemory: boolean): MemoryEntries {
    if (!keepsMemory || this.isQueried) return new MemoryEntries();
    this.list.count = 0;
    return new MemoryEntries(this.list);
  }

  /** Sorts the entries that are new since the last call. */
  sort(memory?: SortMemory): void {
    if (this.#sortedCount === this.list.count) return;
    const segments = this.#segments;
    const { count } = this.list;
    let first = this.#sortedCount;
    while (segments.length > 0 && first - segments.at(-1)!.first <= 2 * (count - first))
      first = segments.pop()!.first;
    segments.push({ first, order: sortEntries(this.list, first, memory) });
    this.#sortedCount = count;
  }
}

class SegmentCursor implements EntryCursor {
  readonly bytes: Uint8Array;
  start = 0;
  end = 0;
  index = 0;
  isRemoval = false;
  isDone = false;
  age = 0;
  readonly missing = undefined;
  /** Keeps the compiler from dropping the reads of `#fetchAhead`. */
  fetched = 0;
  readonly #list: EntryList;
  readonly #order: Uint32Array;
  readonly #step: number;
  #place: number;

  constructor(list: EntryList, order: Uint32Array, from: Bound | undefined, reverse: boolean) {
    this.bytes = list.bytes;
    this.#list = list;
    this.#order = order;
    this.#step = reverse ? -1 : 1;
    const below = from ? list.countBelow(from, order) : reverse ? order.length : 0;
    this.#place = reverse ? below : below - 1;
    this.advance();
  }

  advance(): void {
    const place = (this.#place += this.#step);
    this.isDone = place < 0 || place >= this.#order.length;
    if (this.isDone) return;
    if (place % FETCH_ENTRIES === 0 && this.#step > 0) this.#fetchAhead(place);
    const { starts, marks } = this.#list;
    const n = this.#order[place]!;
    this.start = starts[n]! | 0;
    this.end = starts[n + 1]! | 0;
    this.index = indexOfMark(marks[n]!);
    this.isRemoval = marks[n] !== 2 * this.index;
  }

  /** The next entries are scattered in memory. Touched in one loop, they arrive together. */
  #fetchAhead(place: number): void {
    const { bytes, starts, marks } = this.#list;
    const order = this.#order;
    let sum = 0;
    for (let i = Math.min(place + FETCH_ENTRIES, order.length) - 1; i >= place; i--) {
      const n = order[i]!;
      sum ^= bytes[starts[n]!]! ^ bytes[starts[n + 1]! - 1]! ^ marks[n]!;
    }
    this.fetched = sum;
  }
}

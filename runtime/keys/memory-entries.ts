import { type Bound, EntryList, indexOfMark } from "./entries.js";
import type { EntryCursor } from "./scan.js";
import { sortEntries } from "./sort-entries.js";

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
  readonly #segments: Segment[] = [];
  #sortedCount = 0;
  isQueried = false;

  constructor(list = new EntryList()) {
    this.list = list;
  }

  /** Adds a cursor for each segment, from the oldest on. */
  addCursors(cursors: EntryCursor[], from: Bound | undefined, reverse: boolean): void {
    if (this.#sortedCount < this.list.count) this.#sortNewEntries();
    for (const { order } of this.#segments)
      cursors.push(new SegmentCursor(this.list, order, from, reverse));
  }

  /** Gives an empty successor, which may take over the memory unless a query could be reading it. */
  emptied(keepsMemory: boolean): MemoryEntries {
    if (!keepsMemory || this.isQueried) return new MemoryEntries();
    this.list.count = 0;
    return new MemoryEntries(this.list);
  }

  #sortNewEntries(): void {
    const segments = this.#segments;
    const { count } = this.list;
    let first = this.#sortedCount;
    while (segments.length > 0 && first - segments.at(-1)!.first <= 2 * (count - first))
      first = segments.pop()!.first;
    segments.push({ first, order: sortEntries(this.list, first) });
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
    const { starts, marks } = this.#list;
    const n = this.#order[place]!;
    this.start = starts[n]! | 0;
    this.end = starts[n + 1]! | 0;
    this.index = indexOfMark(marks[n]!);
    this.isRemoval = marks[n] !== 2 * this.index;
  }
}

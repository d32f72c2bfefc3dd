// A journal holds the records that `set` has replaced. It is in the writer's memory until a commit,
// and then in the file, until its records have been copied to their slots.
import { crc32 } from "../buffer/crc32.js";
import { getInteger, setInteger } from "../buffer/integers.js";
import { invariant } from "../invariant.js";
import type { Header } from "./header.js";
import { type Io, readAt, viewOn } from "./io.js";
import { endOf } from "./slot-map.js";

const INDEX_BYTES = 8;

/**
 * Holds new values for records, in slots of the same form as those in the file.
 *
 * These always hold:
 * - An index has at most one entry.
 * - The nth entry's slot is at `n * stride` in `bytes`, so `encode` can store the slots as they
 *   lie.
 * - `view` covers `bytes`. `put` may replace both, so a reader takes them afresh for each record.
 */
export class Journal {
  /** Maps a record's index to the offset of its slot in `bytes`. */
  readonly offsets = new Map<number, number>();
  bytes: Uint8Array;
  view: DataView;
  readonly #stride: number;

  constructor(stride: number, bytes: Uint8Array = new Uint8Array(0)) {
    this.#stride = stride;
    this.bytes = bytes;
    this.view = viewOn(bytes);
  }

  /** Adds or replaces the entry for `index`. If `fill` throws, an earlier entry stays as it was. */
  put(index: number, fill: (view: DataView, at: number) => void): void {
    const end = this.offsets.size * this.#stride;
    if (end + this.#stride > this.bytes.length) {
      const larger = new Uint8Array(2 * end + this.#stride);
      larger.set(this.bytes);
      this.bytes = larger;
      this.view = viewOn(larger);
    }
    fill(this.view, end);
    const offset = this.offsets.get(index);
    if (offset === undefined) this.offsets.set(index, end);
    else this.bytes.copyWithin(offset, end, end + this.#stride);
  }

  /** Gives a new journal with the entries whose index is below `count`. */
  below(count: number): Journal {
    const kept = new Journal(this.#stride);
    for (const [index, offset] of this.offsets) {
      if (index < count)
        kept.put(index, (_, at) =>
          kept.bytes.set(this.bytes.subarray(offset, offset + this.#stride), at),
        );
    }
    return kept;
  }

  /**
   * Gives the parts to write one after another, and the header's fields for them. The list of
   * indexes is stored twice, because without it no record of the file could be trusted.
   */
  encode(): { parts: Uint8Array[]; journalCount: number; journalChecksum: number } {
    const journalCount = this.offsets.size;
    invariant(journalCount * this.#stride <= this.bytes.length, "each journal entry has a slot");
    const indexes = new Uint8Array(journalCount * INDEX_BYTES);
    const view = viewOn(indexes);
    [...this.offsets.keys()].forEach((index, i) =>
      setInteger(view, i * INDEX_BYTES, INDEX_BYTES, index, true),
    );
    const parts = [indexes, indexes, this.bytes.subarray(0, journalCount * this.#stride)];
    return { parts, journalCount, journalChecksum: crc32(indexes) };
  }

  /** Gives the slots in the order of their indexes, with neighbours joined to save writes. */
  runs(): { index: number; bytes: Uint8Array }[] {
    const runs: { index: number; offset: number; size: number }[] = [];
    for (const index of Float64Array.from(this.offsets.keys()).sort()) {
      const [offset, last] = [this.offsets.get(index)!, runs.at(-1)];
      if (
        last &&
        last.offset + last.size === offset &&
        last.index + last.size / this.#stride === index
      )
        last.size += this.#stride;
      else runs.push({ index, offset, size: this.#stride });
    }
    return runs.map(({ index, offset, size }) => ({
      index,
      bytes: this.bytes.subarray(offset, offset + size),
    }));
  }
}

/** Reads a commit's journal. Gives undefined if it is damaged, or a writer has since removed it. */
export function* readJournal(header: Header): Io<Journal | undefined> {
  const { journalCount, journalChecksum, count, stride } = header;
  if (journalCount === 0) return new Journal(stride);
  const [position, listBytes] = [endOf(header), journalCount * INDEX_BYTES];
  const size = 2 * listBytes + journalCount * stride;
  const bytes =
    position + size <= (yield { kind: "size" }) ? yield* readAt(position, size) : undefined;
  const list = [0, listBytes]
    .map((at) => bytes?.subarray(at, at + listBytes))
    .find((copy) => copy && crc32(copy) === journalChecksum);
  if (!bytes || !list) return undefined;
  const journal = new Journal(stride, bytes.subarray(2 * listBytes));
  const view = viewOn(list);
  for (let i = 0; i < journalCount; i++) {
    const index = getInteger(view, i * INDEX_BYTES, INDEX_BYTES, false, true);
    if (index >= count || journal.offsets.has(index)) return undefined;
    journal.offsets.set(index, i * stride);
  }
  return journal;
}

import type { Crc32 } from "../buffer/crc32.js";
import type { Key } from "../codec.js";
import { isFixrecError } from "../errors.js";
import { type Io, viewOn } from "../file/io.js";
import { inRecord, recordsPerBlock } from "../file/reading.js";
import type { RecordStore } from "../file/store.js";
import { TailWindow } from "../file/tail-window.js";
import type { Layout } from "../layout/layout.js";
import { type EncodeKey, keyEncoder, keyNeedsTail } from "./encode-key.js";
import { type Bound, markOf } from "./entries.js";
import type { StoredIndex } from "./index-section.js";
import { KeyBytes } from "./key-bytes.js";
import { MemoryEntries } from "./memory-entries.js";
import { NodeCache, type ReadBytes, type Run } from "./node-cache.js";
import { RunCursor } from "./run-cursor.js";
import { type EntryCursor, Scan } from "./scan.js";

const BLOCK_BYTES = 256 * 1024;

function* readFile(position: number, into: Uint8Array): Io<number> {
  return yield { kind: "read", position, into };
}

/**
 * The entries of all keys of a file: its runs, and in memory those of the few records after them.
 *
 * These always hold:
 * - Once prepared, each record has a live entry for each key, or else is listed in `unreadable`.
 * - An entry may be out of date, so whoever finds one holds it against its record.
 */
export class KeyIndex {
  readonly keys: readonly Key[];
  /** Set if the keys' definitions or the list of runs are lost. */
  readonly damage: Error | undefined;
  readonly encoders: readonly EncodeKey[];
  /** For each key, whether it has a field in the tail. */
  readonly needsTail: readonly boolean[];
  readonly cache: NodeCache;
  /** The index as it was last written to the file. */
  stored: StoredIndex;
  /** Changes when a rollback has made the scans that are under way unusable. */
  revision = 0;
  /** For each key, its runs from the oldest on. */
  protected runs: readonly (readonly Run[])[];
  /** For each key, the entries that are newer than its runs. Undefined until `prepare`. */
  protected memory: readonly MemoryEntries[] | undefined;
  /** The records after the runs whose keys are lost, each with its error. */
  protected unreadable = new Map<number, unknown>();

  constructor(stored: StoredIndex, layout: Layout, crc32: Crc32, read: ReadBytes = readFile) {
    this.stored = stored;
    this.keys = stored.keys;
    this.damage = stored.damage;
    this.encoders = stored.keys.map((key) => keyEncoder(layout, key));
    this.needsTail = stored.keys.map((key) => keyNeedsTail(layout, key));
    this.cache = new NodeCache(read, crc32);
    this.runs = stored.runs.map((places) =>
      places.map((place) => ({ place, root: undefined, filter: undefined })),
    );
  }

  get isPrepared(): boolean {
    return this.memory !== undefined;
  }

  /** Indexes the records that no run covers, up to `count`. Calls may overlap. */
  *prepare(store: RecordStore, count = store.count): Io<void> {
    if (this.damage) throw this.damage;
    if (this.memory) return;
    const memory = this.keys.map(() => new MemoryEntries());
    const unreadable = new Map<number, unknown>();
    const { stride, tails } = store;
    const window = this.needsTail.includes(true) ? new TailWindow(tails!, BLOCK_BYTES) : undefined;
    const key = new KeyBytes();
    const step = recordsPerBlock(store, BLOCK_BYTES);
    for (let first = this.stored.section.indexedCount; first < count; first += step) {
      const bytes = new Uint8Array(Math.min(step, count - first) * stride);
      const block = viewOn(bytes.subarray(0, (yield* store.read(first, bytes)) * stride));
      for (let index = first; index < Math.min(first + step, count); index++) {
        try {
          const [view, at] = yield* soundSlot(store, block, (index - first) * stride, index);
          if (window) {
            const position = tails!.references.positionAt(view, at);
            const size = tails!.references.sizeAt(view, at);
            if (!window.covers(position, size)) yield* window.load(position, size, index);
          }
          const tail = window?.tailOf(view, at, index);
          this.encoders.forEach((encode, number) => {
            encode(view, at, tail, key);
            memory[number]!.list.add(key.bytes, key.length, markOf(index, false));
          });
        } catch (error) {
          if (!isFixrecError(error)) throw error;
          unreadable.set(index, inRecord(error, index));
        }
      }
    }
    this.memory = memory;
    this.unreadable = unreadable;
  }

  /** Goes through a key's live entries from `from` up to `to`, as they are now. It needs `prepare`. */
  scan(keyNumber: number, from?: Bound, to?: Bound, reverse = false): Scan {
    this.checkIsComplete();
    this.memory![keyNumber]!.isQueried = true;
    const start = reverse ? to : from;
    return new Scan(this.cursorsOf(keyNumber, 0, start, reverse), reverse ? from : to, reverse);
  }

  /** Throws if a record's keys are lost, since any answer might then be short. */
  protected checkIsComplete(): void {
    if (this.unreadable.size > 0) throw this.unreadable.values().next().value;
  }

  /** Gives cursors for the runs from `firstRun` on and for the memory, the oldest first. */
  protected cursorsOf(
    keyNumber: number,
    firstRun: number,
    start?: Bound,
    reverse = false,
  ): EntryCursor[] {
    const runs = this.runs[keyNumber]!;
    const cursors: EntryCursor[] = [];
    for (let i = firstRun; i < runs.length; i++)
      cursors.push(new RunCursor(runs[i]!, this.cache, start, reverse));
    this.memory![keyNumber]!.addCursors(cursors, start, reverse);
    return cursors;
  }
}

/** Gives the slot of a record that belongs at `at` in `block`, once it has passed its checksum. */
function* soundSlot(
  store: RecordStore,
  block: DataView,
  at: number,
  index: number,
): Io<[DataView, number]> {
  const { journal, checksum } = store;
  const offset = journal.offsets.get(index);
  const slot: [DataView, number] = offset === undefined ? [block, at] : [journal.view, offset];
  const isSound = slot[1] < slot[0].byteLength && checksum?.verify(...slot, index) !== false;
  return isSound ? slot : [yield* store.reread(index), 0];
}

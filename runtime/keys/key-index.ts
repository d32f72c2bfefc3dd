import type { Crc32 } from "../buffer/crc32.js";
import type { Key } from "../codec.js";
import { type ReadBytes, readInto } from "../file/io.js";
import type { Layout } from "../layout/layout.js";
import { type EncodeKey, keyEncoder } from "./encode-key.js";
import type { Bound } from "./entries.js";
import type { StoredIndex } from "./index-section.js";
import { keyNeedsTail } from "./key-fields.js";
import type { MemoryEntries } from "./memory-entries.js";
import { NodeCache, type Run } from "./node-cache.js";
import { RunCursor } from "./run-cursor.js";
import { type EntryCursor, Scan } from "./scan.js";

/**
 * The entries of all keys of a file: its runs, and in memory those of the few records after them.
 *
 * These always hold:
 * - Once prepared, each record has a live entry for each key, or else is listed in `unreadable`.
 * - An entry may be out of date, so whoever finds one checks it against its record.
 */
export class KeyIndex {
  readonly keys: readonly Key[];
  /** The error for any use of the index, if its definitions or its list of runs are lost. */
  readonly damage: Error | undefined;
  readonly encoders: readonly EncodeKey[];
  /** For each key, whether it has a field in the tail. */
  readonly needsTail: readonly boolean[];
  /** Whether any key has one. */
  readonly needsAnyTail: boolean;
  readonly cache: NodeCache;
  /** The index as it was last written to the file. */
  stored: StoredIndex;
  /** A number that changes when a rollback has made the scans that are under way unusable. */
  revision = 0;
  /** For each key, its runs from the oldest on. */
  protected runs: readonly (readonly Run[])[];
  /** For each key, the entries that are newer than its runs. Undefined until `prepareIndex`. */
  protected memory: readonly MemoryEntries[] | undefined;
  /** The records after the runs whose keys are lost, each with its error. */
  protected unreadable = new Map<number, unknown>();

  constructor(stored: StoredIndex, layout: Layout, crc32: Crc32, read: ReadBytes = readInto) {
    this.stored = stored;
    this.keys = stored.keys;
    this.damage = stored.damage;
    this.encoders = stored.keys.map((key) => keyEncoder(layout, key));
    this.needsTail = stored.keys.map((key) => keyNeedsTail(layout, key));
    this.needsAnyTail = this.needsTail.includes(true);
    this.cache = new NodeCache(read, crc32);
    this.runs = stored.runs.map((places) =>
      places.map((place) => ({ place, root: undefined, filter: undefined })),
    );
  }

  get isPrepared(): boolean {
    return this.memory !== undefined;
  }

  /** Takes what `prepareIndex` has found in the records after the runs. */
  startWith(memory: readonly MemoryEntries[], unreadable: Map<number, unknown>): void {
    this.memory = memory;
    this.unreadable = unreadable;
  }

  /** Goes through a key's live entries from `from` up to `to`, as they are now. `prepareIndex` comes first. */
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

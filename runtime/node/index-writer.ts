import { crc32 } from "node:zlib";
import type { Tail } from "../buffer/tail.js";
import { isFixrecError } from "../errors.js";
import type { Section } from "../file/directory.js";
import type { Appender, ReadBytes } from "../file/io.js";
import type { RecordStore } from "../file/store.js";
import { ENTRY_OVERHEAD_BYTES, markOf } from "../keys/entries.js";
import { hashOf, KeyFilter, KeyTable, TABLE_ENTRY_BYTES } from "../keys/hashing.js";
import { encodeSection, type StoredIndex, writeRunList } from "../keys/index-section.js";
import { KeyBytes } from "../keys/key-bytes.js";
import { repeatedKey } from "../keys/key-fields.js";
import { KeyIndex } from "../keys/key-index.js";
import type { Run } from "../keys/node-cache.js";
import { prepareIndex } from "../keys/prepare-index.js";
import { RunCursor } from "../keys/run-cursor.js";
import { RunWriter } from "../keys/run-writer.js";
import { Scan } from "../keys/scan.js";
import { SORT_BYTES, SortMemory } from "../keys/sort-entries.js";
import { Cursor } from "./cursor.js";
import type { Handle } from "./disk.js";
import { nextEntry, runSync } from "./handles.js";

/** Past this much memory, the entries go to runs before their commit. */
const MEMORY_BYTES = 100 * 1024 * 1024;
/** A commit leaves fewer records and slot bytes than these out of the runs. Each reader has to index them itself. */
const UNINDEXED = { records: 256, bytes: 256 * 1024 };
/** A run is merged with the newer ones once they have this many times its entries. */
const MERGE_RATIO = 3;
/** Before a commit the ratio is higher, because the commit merges all of its runs anyway. */
const SPILL_MERGE_RATIO = 15;
const RECORD_CACHE_BYTES = 1024 * 1024;

/** The end of a file, where an index finds room. */
interface IndexSpace extends Appender {
  readonly read: ReadBytes;
  unusedBytes: number;
}

/**
 * Keeps a file's index in step with its records.
 *
 * These always hold:
 * - A call that throws leaves the live entries as they were.
 * - Unless `#hasChangedRuns`, the stored runs are right for the records that they cover, so a commit
 *   may leave the entries in memory unwritten.
 * - Runs are only added to the file, so those of the last commit stay whole for `rollback`.
 */
export class IndexWriter extends KeyIndex {
  /** Tests lower this, to see runs written before a commit. */
  static memoryBytes = MEMORY_BYTES;
  /** The part of that memory which this writer may fill. */
  memoryShare = 1;
  readonly #space: IndexSpace;
  readonly #store: RecordStore;
  readonly #handle: Handle;
  #cursor: Cursor | undefined;
  #committed: { stored: StoredIndex; runs: KeyIndex["runs"] };
  /** The runs have entries only for records before this one. */
  #runsEnd: number;
  /** Whether the next commit has to write the index, because the stored runs no longer fit the records. */
  #hasChangedRuns = false;
  #memoryBytes = 0;
  #sortMemory = new SortMemory();
  /** For each unique key, a hash table of its entries in memory, which is made on first use. */
  #tables: (KeyTable | undefined)[] = [];
  /** For each key, its bytes in the record that is being written, and in the one that it replaces. */
  readonly #newKeys: readonly KeyBytes[];
  readonly #oldKeys: readonly KeyBytes[];

  /** It reads records from `store` to learn their keys. */
  constructor(
    stored: StoredIndex,
    space: IndexSpace,
    { store, handle }: { store: RecordStore; handle: Handle },
  ) {
    super(stored, store.layout, crc32, (position, into) => space.read(position, into));
    this.#space = space;
    this.#store = store;
    this.#handle = handle;
    this.#committed = { stored, runs: this.runs };
    this.#runsEnd = stored.section.indexedCount;
    this.#newKeys = this.keys.map(() => new KeyBytes());
    this.#oldKeys = this.keys.map(() => new KeyBytes());
  }

  /**
   * Prepares the index of a file of `count` records, and writes runs if the memory is full. It has to
   * be called before a record's tail is added, since a run after the tail would keep it from being dropped.
   */
  makeRoom(count: number): void {
    if (!this.memory) runSync(prepareIndex(this, this.#store, count), this.#handle);
    if (this.#memoryBytes > IndexWriter.memoryBytes * this.memoryShare)
      this.#writeRuns(count, false);
  }

  /** Indexes an appended record. Throws `invalid-value` for a key that is too large or repeated. */
  add(view: DataView, at: number, tail: Tail | undefined, index: number): void {
    this.checkIsComplete();
    this.#encodeNewKeys(view, at, tail, index);
    for (let n = 0; n < this.keys.length; n++) this.#addEntry(n, this.#newKeys[n]!, index, false);
  }

  /** Indexes a record that is about to replace the one in the store. It throws as `add` does. */
  replace(view: DataView, at: number, tail: Tail | undefined, index: number): void {
    this.#encodeNewKeys(view, at, tail, index);
    const hasOldKeys = this.#tryOldKeys(index);
    this.#newKeys.forEach((key, n) => {
      const old = this.#oldKeys[n]!;
      if (hasOldKeys && isSameKey(old, key) && !this.unreadable.has(index)) return;
      if (hasOldKeys) this.#addEntry(n, old, index, true);
      this.#addEntry(n, key, index, false);
    });
    this.unreadable.delete(index);
  }

  /** Takes back the entries of the store's records from `first` on, which are about to be dropped. */
  dropFrom(first: number): void {
    const { count } = this.#store;
    for (let index = first; index < count; index++) {
      this.makeRoom(count);
      if (this.#tryOldKeys(index))
        this.#oldKeys.forEach((key, n) => this.#addEntry(n, key, index, true));
    }
  }

  /** Writes what a commit of `count` records needs, and gives the section for its directory. */
  finish(count: number): Section {
    const { section } = this.stored;
    const unindexed = count - section.indexedCount;
    if (
      this.#hasChangedRuns ||
      unindexed >= UNINDEXED.records ||
      unindexed * this.#store.stride >= UNINDEXED.bytes ||
      (section.indexedCount === 0 && count > 0)
    ) {
      this.#writeRuns(count, true);
      const runs = this.runs.map((ofKey) => ofKey.map(({ place }) => place));
      // A record whose keys are lost stays after the runs, so that every reader learns of it.
      const indexedCount = [...this.unreadable.keys()].reduce((a, b) => Math.min(a, b), count);
      const written = writeRunList(this.#space, section, runs, indexedCount);
      this.#space.unusedBytes += section.listSize;
      this.stored = { ...this.stored, section: written, runs };
      this.#hasChangedRuns = false;
    }
    return encodeSection(this.stored.section);
  }

  /** Notes that what `finish` gave has been published. */
  markCommitted(): void {
    this.#committed = { stored: this.stored, runs: this.runs };
  }

  rollback(): void {
    ({ stored: this.stored, runs: this.runs } = this.#committed);
    this.#runsEnd = this.stored.section.indexedCount;
    this.#hasChangedRuns = false;
    this.memory = undefined;
    this.#releaseMemory();
    this.revision++;
  }

  #releaseMemory(): void {
    this.#sortMemory = new SortMemory();
    this.#memoryBytes = 0;
    this.#tables = [];
  }

  #addEntry(
    keyNumber: number,
    { bytes, length }: KeyBytes,
    index: number,
    isRemoval: boolean,
  ): void {
    this.memory![keyNumber]!.list.add(bytes, length, markOf(index, isRemoval));
    this.#memoryBytes += length + ENTRY_OVERHEAD_BYTES;
    if (keyNumber === 0) this.#memoryBytes += SORT_BYTES;
    if (this.keys[keyNumber]!.unique) this.#memoryBytes += TABLE_ENTRY_BYTES;
    if (index < this.#runsEnd) this.#hasChangedRuns = true;
  }

  #encodeNewKeys(view: DataView, at: number, tail: Tail | undefined, index: number): void {
    const { keys, encoders } = this;
    for (let n = 0; n < keys.length; n++) {
      const hasNull = encoders[n]!(view, at, tail, this.#newKeys[n]!);
      if (keys[n]!.unique && !hasNull) this.#refuseRepeat(n, index);
    }
  }

  /** Throws if another record has the unique key that record `index` is to get. */
  #refuseRepeat(keyNumber: number, index: number): void {
    const { bytes, length } = this.#newKeys[keyNumber]!;
    const hash = hashOf(bytes, 0, length);
    const table = (this.#tables[keyNumber] ??= new KeyTable(this.memory![keyNumber]!.list));
    const latest = table.find(bytes, length, hash);
    if (latest >= 0) this.#refuseHolder(keyNumber, latest, index);
    const runs = this.runs[keyNumber]!;
    for (let i = 0; i < runs.length; i++)
      if (runs[i]!.filter?.mayHave(hash) !== false)
        this.#refuseHolderIn(runs[i]!, keyNumber, index);
  }

  #refuseHolderIn(run: Run, keyNumber: number, index: number): void {
    const key = this.#newKeys[keyNumber]!;
    const entry = new RunCursor(run, this.cache, { key: key.copy(), index: 0 }, false);
    // Past a filter, so few keys get here that no leaf is soon needed again.
    entry.keepsLeaves = !run.filter;
    for (; ; entry.advance()) {
      while (entry.missing) runSync(entry.missing, this.#handle);
      if (entry.isDone || !key.equals(entry.bytes, 0, entry.end)) return;
      if (!entry.isRemoval) this.#refuseHolder(keyNumber, entry.index, index);
    }
  }

  /** Throws if `holder` still has the key that record `index` is to get. */
  #refuseHolder(keyNumber: number, holder: number, index: number): void {
    if (holder === index || holder >= this.#store.count) return;
    this.#encodeOldKeys(holder);
    if (!isSameKey(this.#oldKeys[keyNumber]!, this.#newKeys[keyNumber]!)) return;
    throw repeatedKey(this.#store.layout, this.keys[keyNumber]!, index, holder);
  }

  #encodeOldKeys(index: number): void {
    const cursor = (this.#cursor ??= Cursor.forRandomAccess(
      this.#store,
      this.#handle,
      RECORD_CACHE_BYTES,
    ));
    const at = cursor.seek(index);
    const tail = this.needsAnyTail ? cursor.tailAt(at, index) : undefined;
    this.encoders.forEach((encode, n) => encode(cursor.view, at, tail, this.#oldKeys[n]!));
  }

  /** Gives false for a damaged record, which can still be replaced. Its entries then stay behind. */
  #tryOldKeys(index: number): boolean {
    try {
      this.#encodeOldKeys(index);
      return true;
    } catch (error) {
      if (isFixrecError(error)) return false;
      throw error;
    }
  }

  /** Moves the entries in memory to one new run for each key, which may take in older runs. */
  #writeRuns(count: number, isCommit: boolean): void {
    const space = this.#space;
    const [endBefore, bytesBefore] = [space.end, sizeOf(this.runs)];
    try {
      this.runs = this.runs.map((runs, n) => {
        const first = this.#firstRunToMerge(n, isCommit);
        if (first >= runs.length - 1 && this.memory![n]!.list.count === 0) return runs;
        return [...runs.slice(0, first), ...this.#merge(n, first)];
      });
    } finally {
      space.unusedBytes += space.end - endBefore + bytesBefore - sizeOf(this.runs);
    }
    const memory = (this.memory = this.memory!.map((entries) => entries.emptied(!isCommit)));
    this.#memoryBytes = 0;
    if (isCommit) this.#releaseMemory();
    else this.#tables.forEach((table, n) => table?.restart(memory[n]!.list));
    this.#runsEnd = count;
    this.#hasChangedRuns = true;
  }

  /** Picks the oldest run that the new one is to take in. Sizes then fall steeply, so runs stay few. */
  #firstRunToMerge(keyNumber: number, isCommit: boolean): number {
    const runs = this.runs[keyNumber]!;
    const committed = this.#committed.runs[keyNumber]!;
    const ratio = isCommit ? MERGE_RATIO : SPILL_MERGE_RATIO;
    let first = runs.length;
    for (let i = first - 1, newer = this.memory![keyNumber]!.list.count; i >= 0; i--) {
      const { entryCount } = runs[i]!.place;
      if (newer >= ratio * entryCount || (isCommit && runs[i] !== committed[i])) first = i;
      newer += entryCount;
    }
    return first;
  }

  /** Writes the entries of the memory and of the runs from `first` on. It gives one run, or none. */
  #merge(keyNumber: number, first: number): Run[] {
    const entryCount = this.runs[keyNumber]!.slice(first).reduce(
      (sum, { place }) => sum + place.entryCount,
      this.memory![keyNumber]!.list.count,
    );
    const filter = this.keys[keyNumber]!.unique && new KeyFilter(entryCount);
    this.memory![keyNumber]!.sort(this.#sortMemory);
    // Where no older run stays, a removal has nothing left to hide.
    const scan = new Scan(this.cursorsOf(keyNumber, first), undefined, false, first > 0);
    const writer = new RunWriter(this.#space, crc32);
    for (let entry; (entry = nextEntry(scan, this.#handle));) {
      writer.add(entry);
      filter?.add(hashOf(entry.bytes, entry.start, entry.end));
    }
    const place = writer.finish();
    return place ? [{ place, root: undefined, filter }] : [];
  }
}

function isSameKey(a: KeyBytes, b: KeyBytes): boolean {
  return a.equals(b.bytes, 0, b.length);
}

function sizeOf(runs: readonly (readonly Run[])[]): number {
  return runs.flat().reduce((sum, { place }) => sum + place.size, 0);
}

// Compares a file's indexes with its records. An entry that matches no record is no fault: `set`
// leaves one when it replaces a damaged record, and every query passes over it.
import { isFixrecError } from "../errors.js";
import { corrupt } from "../file/io.js";
import type { OpenedStore } from "../file/open.js";
import { inRecord } from "../file/reading.js";
import { compareBytes, EntryList, indexOfMark, isBelow, markOf } from "../keys/entries.js";
import { KeyBytes } from "../keys/key-bytes.js";
import { describeKey } from "../keys/key-fields.js";
import type { KeyIndex } from "../keys/key-index.js";
import { damagedIndex } from "../keys/node.js";
import { prepareIndex } from "../keys/prepare-index.js";
import { sortEntries } from "../keys/sort-entries.js";
import { Cursor } from "./cursor.js";
import type { Handle } from "./disk.js";
import { nextEntry, openStoreIn, runSync } from "./handles.js";

/** Keys are looked up in sorted batches of this size, so that each batch reads a node only once. */
const BATCH_BYTES = 16 * 1024 * 1024;
/** A fault that outlasts this many commits is not the work of a writer. */
const MAX_RECHECKS = 20;

/** Gives a sentence for the first fault of each index. `report` gets the records done for one key. */
export function indexFaultsOf(
  file: OpenedStore & { readonly handle: Handle },
  report: (done: number) => void,
): string[] {
  const { keys = [], damage } = file.store.index ?? {};
  if (damage) return [damage.message];
  return keys.flatMap((key, keyNumber) => {
    try {
      checkKeyIndex(file, file.handle, keyNumber, report);
      return [];
    } catch (error) {
      if (!isFixrecError(error)) throw error;
      return `${describeKey(key)}: ${error.message}`;
    }
  });
}

function checkKeyIndex(
  opened: OpenedStore,
  handle: Handle,
  keyNumber: number,
  report: (done: number) => void,
): void {
  const first = new CommittedIndex(opened, handle, keyNumber);
  first.checkNodes();
  // A writer changes records in place, so a fault counts only if no later commit explains it.
  let latest = first;
  function recheck(index: number): void {
    for (let checks = 0; ; checks++) {
      const fault = latest.faultOfRecord(index);
      if (!fault) return;
      const now = openStoreIn(handle, true);
      if (now.header.sequence === latest.sequence || checks === MAX_RECHECKS) throw fault;
      latest = new CommittedIndex(now, handle, keyNumber);
    }
  }

  const { count } = opened.store;
  const cursor = Cursor.forScan(opened.store, handle, count);
  const key = new KeyBytes();
  const batch = new EntryList();
  for (let done = 0; done < count;) {
    for (batch.count = 0; done < count && batch.usedBytes < BATCH_BYTES; done++) {
      const mayRepeat = first.readKey(cursor, done, key);
      // Nothing in a batch is a removal, so that bit of the mark is free.
      if (mayRepeat !== undefined) batch.add(key.bytes, key.length, markOf(done, mayRepeat));
    }
    const { bytes, starts, marks } = batch;
    for (const n of sortEntries(batch, 0)) {
      const index = indexOfMark(marks[n]!);
      const mayRepeat = marks[n] === markOf(index, true);
      if (first.faultOf(bytes.subarray(starts[n], starts[n + 1]), index, mayRepeat)) recheck(index);
    }
    report(done);
  }
}

/** The index of one key, as of one commit. */
class CommittedIndex {
  readonly sequence: number;
  readonly #index: KeyIndex;
  readonly #keyNumber: number;
  readonly #handle: Handle;
  readonly #cursor: Cursor;

  constructor({ store, header }: OpenedStore, handle: Handle, keyNumber: number) {
    this.sequence = header.sequence;
    this.#index = store.index!;
    this.#keyNumber = keyNumber;
    this.#handle = handle;
    this.#cursor = Cursor.forScan(store, handle, 1);
    runSync(prepareIndex(this.#index, store), handle);
  }

  /** Reads every node, and throws `corrupt` if one is damaged or the entries are out of order. */
  checkNodes(): void {
    const scan = this.#index.scan(this.#keyNumber);
    const last = new KeyBytes();
    for (
      let entry, lastIndex = 0;
      (entry = nextEntry(scan, this.#handle));
      lastIndex = entry.index
    ) {
      const { bytes, start, end, index } = entry;
      if ((compareBytes(bytes, start, end, last.bytes, 0, last.length) || index - lastIndex) < 0)
        throw damagedIndex("its entries are out of order");
      last.setTo(entry);
    }
  }

  /**
   * Puts a record's key in `key`, and gives whether other records may have it too. It gives
   * undefined for a damaged record, which the check of the records reports.
   */
  readKey(cursor: Cursor, index: number, key: KeyBytes): boolean | undefined {
    const { keys, encoders, needsTail } = this.#index;
    const n = this.#keyNumber;
    try {
      const at = cursor.seek(index);
      const tail = needsTail[n] ? cursor.tailAt(at, index) : undefined;
      return encoders[n]!(cursor.view, at, tail, key) || !keys[n]!.unique;
    } catch (error) {
      if (isFixrecError(error) && error.code !== "invalid-value") return undefined;
      throw inRecord(error, index);
    }
  }

  faultOfRecord(index: number): Error | undefined {
    const key = new KeyBytes();
    const mayRepeat = this.readKey(this.#cursor, index, key);
    return mayRepeat === undefined ? undefined : this.faultOf(key.copy(), index, mayRepeat);
  }

  /** Searches for a record as a query would, and for an earlier holder of a unique key. */
  faultOf(key: Uint8Array, index: number, mayRepeat: boolean): Error | undefined {
    const from = { key, index: mayRepeat ? index : 0 };
    const scan = this.#index.scan(this.#keyNumber, from, { key, index: index + 1 });
    for (let entry; (entry = nextEntry(scan, this.#handle)) && !isBelow(entry, from);) {
      if (entry.index === index) return undefined;
      if (this.#hasKey(entry.index, key))
        return corrupt(`records ${entry.index} and ${index} have the same key`);
    }
    return damagedIndex(`a search does not find record ${index}`);
  }

  #hasKey(index: number, wanted: Uint8Array): boolean {
    const key = new KeyBytes();
    return this.readKey(this.#cursor, index, key) !== undefined && key.equals(wanted);
  }
}

import { checkIndex, type ReadRecord } from "../file/reading.js";
import type { Attachment } from "./attach.js";
import { Cursor } from "./cursor.js";

/**
 * Goes through a range of records. It is no generator, whose every step costs as much as a read.
 *
 * Going forward, it steps to the next record without a `seek` only while the cursor has verified
 * that record, and the store has the same revision and an empty journal.
 */
export class RecordIterator<Item, Open extends Attachment> implements IterableIterator<Item> {
  /** The index that follows the last one to give. */
  readonly #stop: number;
  readonly #step: 1 | -1;
  readonly #current: () => Open;
  readonly #readerFor: (open: Open) => ReadRecord<Item>;
  #state: { open: Open; cursor: Cursor; read: ReadRecord<Item> } | undefined;
  #index: number;
  #at = 0;
  #revision = 0;

  constructor(
    start: number,
    end: number,
    current: () => Open,
    readerFor: (open: Open) => ReadRecord<Item>,
    reverse = false,
  ) {
    this.#index = reverse ? end - 1 : start;
    this.#stop = reverse ? start - 1 : end;
    this.#step = reverse ? -1 : 1;
    this.#current = current;
    this.#readerFor = readerFor;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Item, undefined> {
    const index = this.#index;
    if (index === this.#stop) return { done: true, value: undefined };
    this.#index = index + this.#step;
    // The loop's body may have changed, refreshed or closed the file.
    const open = this.#current();
    const { store } = open;
    const state = this.#state?.open === open ? this.#state : this.#start(open, index);
    const { cursor } = state;
    if (
      index < cursor.verifiedEnd &&
      store.revision === this.#revision &&
      store.journal.offsets.size === 0
    )
      this.#at += store.stride;
    else this.#seek(cursor, index);
    const at = this.#at;
    return { done: false, value: state.read(cursor.view, at, index, cursor.tailAt(at, index)) };
  }

  #start(open: Open, index: number): { open: Open; cursor: Cursor; read: ReadRecord<Item> } {
    const cursor = Cursor.forScan(open.store, open.handle, Math.abs(this.#stop - index));
    return (this.#state = { open, cursor, read: this.#readerFor(open) });
  }

  #seek(cursor: Cursor, index: number): void {
    // If a check below throws, the next step must not go on from the record before.
    cursor.verifiedEnd = 0;
    checkIndex(index, cursor.store.count);
    this.#at = cursor.seek(index);
    this.#revision = cursor.store.revision;
    // The records after this one have been given, so their tails are not worth checking with its own.
    if (this.#step < 0) cursor.verifiedEnd = 0;
  }
}

// The platform's helpers, such as `map` and `take`, where it has them.
Object.setPrototypeOf(
  RecordIterator.prototype,
  Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object,
);

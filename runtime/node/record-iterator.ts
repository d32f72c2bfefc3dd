import { checkIndex, type ReadRecord } from "../file/reading.js";
import type { Attachment } from "./attach.js";
import { Cursor } from "./cursor.js";

/**
 * Goes through a range of records. It is no generator, whose every step costs as much as a read.
 *
 * It steps to the next record without a `seek` only while the cursor has verified that record, and
 * the store has the same revision and an empty journal.
 */
export class RecordIterator<Item, Open extends Attachment> implements IterableIterator<Item> {
  readonly #end: number;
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
  ) {
    this.#index = start;
    this.#end = end;
    this.#current = current;
    this.#readerFor = readerFor;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Item, undefined> {
    const index = this.#index;
    if (index >= this.#end) return { done: true, value: undefined };
    this.#index = index + 1;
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
    const cursor = Cursor.forScan(open.store, open.handle, this.#end - index);
    return (this.#state = { open, cursor, read: this.#readerFor(open) });
  }

  #seek(cursor: Cursor, index: number): void {
    cursor.verifiedEnd = 0;
    checkIndex(index, cursor.store.count);
    this.#at = cursor.seek(index);
    this.#revision = cursor.store.revision;
  }
}

// The platform's helpers, such as `map` and `take`, where it has them.
Object.setPrototypeOf(
  RecordIterator.prototype,
  Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object,
);

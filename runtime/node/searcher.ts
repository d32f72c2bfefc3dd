// Drives searches by key with the reads of an open file.
import type { Tail } from "../buffer/tail.js";
import type { Codec } from "../codec.js";
import type { ReadRecord } from "../file/reading.js";
import { type Found, KeyFinder, type Search } from "../keys/finder.js";
import { NEEDS_READ } from "../keys/scan.js";
import type { Cursor } from "./cursor.js";
import type { Handle } from "./disk.js";
import { runSync } from "./handles.js";
import { HotKey } from "./hot-keys.js";

/** Searches a file as it is open at the moment. */
export class Searcher<T> {
  readonly #finder: KeyFinder;
  readonly #cursor: Cursor;
  readonly #handle: Handle;
  readonly #read: ReadRecord<T>;
  readonly #tableBytes: number;
  readonly #hotKeys: (HotKey | undefined)[] = [];
  /** Where the cursor has the record that was last found. */
  #at = 0;

  constructor(
    { handle, read }: { handle: Handle; read: ReadRecord<T> },
    cursor: Cursor,
    codec: Codec<unknown>,
    cacheBytes: number,
  ) {
    this.#finder = new KeyFinder(cursor.store, codec, cacheBytes);
    this.#cursor = cursor;
    this.#handle = handle;
    this.#read = read;
    const uniqueKeys = cursor.store.index?.keys.filter(({ unique }) => unique) ?? [];
    this.#tableBytes = cacheBytes / 2 / uniqueKeys.length;
  }

  /** Gives the index of the first match, or -1. */
  indexOf(query: unknown): number {
    const search = this.#finder.search(query, false);
    const index = this.#guessOnlyMatch(search);
    return index >= 0 ? index : this.#nextMatch(search);
  }

  /** Gives each match. The caller's loop may change, refresh or close the file between two of them. */
  static find<T>(
    current: () => Searcher<T>,
    query: unknown,
    reverse: boolean,
  ): Generator<Found<T>, undefined> {
    // A bad query throws here, and not at the first step.
    return Searcher.#matches(current, current().#finder.search(query, reverse));
  }

  static *#matches<T>(current: () => Searcher<T>, started: Search): Generator<Found<T>, undefined> {
    for (let search = started, isFirst = true; ; isFirst = false) {
      const searcher = current();
      if (!search.isCurrentIn(searcher.#cursor.store)) search = searcher.#finder.resume(search);
      const only = isFirst ? searcher.#guessOnlyMatch(search) : -1;
      const index = only >= 0 ? only : searcher.#nextMatch(search);
      if (index < 0) return;
      yield { index, value: searcher.#readMatch(index) };
      if (only >= 0) return;
    }
  }

  #readMatch(index: number): T {
    const cursor = this.#cursor;
    return this.#read(cursor.view, this.#at, index, cursor.tailAt(this.#at, index));
  }

  #nextMatch(search: Search): number {
    const cursor = this.#cursor;
    for (let index; (index = search.next()) !== -1;) {
      if (index === NEEDS_READ) runSync(search.read(), this.#handle);
      else {
        const tail = this.#seek(search, index);
        if (search.matches(cursor.view, this.#at, tail)) return index;
      }
    }
    return -1;
  }

  /** Gives the record that has a unique key, if that is known without a search, and otherwise -1. */
  #guessOnlyMatch(search: Search): number {
    const { uniqueKey, keyNumber } = search;
    if (!uniqueKey) return -1;
    const cursor = this.#cursor;
    this.#hotKeys[keyNumber] ??= new HotKey(
      cursor.store,
      this.#handle,
      keyNumber,
      this.#tableBytes,
    );
    const index = this.#hotKeys[keyNumber].guess(uniqueKey);
    if (index < 0) return -1;
    const tail = this.#seek(search, index);
    return search.isOnlyMatch(cursor.view, this.#at, tail, index) ? index : -1;
  }

  /** Moves the cursor to a record, and gives its tail if the search needs that. */
  #seek(search: Search, index: number): Tail | undefined {
    this.#at = this.#cursor.seek(index);
    return search.needsTail ? this.#cursor.tailAt(this.#at, index) : undefined;
  }
}

// Answers queries from a store's index. RecordFile and RecordReader do the reading.
import type { Tail } from "../buffer/tail.js";
import type { Codec, Key } from "../codec.js";
import { FixrecError } from "../errors.js";
import type { Io } from "../file/io.js";
import { inRecord } from "../file/reading.js";
import type { RecordStore } from "../file/store.js";
import type { Layout } from "../layout/layout.js";
import { originOf } from "../version/at-version.js";
import type { Bound, Entry } from "./entries.js";
import { KeyBytes } from "./key-bytes.js";
import { hasKey, missingKey, versionHint } from "./key-fields.js";
import type { KeyIndex } from "./key-index.js";
import { prepareIndex } from "./prepare-index.js";
import { type QueryPlan, queryPlanner } from "./query.js";
import { NEEDS_READ, type Scan } from "./scan.js";

/** A record that a query has found. */
export interface Found<T> {
  /** The record's index in the file. */
  index: number;
  /** The record's value, as `get` gives it. */
  value: T;
}

/** The entries of one key that a search goes through. */
interface Range {
  readonly key: Key;
  readonly from: Bound;
  readonly to: Bound | undefined;
  readonly reverse: boolean;
  readonly isWholeKey: boolean;
}

/** Holds the key of the record that is being checked. No call keeps it, so all searches share it. */
const recordKey = /* @__PURE__ */ new KeyBytes();

/** Starts searches in one open file. The codec's keys serve a query first, and then the file's others. */
export class KeyFinder {
  readonly #store: RecordStore;
  readonly #layout: Layout;
  readonly #keys: readonly Key[];
  /** For each of `#keys`, its number in the file, or -1. */
  readonly #numbers: readonly number[];
  readonly #plan: (query: unknown) => QueryPlan;

  constructor(store: RecordStore, codec: Codec<unknown>, cacheBytes: number) {
    const { layout, $keys: own = [], $keyToWire } = originOf(codec);
    const stored = store.layout.fingerprint === layout.fingerprint ? (store.index?.keys ?? []) : [];
    this.#store = store;
    this.#layout = layout;
    this.#keys = [...own, ...stored.filter((key) => !hasKey(own, key))];
    this.#numbers = this.#keys.map((key) => numberOf(stored, key));
    this.#plan = queryPlanner(layout, this.#keys, $keyToWire, own.length);
    if (store.index) store.index.cache.limitBytes = cacheBytes / 2;
  }

  /** Throws `invalid-value` if no key serves the query, and `incompatible` if the file lacks that key. */
  search(query: unknown, reverse: boolean): Search {
    if (this.#store.index?.damage) throw this.#store.index.damage;
    const { keyNumber, from, to, isWholeKey } = this.#plan(query);
    return this.#start(this.#numbers[keyNumber]!, {
      key: this.#keys[keyNumber]!,
      from: { key: from, index: 0 },
      to: to && { key: to, index: 0 },
      reverse,
      isWholeKey,
    });
  }

  /** Goes on after the last entry of a search that a rollback or a refresh has outdated. */
  resume(search: Search): Search {
    const range = search.rest();
    const place = numberOf(this.#keys, range.key);
    return this.#start(this.#numbers[place] ?? -1, range);
  }

  #start(keyNumber: number, range: Range): Search {
    const { layout, index } = this.#store;
    if (keyNumber >= 0) return new Search(this.#store, index!, keyNumber, range);
    if (layout.fingerprint === this.#layout.fingerprint) throw missingKey(range.key);
    throw new FixrecError(
      "incompatible",
      `the file holds ${layout.name} version ${layout.version} (${layout.fingerprint}), so it cannot be queried as version ${this.#layout.version} (${this.#layout.fingerprint}); ${versionHint(layout, this.#layout)}`,
    );
  }
}

function numberOf(keys: readonly Key[], key: Key): number {
  return keys.findIndex((other) => hasKey([other], key));
}

/**
 * Names the records that the index has for a query. The caller reads each, and skips it unless it
 * `matches`. After a failed read the search must not be used again.
 */
export class Search {
  /** The key's number in the file. */
  readonly keyNumber: number;
  readonly #store: RecordStore;
  readonly #index: KeyIndex;
  readonly #range: Range;
  readonly #revision: number;
  #scan: Scan | undefined = undefined;
  #entry: Entry | undefined = undefined;
  /** This is set once a unique key has found its record, since looking further could take another read. */
  #isDone = false;

  constructor(store: RecordStore, index: KeyIndex, keyNumber: number, range: Range) {
    this.#store = store;
    this.#index = index;
    this.keyNumber = keyNumber;
    this.#range = range;
    this.#revision = index.revision;
  }

  /** Whether `matches` needs the record's tail. */
  get needsTail(): boolean {
    return this.#index.needsTail[this.keyNumber]!;
  }

  /** The bytes that the search looks for, if they are a whole key of a unique index. */
  get uniqueKey(): Uint8Array | undefined {
    const { isWholeKey, from } = this.#range;
    return isWholeKey && this.#index.keys[this.keyNumber]!.unique ? from.key : undefined;
  }

  /** Whether the search can go on in this store. Otherwise `KeyFinder.resume` gives one that can. */
  isCurrentIn(store: RecordStore): boolean {
    return store === this.#store && this.#index.revision === this.#revision;
  }

  /** Gives the next record's index, -1 at the end, or `NEEDS_READ` if `read` has to come first. */
  next(): number | typeof NEEDS_READ {
    if (this.#isDone) return -1;
    if (!this.#index.isPrepared) return NEEDS_READ;
    const { from, to, reverse } = this.#range;
    const scan = (this.#scan ??= this.#index.scan(this.keyNumber, from, to, reverse));
    for (;;) {
      const entry = scan.next();
      if (entry === NEEDS_READ) return entry;
      if (!entry) return -1;
      this.#entry = entry;
      if (entry.index < this.#store.count) return entry.index;
    }
  }

  read(): Io<void> {
    return this.#scan ? this.#scan.read() : prepareIndex(this.#index, this.#store);
  }

  /** Whether the record that `next` gave still has its entry's key. A writer may have changed it. */
  matches(view: DataView, at: number, tail: Tail | undefined): boolean {
    const { bytes, start, end, index } = this.#entry!;
    const hasNull = this.#encode(view, at, tail, index);
    const isMatch = recordKey.equals(bytes, start, end);
    this.#isDone = isMatch && !hasNull && this.uniqueKey !== undefined;
    return isMatch;
  }

  /** Whether a record has `uniqueKey`, with no null in it, so that no other record can have it too. */
  isOnlyMatch(view: DataView, at: number, tail: Tail | undefined, index: number): boolean {
    const hasNull = this.#encode(view, at, tail, index);
    return !hasNull && recordKey.equals(this.#range.from.key);
  }

  #encode(view: DataView, at: number, tail: Tail | undefined, index: number): boolean {
    try {
      return this.#index.encoders[this.keyNumber]!(view, at, tail, recordKey);
    } catch (error) {
      throw inRecord(error, index);
    }
  }

  /** Gives the range after the record that `next` gave. */
  rest(): Range {
    if (!this.#entry) return this.#range;
    const { bytes, start, end, index } = this.#entry;
    const key = bytes.slice(start, end);
    return this.#range.reverse
      ? { ...this.#range, to: { key, index } }
      : { ...this.#range, from: { key, index: index + 1 } };
  }
}

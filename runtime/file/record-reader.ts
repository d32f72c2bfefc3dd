import type { Tail } from "../buffer/tail.js";
import type { Codec, Ref } from "../codec.js";
import { FixrecError } from "../errors.js";
import { type Found, KeyFinder, type Search } from "../keys/finder.js";
import { NEEDS_READ } from "../keys/scan.js";
import { refuseOtherOptions } from "../misspelling.js";
import { checkIsCodec } from "../version/at-version.js";
import { cachingTails, type FindTail, scanningTails } from "./async-tails.js";
import type { ByteSource } from "./byte-source.js";
import { openStore } from "./open.js";
import {
  checkCacheBytes,
  checkIndex,
  checkRange,
  checkReadOptions,
  checkReverse,
  indexAt,
  type OrderOptions,
  type ReadOptions,
  type ReadRecord,
  recordReaderFor,
  recordsPerBlock,
  slotCacheBytes,
} from "./reading.js";
import { byteSourceOf, type RecordSource, runAsync } from "./sources.js";
import { type Block, type RecordStore, type Slot, soundSlot } from "./store.js";

/** A read may be a round trip over a network, so blocks are larger than for a disk. */
const GET_BLOCK_BYTES = 32 * 1024;
const SCAN_BLOCK_BYTES = 1024 * 1024;

/** A record that a search has found, before it is decoded. */
interface Match extends Slot {
  readonly index: number;
  readonly tail: Tail | undefined;
}

/**
 * Reads a record file wherever JavaScript runs: from bytes, a Blob, a URL or a source of your own.
 * It sees the records that were committed when it was opened, and needs no closing.
 */
export class RecordReader<T, Query = unknown> implements AsyncIterable<T> {
  readonly #source: ByteSource;
  readonly #store: RecordStore;
  readonly #read: ReadRecord<T>;
  readonly #newFinder: () => KeyFinder;
  #finder: KeyFinder | undefined;
  readonly #blockRecords: number;
  readonly #maxBlocks: number;
  readonly #findTail: FindTail | undefined;
  /**
   * The cache, by each block's first record and with the least recently used block first. It holds
   * at most `#maxBlocks`, and no failed read. Promises let parallel calls share a read.
   */
  readonly #blocks = new Map<number, Promise<Block>>();

  private constructor(
    source: ByteSource,
    store: RecordStore,
    read: ReadRecord<T>,
    codec: Codec<T>,
    cacheBytes: number,
  ) {
    // JavaScript does not know that the constructor is private.
    if (typeof read !== "function")
      throw new FixrecError("invalid-value", "use `await RecordReader.open(…)` in place of `new`");
    this.#source = source;
    this.#store = store;
    this.#read = read;
    this.#newFinder = () => new KeyFinder(store, codec, cacheBytes);
    this.#blockRecords = recordsPerBlock(store, GET_BLOCK_BYTES);
    const slotBytes = slotCacheBytes(store, cacheBytes);
    this.#maxBlocks = Math.max(1, slotBytes / (this.#blockRecords * store.stride));
    this.#findTail = store.tails && cachingTails(store.tails, source, cacheBytes - slotBytes);
  }

  /**
   * Reads the file's header and layout. A file of another version reads as the codec's type.
   * Rejects with `corrupt` if it is no sound record file, and with `incompatible` if its records
   * cannot be converted.
   */
  static async open<T, Query = unknown>(
    source: RecordSource,
    codec: Codec<T, unknown, Query>,
    options: ReadOptions & {
      /** The most memory for `get` to keep records in: 64 MiB by default. */
      readonly cacheBytes?: number | undefined;
    } = {},
  ): Promise<RecordReader<T, Query>> {
    checkIsCodec(codec);
    const cacheBytes = checkCacheBytes(options.cacheBytes);
    const reading = checkReadOptions(options);
    const bytes = await byteSourceOf(source);
    const { store } = await runAsync(openStore(), bytes);
    return new RecordReader(
      bytes,
      store,
      recordReaderFor(store.layout, codec, reading),
      codec,
      cacheBytes,
    );
  }

  /** The number of records in the file. */
  get length(): number {
    return this.#store.count;
  }

  /** Reads one record. Rejects with `out-of-bounds`, or with `corrupt` if the record is damaged. */
  async get(index: Ref<T>): Promise<T> {
    checkIndex(index, this.length);
    const block = await this.#blockWith(index);
    const { view, at } = soundSlot(this.#store, block, index) ?? (await this.#reread(index));
    return this.#read(view, at, index, this.#findTail && (await this.#findTail(view, at, index)));
  }

  /** As `get`, but a negative index counts from the end, and past either end it gives undefined. */
  async at(index: Ref<T>): Promise<T | undefined> {
    const found = indexAt(index, this.length);
    return found < 0 ? undefined : this.get(found);
  }

  /** Goes through the records from `start` up to, but not including, `end`. */
  scan(
    start = 0,
    end: number = this.length,
    options: OrderOptions = {},
  ): AsyncGenerator<T, void, undefined> {
    checkRange(start, end, this.length);
    return this.#scan(start, end, checkReverse(options));
  }

  /** Goes through all records in order, for `for await`. */
  [Symbol.asyncIterator](): AsyncGenerator<T, void, undefined> {
    return this.scan();
  }

  /**
   * Gives each record that matches, in the order of the key that serves the query. Throws
   * `invalid-value` if no key does, and `incompatible` if the file lacks that key.
   */
  find(query: Query, options: OrderOptions = {}): AsyncGenerator<Found<T>, void, undefined> {
    refuseOtherOptions(options, "reverse");
    return this.#find(this.#search(query, checkReverse(options)));
  }

  /** Gives the index of the first record that `find` would give, or -1. */
  async indexOf(query: Query): Promise<number> {
    const search = this.#search(query, false);
    return (await this.#nextMatch(search, search.needsTail))?.index ?? -1;
  }

  #search(query: Query, reverse: boolean): Search {
    return (this.#finder ??= this.#newFinder()).search(query, reverse);
  }

  async *#find(search: Search): AsyncGenerator<Found<T>, void, undefined> {
    for (let match; (match = await this.#nextMatch(search, true));) {
      const { view, at, index, tail } = match;
      yield { index, value: this.#read(view, at, index, tail) };
    }
  }

  async #nextMatch(search: Search, withTail: boolean): Promise<Match | undefined> {
    for (let index; (index = search.next()) !== -1;) {
      if (index === NEEDS_READ) {
        await runAsync(search.read(), this.#source);
        continue;
      }
      const block = await this.#blockWith(index);
      const { view, at } = soundSlot(this.#store, block, index) ?? (await this.#reread(index));
      const tail = withTail ? await this.#findTail?.(view, at, index) : undefined;
      if (search.matches(view, at, tail)) return { view, at, index, tail };
    }
    return undefined;
  }

  async *#scan(start: number, end: number, reverse: boolean): AsyncGenerator<T, void, undefined> {
    const { recordsPerUnit, tails } = this.#store;
    const findTail = tails && scanningTails(tails, this.#source);
    // A packed file is read one block at a time, so that a damaged block hides no sound records.
    const step =
      recordsPerUnit > 1 ? recordsPerUnit : recordsPerBlock(this.#store, SCAN_BLOCK_BYTES);
    const base = start - (start % recordsPerUnit);
    const blockCount = start < end ? Math.ceil((end - base) / step) : 0;
    for (let done = 0; done < blockCount; done++) {
      const first = base + (reverse ? blockCount - 1 - done : done) * step;
      const [from, stop] = [Math.max(first, start), Math.min(first + step, end)];
      const block = await this.#load(
        first,
        Math.ceil((stop - first) / recordsPerUnit) * recordsPerUnit,
      );
      for (let i = 0; i < stop - from; i++) {
        const index = reverse ? stop - 1 - i : from + i;
        const { view, at } = soundSlot(this.#store, block, index) ?? (await this.#reread(index));
        yield this.#read(view, at, index, findTail && (await findTail(view, at, index)));
      }
    }
  }

  #blockWith(index: number): Promise<Block> {
    const first = index - (index % this.#blockRecords);
    // A block stays within one extent, so that it takes one read.
    const extent = this.#store.extentOf?.(index) ?? { first: 0, end: Infinity };
    return this.#cachedBlock(
      Math.max(first, extent.first),
      Math.min(first + this.#blockRecords, extent.end),
    );
  }

  #cachedBlock(first: number, end: number): Promise<Block> {
    let block = this.#blocks.get(first);
    if (!block) {
      block = this.#load(first, end - first);
      // The caller hears of the failure, and the next one tries again.
      block.catch(() => this.#blocks.delete(first));
    }
    this.#blocks.delete(first);
    this.#blocks.set(first, block);
    if (this.#blocks.size > this.#maxBlocks) this.#blocks.delete(this.#blocks.keys().next().value!);
    return block;
  }

  async #load(first: number, wanted: number): Promise<Block> {
    const bytes = new Uint8Array(Math.min(wanted, this.length - first) * this.#store.stride);
    const count = await runAsync(this.#store.read(first, bytes), this.#source);
    return { first, count, view: new DataView(bytes.buffer) };
  }

  async #reread(index: number): Promise<Slot> {
    return { view: await runAsync(this.#store.reread(index), this.#source), at: 0 };
  }
}

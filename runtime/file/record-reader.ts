import type { Codec } from "../codec.js";
import { checkIsCodec } from "../version/at-version.js";
import { openStore } from "./open.js";
import {
  checkCacheBytes,
  checkIndex,
  checkRange,
  checkReadOptions,
  type ReadOptions,
  type ReadRecord,
  recordReaderFor,
  recordsPerBlock,
} from "./reading.js";
import { byteSourceOf, type RecordSource, runAsync } from "./sources.js";
import { type ByteSource } from "./byte-source.js";
import type { RecordStore } from "./store.js";

/** A read may be a round trip over a network, so blocks are larger than for a disk. */
const GET_BLOCK_BYTES = 32 * 1024;
const SCAN_BLOCK_BYTES = 1024 * 1024;

interface Block {
  readonly first: number;
  readonly count: number;
  readonly view: DataView;
}

/**
 * Reads a record file wherever JavaScript runs: from bytes, a Blob, a URL or a source of your own.
 * It sees the records that were committed when it was opened, and needs no closing.
 */
export class RecordReader<T> implements AsyncIterable<T> {
  readonly #source: ByteSource;
  readonly #store: RecordStore;
  readonly #read: ReadRecord<T>;
  readonly #blockRecords: number;
  readonly #maxBlocks: number;
  /**
   * The cache, by each block's first record and with the least recently used block first. It holds
   * at most `#maxBlocks`, and no failed read. Promises let parallel calls share a read.
   */
  readonly #blocks = new Map<number, Promise<Block>>();

  private constructor(
    source: ByteSource,
    store: RecordStore,
    read: ReadRecord<T>,
    cacheBytes: number,
  ) {
    this.#source = source;
    this.#store = store;
    this.#read = read;
    this.#blockRecords = recordsPerBlock(store, GET_BLOCK_BYTES);
    this.#maxBlocks = Math.max(1, cacheBytes / (this.#blockRecords * store.stride));
  }

  /**
   * Reads the file's header and layout. A file of another version reads as the codec's type.
   * Rejects with `corrupt` if it is no sound record file, and with `incompatible` if its records
   * cannot be converted.
   */
  static async open<T>(
    source: RecordSource,
    codec: Codec<T>,
    options: ReadOptions & {
      /** The most memory for `get` to keep records in: 64 MiB by default. */
      readonly cacheBytes?: number | undefined;
    } = {},
  ): Promise<RecordReader<T>> {
    checkIsCodec(codec);
    const cacheBytes = checkCacheBytes(options.cacheBytes);
    const reading = checkReadOptions(options);
    const bytes = await byteSourceOf(source);
    const { store } = await runAsync(openStore(), bytes);
    return new RecordReader(
      bytes,
      store,
      recordReaderFor(store.layout, codec, reading),
      cacheBytes,
    );
  }

  /** The number of records in the file. */
  get length(): number {
    return this.#store.count;
  }

  /** Reads one record. Rejects with `out-of-bounds`, or with `corrupt` if the record is damaged. */
  async get(index: number): Promise<T> {
    checkIndex(index, this.length);
    const block = await this.#cachedBlock(index - (index % this.#blockRecords));
    return (this.#readIfSound(block, index) ?? (await this.#reread(index))).value;
  }

  /** Goes through the records from `start` up to, but not including, `end`. */
  scan(start = 0, end: number = this.length): AsyncGenerator<T, void, undefined> {
    checkRange(start, end, this.length);
    return this.#scan(start, end);
  }

  /** Goes through all records in order, for `for await`. */
  [Symbol.asyncIterator](): AsyncGenerator<T, void, undefined> {
    return this.scan();
  }

  async *#scan(start: number, end: number): AsyncGenerator<T, void, undefined> {
    const { recordsPerUnit } = this.#store;
    // A packed file is read one block at a time, so that a damaged block hides no sound records.
    const step =
      recordsPerUnit > 1 ? recordsPerUnit : recordsPerBlock(this.#store, SCAN_BLOCK_BYTES);
    for (let index = start; index < end;) {
      const first = index - (index % recordsPerUnit);
      const stop = Math.min(first + step, end);
      const block = await this.#load(
        first,
        Math.ceil((stop - first) / recordsPerUnit) * recordsPerUnit,
      );
      for (; index < stop; index++)
        yield (this.#readIfSound(block, index) ?? (await this.#reread(index))).value;
    }
  }

  #cachedBlock(first: number): Promise<Block> {
    let block = this.#blocks.get(first);
    if (!block) {
      block = this.#load(first, this.#blockRecords);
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

  /** Gives undefined if the record is missing from the block or fails its checksum. */
  #readIfSound(block: Block, index: number): { value: T } | undefined {
    const { journal, checksum, stride } = this.#store;
    const offset = journal.offsets.get(index);
    if (offset === undefined && index >= block.first + block.count) return undefined;
    const [view, at] =
      offset === undefined ? [block.view, (index - block.first) * stride] : [journal.view, offset];
    return checksum?.verify(view, at, index) === false
      ? undefined
      : { value: this.#read(view, at, index) };
  }

  async #reread(index: number): Promise<{ value: T }> {
    return { value: this.#read(await runAsync(this.#store.reread(index), this.#source), 0, index) };
  }
}

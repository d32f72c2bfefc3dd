import type { TailCursor } from "../buffer/tail.js";
import { recordsPerBlock, slotCacheBytes } from "../file/reading.js";
import { SLOT_GROUP_BYTES } from "../file/slot-map.js";
import type { RecordStore } from "../file/store.js";
import { invariant } from "../invariant.js";
import type { Handle } from "./disk.js";
import { runSync } from "./handles.js";
import { TailCache } from "./tail-cache.js";

/** A read call costs about as much as copying this many bytes, and such a block is in one extent. */
const GET_BLOCK_BYTES = SLOT_GROUP_BYTES;
const SCAN_BLOCK_BYTES = 256 * 1024;
/** The cache grows by this much at a time. */
const CHUNK_BYTES = 256 * 1024;
/** Cached records past this many are checked at every read. */
const MAX_PASSED_RECORDS = 2 ** 26;

/**
 * Finds sound records through a cache of blocks.
 *
 * These always hold:
 * - Block n can only be in place n modulo the number of places, so a lookup is one comparison, and a
 *   file that fits the cache never loses a block.
 * - A place's range covers only records that were read whole, at the store's current revision.
 * - `seek` gives no record that has failed its checksum, and prefers the journal to the cache.
 */
export class Cursor {
  /** Holds the record that `seek` found, until the next call. */
  view: DataView = new DataView(new ArrayBuffer(0));
  /** After `seek`, the records before this index follow in `view`, and are known to be sound. */
  verifiedEnd = 0;
  readonly store: RecordStore;
  readonly #handle: Handle;
  readonly #tails: TailCache | undefined;
  readonly #blockRecords: number;
  readonly #placeCount: number;
  readonly #placesPerChunk: number;
  readonly #chunks: (DataView | undefined)[] = [];
  /** For each place, the index of its first record and of the one after its last. */
  readonly #ranges: Float64Array;
  /** For each cached record, 1 once it and its tail have passed their checksums and were kept. */
  readonly #passed: Uint8Array | undefined;
  /** Where `#passed` has the record that `seek` found, or -1 if that is not from the cache. */
  #passedAt = -1;
  #revision: number;
  /** The first record of the block that passed its checksums as a whole. */
  #verifiedBlockStart = -1;

  private constructor(
    store: RecordStore,
    handle: Handle,
    blockBytes: number,
    cacheBytes: number,
    tails: TailCache | undefined,
  ) {
    this.store = store;
    this.#tails = tails;
    this.#handle = handle;
    this.#revision = store.revision;
    // A packed file is cached in its own blocks, so that a damaged block hides no sound records.
    this.#blockRecords =
      store.recordsPerUnit > 1 ? store.recordsPerUnit : recordsPerBlock(store, blockBytes);
    const placeBytes = this.#blockRecords * store.stride;
    this.#placeCount = Math.max(1, Math.min(Math.ceil(cacheBytes / placeBytes), 2 ** 24));
    this.#placesPerChunk = Math.min(this.#placeCount, Math.ceil(CHUNK_BYTES / placeBytes));
    this.#ranges = new Float64Array(2 * this.#placeCount);
    if (tails && this.#placeCount > 1)
      this.#passed = new Uint8Array(
        Math.min(this.#placeCount * this.#blockRecords, MAX_PASSED_RECORDS),
      );
  }

  static forRandomAccess(store: RecordStore, handle: Handle, cacheBytes: number): Cursor {
    const slotBytes = slotCacheBytes(store, cacheBytes);
    const tails =
      store.tails &&
      new TailCache(store, store.tails, handle, {
        cacheBytes: cacheBytes - slotBytes,
        aheadBytes: 0,
      });
    return new Cursor(store, handle, GET_BLOCK_BYTES, slotBytes, tails);
  }

  /**
   * Makes a cursor of one block, to go through `count` records without emptying another's cache.
   */
  static forScan(store: RecordStore, handle: Handle, count: number): Cursor {
    const tails =
      store.tails &&
      new TailCache(store, store.tails, handle, { cacheBytes: 0, aheadBytes: SCAN_BLOCK_BYTES });
    return new Cursor(store, handle, Math.min(SCAN_BLOCK_BYTES, count * store.stride), 0, tails);
  }

  /**
   * Gives the sound tail of the record at `at` in `view`, or undefined if its type has none. The tail
   * holds good until the next call.
   */
  tailAt(at: number, index: number): TailCursor | undefined {
    return this.#tails && this.#findTail(this.#tails, at, index);
  }

  #findTail(tails: TailCache, at: number, index: number): TailCursor {
    const wasKept = this.#hasPassed();
    const tail = tails.find(this.view, at, index, this.verifiedEnd, wasKept);
    if (!wasKept && tails.keptLast && this.#passedAt >= 0) this.#passed![this.#passedAt] = 1;
    return tail;
  }

  #hasPassed(): boolean {
    return this.#passedAt >= 0 && this.#passed![this.#passedAt] === 1;
  }

  /** Sets `view`, and gives the record's offset in it. The caller has checked the index. */
  seek(index: number): number {
    const { store } = this;
    const { journal, checksum } = store;
    this.#passedAt = -1;
    let at = journal.offsets.size > 0 ? journal.offsets.get(index) : undefined;
    if (at === undefined) at = this.#find(index);
    else this.view = journal.view;
    this.verifiedEnd = index + 1;
    if (
      at >= 0 &&
      this.#placeCount === 1 &&
      journal.offsets.size === 0 &&
      (checksum === undefined || this.#verifiedBlockStart === this.#ranges[0])
    ) {
      this.verifiedEnd = this.#ranges[1]!;
      return at;
    }
    if (at >= 0 && (!checksum || this.#hasPassed() || checksum.verify(this.view, at, index)))
      return at;
    this.#passedAt = -1;
    this.#evict(index);
    this.view = runSync(store.reread(index), this.#handle);
    return 0;
  }

  #placeOf(index: number): number {
    return this.#placeCount === 1 ? 0 : Math.floor(index / this.#blockRecords) % this.#placeCount;
  }

  #evict(index: number): void {
    this.#ranges[2 * this.#placeOf(index) + 1] = 0;
  }

  /**
   * Sets `view` to the cached block, and gives the record's offset, or -1 if the file ends first.
   */
  #find(index: number): number {
    const ranges = this.#ranges;
    if (this.#revision !== this.store.revision) {
      this.#revision = this.store.revision;
      ranges.fill(0);
    }
    const place = this.#placeOf(index) | 0;
    const chunk = (place / this.#placesPerChunk) | 0;
    const placeAt = (place - chunk * this.#placesPerChunk) * this.#blockRecords * this.store.stride;
    if (
      !(index >= ranges[2 * place]! && index < ranges[2 * place + 1]!) &&
      !this.#load(index, place, chunk, placeAt)
    )
      return -1;
    this.view = this.#chunks[chunk]!;
    const inBlock = (index - ranges[2 * place]!) | 0;
    if (this.#passed) this.#passedAt = place * this.#blockRecords + inBlock;
    return (placeAt + inBlock * this.store.stride) | 0;
  }

  /** Reads the record's block into its place, and gives whether the record was there. */
  #load(index: number, place: number, chunk: number, placeAt: number): boolean {
    const { store } = this;
    invariant(index < store.count, "a cursor seeks only records that exist");
    const first = index - (index % this.#blockRecords);
    while (this.#chunks.length <= chunk) this.#chunks.push(undefined);
    const { buffer } = (this.#chunks[chunk] ??= new DataView(
      new ArrayBuffer(this.#placesPerChunk * this.#blockRecords * store.stride),
    ));
    const into = new Uint8Array(
      buffer,
      placeAt,
      Math.min(this.#blockRecords, store.count - first) * store.stride,
    );
    // The place counts as empty until the read has worked.
    this.#evict(index);
    this.#passed?.fill(0, place * this.#blockRecords, (place + 1) * this.#blockRecords);
    const end = first + runSync(store.read(first, into), this.#handle);
    this.#ranges[2 * place] = first;
    this.#ranges[2 * place + 1] = end;
    this.#verifiedBlockStart = store.checksum?.verifyAll(
      this.#chunks[chunk],
      placeAt,
      first,
      end - first,
    )
      ? first
      : -1;
    return index < end;
  }
}

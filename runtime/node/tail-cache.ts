import { TailCursor } from "../buffer/tail.js";
import type { RecordStore, TailStore } from "../file/store.js";
import { TailWindow } from "../file/tail-window.js";
import type { Handle } from "./disk.js";
import { runSync } from "./handles.js";

/** A read call costs about as much as copying this many bytes. */
const PAGE_BYTES = 2048;
/** The cache grows by this much at a time. */
const CHUNK_BYTES = 1024 * 1024;
const MAX_PAGES = 2 ** 24;

/**
 * Finds sound tails through a cache of the file's pages, with at most one read for each.
 *
 * These always hold:
 * - Page n can only be in place n modulo the number of places. So a tail's pages lie side by side
 *   in memory, unless it crosses the end of a chunk. Such a tail goes through the window.
 * - A page holds only bytes before the store's end, as they were at its current revision.
 * - No tail is given that has failed its checksum.
 * - Until `#hasDroppedPage`, no cached byte has been read twice, so a tail that has passed still would.
 */
export class TailCache {
  readonly #store: RecordStore;
  readonly #tails: TailStore;
  readonly #handle: Handle;
  readonly #window: TailWindow;
  readonly #pageBytes: number;
  readonly #pagesPerChunk: number;
  readonly #chunks: (DataView | undefined)[];
  /** For each place, the position after the last byte that it holds, which also names its page. */
  readonly #ends: Float64Array;
  #revision: number;
  #hasDroppedPage = false;
  /** Whether the tail that was last found is in the pages, and so need not be checked again. */
  keptLast = false;

  /** A scan keeps no pages, and reads up to `aheadBytes` ahead instead. */
  constructor(
    store: RecordStore,
    tails: TailStore,
    handle: Handle,
    { cacheBytes, aheadBytes }: { cacheBytes: number; aheadBytes: number },
  ) {
    this.#store = store;
    this.#tails = tails;
    this.#handle = handle;
    this.#revision = store.revision;
    this.#window = new TailWindow(tails, aheadBytes);
    this.#pageBytes = Math.max(PAGE_BYTES, tails.unitBytes);
    const pages = Math.min(Math.floor(cacheBytes / this.#pageBytes), MAX_PAGES);
    this.#pagesPerChunk = Math.min(pages, CHUNK_BYTES / this.#pageBytes);
    const chunkCount = pages && Math.floor(pages / this.#pagesPerChunk);
    this.#chunks = Array.from({ length: chunkCount }, () => undefined);
    this.#ends = new Float64Array(chunkCount * this.#pagesPerChunk);
  }

  /**
   * Gives the tail of the sound slot at `at`, or throws `corrupt`. It holds good until the next call.
   * `wasKept` says that `keptLast` was true after this very slot, at the store's current revision.
   * `soundEnd` is as for `TailWindow.tailOf`.
   */
  find(view: DataView, at: number, index: number, soundEnd: number, wasKept: boolean): TailCursor {
    if (this.#revision !== this.#store.revision) {
      this.#revision = this.#store.revision;
      this.#ends.fill(0);
      this.#hasDroppedPage = false;
      this.#window.clear();
    }
    const cached = this.#ends.length > 0 && this.#cached(view, at, wasKept);
    this.keptLast = Boolean(cached);
    if (cached) return cached;
    // Whatever the pages cannot give is read afresh, which also finds the cause of damage.
    if (!this.#window.covers(view, at)) runSync(this.#window.load(view, at, index), this.#handle);
    return this.#window.tailOf(view, at, index, soundEnd);
  }

  /** Gives a sound tail from the pages, which it fills if need be, or else undefined. */
  #cached(view: DataView, at: number, wasKept: boolean): TailCursor | undefined {
    const { references } = this.#tails;
    const position = references.positionAt(view, at);
    const size = references.sizeAt(view, at);
    if (size === 0) return undefined;
    const pageBytes = this.#pageBytes;
    const page = Math.floor(position / pageBytes);
    const place = (page % this.#ends.length) | 0;
    const chunk = (place / this.#pagesPerChunk) | 0;
    const pageAt = (place - chunk * this.#pagesPerChunk) * pageBytes;
    const pageStart = page * pageBytes;
    const end = position + size;
    if (pageAt + end - pageStart > this.#pagesPerChunk * pageBytes) return undefined;
    const start = (pageAt + position - pageStart) | 0;
    if (!wasKept || this.#hasDroppedPage) {
      if (!this.#holds(place, pageStart, end) && !this.#load(place, chunk, pageAt, pageStart, end))
        return undefined;
      if (!references.verify(view, at, this.#chunks[chunk]!, start)) {
        for (let i = 0; pageStart + i * pageBytes < end; i++) this.#drop(place + i);
        return undefined;
      }
    }
    return new TailCursor(this.#chunks[chunk]!, start, (start + size) | 0);
  }

  #drop(place: number): void {
    if (this.#ends[place] !== 0) this.#hasDroppedPage = true;
    this.#ends[place] = 0;
  }

  /** Whether the places from `place` on hold the bytes from `start`, where a page starts, to `end`. */
  #holds(place: number, start: number, end: number): boolean {
    for (let i = place, pageEnd = start + this.#pageBytes; ; i++, pageEnd += this.#pageBytes) {
      const held = this.#ends[i]!;
      if (end <= pageEnd) return held >= end && held <= pageEnd;
      if (held !== pageEnd) return false;
    }
  }

  /** Reads the missing pages from `start` to `end` in one call, and gives whether those bytes were there. */
  #load(place: number, chunk: number, pageAt: number, start: number, end: number): boolean {
    const [pageBytes, tails] = [this.#pageBytes, this.#tails];
    if (end > tails.end) return false;
    // Whole pages at either end of the range are not read again.
    if (this.#ends[place] === start + pageBytes)
      return this.#load(place + 1, chunk, pageAt + pageBytes, start + pageBytes, end);
    let pages = Math.ceil((end - start) / pageBytes);
    while (
      this.#holds(
        place + pages - 1,
        start + (pages - 1) * pageBytes,
        Math.min(end, start + pages * pageBytes),
      )
    )
      pages--;
    const { buffer } = (this.#chunks[chunk] ??= new DataView(
      new ArrayBuffer(this.#pagesPerChunk * pageBytes),
    ));
    const into = new Uint8Array(buffer, pageAt, Math.min(pages * pageBytes, tails.end - start));
    // The places count as empty until the read has worked.
    for (let i = 0; i < pages; i++) this.#drop(place + i);
    const filled = runSync(tails.read(start, into), this.#handle);
    for (let i = 0; i * pageBytes < filled; i++)
      this.#ends[place + i] = start + Math.min((i + 1) * pageBytes, filled);
    return this.#holds(place, start, end);
  }
}

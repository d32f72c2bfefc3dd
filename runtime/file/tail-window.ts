import { MAX_TAIL_BYTES, TailCursor } from "../buffer/tail.js";
import { roundUp } from "./header.js";
import { type Io, viewOn } from "./io.js";
import type { TailStore } from "./store.js";
import { damagedTail } from "./tail-reference.js";

/** Fewer tails than this are checked one by one. */
const MIN_BULK_TAILS = 16;

/**
 * Holds a range of a file's tails in memory.
 *
 * These always hold:
 * - The range covers only bytes that were read whole.
 * - It reads ahead no further than the store's end, past which a writer may still change the bytes.
 * - It reads ahead, or behind for a reverse scan, no more than the tails that it has just given in a
 *   row, so a scan of a file whose tails `set` has scattered takes time in proportion to their size.
 * - A tail is given only if it has passed its checksum, alone or together with those beside it.
 */
export class TailWindow {
  readonly #tails: TailStore;
  readonly #maxAheadBytes: number;
  #bytes = new Uint8Array(0);
  #view = viewOn(this.#bytes);
  #start = 0;
  #end = 0;
  /** The range of the latest tails that followed each other in the file. */
  #runStart = 0;
  #runEnd = 0;
  /** The records whose tails were last checked as one, and whether they passed. */
  #batchFirst = 0;
  #batchEnd = 0;
  #isBatchSound = false;

  constructor(tails: TailStore, maxAheadBytes: number) {
    this.#tails = tails;
    this.#maxAheadBytes = maxAheadBytes;
  }

  /** The memory that the window takes. */
  get heldBytes(): number {
    return this.#bytes.length;
  }

  clear(): void {
    this.#start = this.#end = this.#batchEnd = 0;
  }

  /** Whether it holds the tail of the slot at `at`. */
  covers(view: DataView, at: number): boolean {
    const position = this.#tails.references.positionAt(view, at);
    const size = this.#tails.references.sizeAt(view, at);
    return size === 0 || (position >= this.#start && position + size <= this.#end);
  }

  /** Reads the tail of the slot at `at`, with all the pages of `pageBytes` that it touches. */
  *load(view: DataView, at: number, index: number, pageBytes = 1): Io<void> {
    const tails = this.#tails;
    const position = tails.references.positionAt(view, at);
    const size = tails.references.sizeAt(view, at);
    const tailEnd = position + size;
    if (size > MAX_TAIL_BYTES) throw damagedTail(index, "is over 256 MiB");
    // The slot may be of a later commit than the store's, and then so is its tail.
    if (tailEnd > tails.end && (tails.unitBytes > 1 || tailEnd > (yield { kind: "size" })))
      throw damagedTail(index, "lies past the end of the file");
    const unit = Math.max(pageBytes, tails.unitBytes);
    const runBytes = Math.min(this.#runEnd - this.#runStart, this.#maxAheadBytes);
    const wantedEnd = roundUp(tailEnd + (position === this.#runEnd ? runBytes : 0), unit);
    // In a packed file, a damaged block before the tail would end the read too soon.
    const readsBehind = tailEnd === this.#runStart && tails.unitBytes === 1;
    const wantedStart = readsBehind ? Math.max(0, position - runBytes) : position;
    const start = wantedStart - (wantedStart % unit);
    const length = Math.max(tailEnd, Math.min(wantedEnd, tails.end)) - start;
    this.clear();
    // The memory of one huge tail is not kept for the small ones after it.
    if (length > this.#bytes.length || this.#bytes.length > 4 * length + 2 ** 20) {
      this.#bytes = new Uint8Array(length);
      this.#view = viewOn(this.#bytes);
    }
    const end = start + (yield* tails.read(start, this.#bytes.subarray(0, length)));
    if (end < tailEnd) throw damagedTail(index, tails.explainGap());
    this.#start = start;
    this.#end = end;
  }

  /**
   * Gives the tail of the slot at `at`, which the window covers, or throws `corrupt`. A scan says
   * that the sound slots of the records before `soundEnd` follow in `view`. Once they may have
   * changed, it has to call `clear` or name no record after this one.
   */
  tailOf(view: DataView, at: number, index: number, soundEnd = index): TailCursor {
    const { references } = this.#tails;
    const position = references.positionAt(view, at);
    const size = references.sizeAt(view, at);
    const start = size && (position - this.#start) | 0;
    const isInBatch = index >= this.#batchFirst && index < this.#batchEnd;
    const isSound = isInBatch
      ? this.#isBatchSound && this.#batchEnd <= soundEnd && index + 1 < soundEnd
      : size > 0 &&
        soundEnd - index >= MIN_BULK_TAILS &&
        this.#verifyBatch(view, at, index, soundEnd);
    if (!isSound && !references.verify(view, at, this.#view, start)) {
      this.clear();
      throw damagedTail(index, "fails its checksum");
    }
    if (size > 0) {
      const isBeforeRun = position + size === this.#runStart;
      if (position !== this.#runEnd) this.#runStart = position;
      if (!isBeforeRun) this.#runEnd = position + size;
    }
    return new TailCursor(this.#view, start, start + size);
  }

  /** Checks as one the tails from that of record `first` on, as far as they lie here side by side. */
  #verifyBatch(view: DataView, at: number, first: number, soundEnd: number): boolean {
    const { references } = this.#tails;
    const position = references.positionAt(view, at);
    let count = 0;
    for (let next = position; first + count < soundEnd; count++) {
      const slot = at + count * references.stride;
      const size = references.sizeAt(view, slot);
      if (size > 0 && references.positionAt(view, slot) !== next) break;
      next += size;
      if (next > this.#end) break;
    }
    this.#batchFirst = first;
    this.#batchEnd = first + count;
    return (this.#isBatchSound =
      count >= MIN_BULK_TAILS &&
      references.verifyAll(view, at, count, this.#view, (position - this.#start) | 0));
  }
}

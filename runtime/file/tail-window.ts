import { MAX_TAIL_BYTES, type TailCursor } from "../buffer/tail.js";
import { roundUp } from "./header.js";
import { type Io, viewOn } from "./io.js";
import type { TailStore } from "./store.js";
import { damagedTail } from "./tail-reference.js";

/**
 * Holds a range of a file's tails in memory.
 *
 * These always hold:
 * - The range covers only bytes that were read whole.
 * - It reads ahead no further than the store's end, past which a writer may still change the bytes.
 * - It reads ahead no more than the tails that it has just given in a row, so a scan of a file whose
 *   tails `set` has scattered still takes time in proportion to their size.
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

  constructor(tails: TailStore, maxAheadBytes: number) {
    this.#tails = tails;
    this.#maxAheadBytes = maxAheadBytes;
  }

  /** The memory that the window takes. */
  get heldBytes(): number {
    return this.#bytes.length;
  }

  clear(): void {
    this.#start = this.#end = 0;
  }

  covers(position: number, size: number): boolean {
    return size === 0 || (position >= this.#start && position + size <= this.#end);
  }

  /** Reads the tail of record `index`, with all the pages of `pageBytes` that it touches. */
  *load(position: number, size: number, index: number, pageBytes = 1): Io<void> {
    const tails = this.#tails;
    const tailEnd = position + size;
    if (size > MAX_TAIL_BYTES) throw damagedTail(index, "is over 256 MiB");
    // The slot may be of a later commit than the store's, and then so is its tail.
    if (tailEnd > tails.end && (tails.unitBytes > 1 || tailEnd > (yield { kind: "size" })))
      throw damagedTail(index, "lies past the end of the file");
    const unit = Math.max(pageBytes, tails.unitBytes);
    const runBytes = position === this.#runEnd ? position - this.#runStart : 0;
    const wantedEnd = roundUp(tailEnd + Math.min(runBytes, this.#maxAheadBytes), unit);
    const start = position - (position % unit);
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

  /** Gives the tail of the slot at `at`, which the window covers, or throws `corrupt`. */
  tailOf(view: DataView, at: number, index: number): TailCursor {
    const { references } = this.#tails;
    const position = references.positionAt(view, at);
    const size = references.sizeAt(view, at);
    const tail = references.verified(view, at, this.#view, size && (position - this.#start) | 0);
    if (!tail) {
      this.clear();
      throw damagedTail(index, "fails its checksum");
    }
    if (size > 0) {
      if (position !== this.#runEnd) this.#runStart = position;
      this.#runEnd = position + size;
    }
    return tail;
  }
}

import type { Handle } from "./disk.js";
import { writeFully } from "./handles.js";

const PADDING_BYTES = 64 * 1024;
/** A larger commit would use the padding up too soon to pay for writing it. */
const SMALL_COMMIT_BYTES = PADDING_BYTES / 8;
/** A writer that commits only a few times gains nothing. */
const SMALL_COMMITS_BEFORE_PADDING = 16;

/**
 * Writes zeros after the end of a file that gets many small commits. Those commits then leave the
 * file's length as it is, so their syncs need not wait for the file system to record a new one.
 * The zeros are uncommitted bytes, which readers ignore and the next writer cuts off.
 */
export class Padding {
  readonly #handle: Handle;
  #end = 0;
  #smallCommits = 0;

  constructor(handle: Handle) {
    this.#handle = handle;
  }

  /** The position after the last zeros that were written, or 0. */
  get end(): number {
    return this.#end;
  }

  /** Notes a commit that has added bytes from `start` up to `end`, and pads the file if that pays. */
  follow(start: number, end: number): void {
    this.#smallCommits = end - start > SMALL_COMMIT_BYTES ? 0 : this.#smallCommits + 1;
    if (this.#smallCommits < SMALL_COMMITS_BEFORE_PADDING || end <= this.#end) return;
    try {
      writeFully(this.#handle, new Uint8Array(PADDING_BYTES), end);
      this.#end = end + PADDING_BYTES;
    } catch {
      // A disk that is too full for the padding may still have room for the commit.
      this.forget();
    }
  }

  /** Starts over, so that the padding is cut off like any other uncommitted bytes. */
  forget(): void {
    this.#end = this.#smallCommits = 0;
  }
}

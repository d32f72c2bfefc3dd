// Content of any length lies in a tail, and a pointer in the fixed part gives its start and length.
// docs/language.md specifies the bytes.
import { FixrecError } from "../errors.js";
import { badBytes, badValue } from "./faults.js";

/** A pointer is a start and a length, both little-endian `u32`. */
export const POINTER_BYTES = 8;
/** The tail's size stands between the fixed part and the tail. */
export const TAIL_SIZE_BYTES = 4;
export const MAX_TAIL_BYTES = 256 * 1024 * 1024;
export const MAX_TAIL_ELEMENTS = 2 ** 26;
/** As `next`, this lets the first pointer say whose turn it is. */
export const ANY_START = -1;

/**
 * The tail of one value, while it is read or written. It need not be in the same memory as the fixed
 * part. Standalone code has its own copy of the primitives, so these members can never change.
 */
export interface Tail {
  /** Holds the tail. The other members are offsets in it. */
  readonly view: DataView;
  /** The tail's first byte, from which a pointer's start counts. */
  readonly start: number;
  /** Where the content lies whose turn is next. */
  next: number;
  /** The end of the tail, or while writing the end of the room for it. */
  readonly end: number;
  /** The length in the pointer that was last followed. */
  readonly length: number;
  /** How many short strings have been read by themselves. */
  shortTexts: number;
  /** The bytes from `runStart` on, decoded in one call to a character each. It may be empty. */
  run: string;
  /** The first byte of the run. */
  runStart: number;
  /** The end of the last bytes that were tried as a run. */
  runEnd: number;
  /** Checks the pointer at `at` to some bytes, sets `length`, and gives the offset of its content. */
  follow(view: DataView, at: number, path: string): number;
  /** The same for a pointer to elements of `elementBits` bits. */
  followList(view: DataView, at: number, elementBits: number, path: string): number;
  /** Writes a pointer at `at` to `size` bytes that are next in turn, and gives their offset. */
  reserve(view: DataView, at: number, length: number, size: number, path: string): number;
  /** Throws, because content of at least `size` bytes has no room. */
  overflow(size: number, path: string): never;
}

/**
 * These always hold:
 * - `start <= next <= end`, unless `next` is `ANY_START`.
 * - Content is given only if it lies whole before `end`, so nothing is allocated for bytes that are not there.
 * - Unless `isChecked`, content is given only in turn, so no byte is read twice.
 */
export class TailCursor implements Tail {
  readonly view: DataView;
  readonly start: number;
  next: number;
  end: number;
  length = 0;
  /** Whether all its pointers have been checked already, so that they may be followed in any order. */
  isChecked = false;
  /** After an overflow, the least size that the tail needs. */
  neededBytes = 0;
  shortTexts = 0;
  run = "";
  runStart = 0;
  runEnd = 0;

  constructor(view: DataView, start: number, end: number) {
    this.view = view;
    this.start = this.next = start;
    this.end = end;
  }

  follow(view: DataView, at: number, path: string): number {
    const length = (this.length = view.getUint32(at + 4, true));
    return this.take(view.getUint32(at, true), length, path);
  }

  followList(view: DataView, at: number, elementBits: number, path: string): number {
    const length = (this.length = view.getUint32(at + 4, true));
    if (length > MAX_TAIL_ELEMENTS) badBytes(length, "a list of up to 2^26 elements", path);
    return this.take(view.getUint32(at, true), Math.ceil((length * elementBits) / 8), path);
  }

  private take(start: number, size: number, path: string): number {
    const at = this.start + start;
    if (at !== this.next || at + size > this.end) this.checkOutOfTurn(start, size, path);
    this.next = at + size;
    return at;
  }

  private checkOutOfTurn(start: number, size: number, path: string): void {
    const tailSize = this.end - this.start;
    if (start + size > tailSize)
      badBytes(
        `${size} bytes from ${start} on`,
        `content within the tail's ${tailSize} bytes`,
        path,
      );
    if (!this.isChecked && this.next !== ANY_START)
      badBytes(start, `content that starts at ${this.next - this.start}, in its turn`, path);
  }

  reserve(view: DataView, at: number, length: number, size: number, path: string): number {
    const { next } = this;
    if (next + size > this.end) this.overflow(size, path);
    view.setUint32(at, next - this.start, true);
    view.setUint32(at + 4, length, true);
    this.next = next + size;
    return next;
  }

  overflow(size: number, path: string): never {
    const needed = this.next - this.start + size;
    if (needed > MAX_TAIL_BYTES) badValue(needed, "a tail of up to 256 MiB, in bytes", path);
    this.neededBytes = needed;
    throw new FixrecError(
      "out-of-bounds",
      `the tail needs ${needed} bytes or more, and the buffer has room for ${this.end - this.start}`,
    );
  }
}

/** Throws `invalid-bytes` unless reading a whole value has used up its tail. */
export function checkTailIsUsedUp({ next, end }: Tail, name: string): void {
  if (next !== end)
    badBytes(`${end - next} bytes left over`, "a tail that its pointers use up", name);
}

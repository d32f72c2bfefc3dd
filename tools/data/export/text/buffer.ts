// CSV and JSON are written from a record's bytes straight into a buffer of UTF-8. Making a string
// for each value, joining the strings and encoding them would cost several times as much.
import { constants } from "node:buffer";
import { viewOn } from "../../../../runtime/internal/files.js";
import type { Tail } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";

/** Adds the text of the value at an offset. Only a type that holds a pointer needs `tail`. */
export type TextWriter = (view: DataView, at: number, text: TextBuffer, tail?: Tail) => void;

/** UTF-8 text that is added many times, as little-endian words of four bytes. */
export interface Literal {
  readonly words: Int32Array;
  readonly size: number;
}

const LAST_ASCII = 0x7f;
/** Longer text is encoded by the platform, which is then worth the cost of calling it. */
const LONG_TEXT_LENGTH = 64;
const FIRST_CAPACITY_BYTES = 64 * 1024;
/** A longer line could not be read back, since no string holds it. */
const MAX_LINE_BYTES = constants.MAX_STRING_LENGTH;

/** The error for a record whose line would pass the limit. */
export class LineTooLongError extends InputError {
  constructor() {
    super("a record is too long for one line of text, which holds up to 512 MiB");
  }
}

/** Prepares text for `addLiteral`. */
export function literalOf(text: string): Literal {
  const size = Buffer.byteLength(text);
  const bytes = Buffer.alloc(size + 3);
  bytes.write(text);
  const length = Math.ceil(size / 4);
  return { words: Int32Array.from({ length }, (_, i) => bytes.readInt32LE(4 * i)), size };
}

/**
 * UTF-8 text that grows at its end. A writer may call `reserve`, fill `bytes` or `view` from `length`
 * on, and then move `length`. Any call that adds text may replace `bytes` and `view`.
 */
export class TextBuffer {
  length = 0;
  bytes = Buffer.allocUnsafe(FIRST_CAPACITY_BYTES);
  view = viewOn(this.bytes);

  /** Gives the text away, and starts again. */
  take(): Buffer {
    const text = this.bytes.subarray(0, this.length);
    this.length = 0;
    if (text.length < FIRST_CAPACITY_BYTES) return Buffer.from(text);
    // A long line is not worth a second copy.
    this.#moveTo(FIRST_CAPACITY_BYTES);
    return text;
  }

  /** Makes room for `size` more bytes, or throws a `LineTooLongError`. */
  reserve(size: number): void {
    if (this.length + size > this.bytes.length) this.#grow(this.length + size);
  }

  addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  addLiteral({ words, size }: Literal): void {
    this.reserve(size + 3);
    const { view, length } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(length + 4 * i, words[i]!, true);
    this.length = length + size;
  }

  addText(text: string): void {
    if (text.length > LONG_TEXT_LENGTH) return this.#encode(text);
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > LAST_ASCII) return this.#encode(text);
      bytes[length + i] = code;
    }
    this.length = length + text.length;
  }

  #encode(text: string): void {
    const size = Buffer.byteLength(text);
    this.reserve(size);
    this.length += this.bytes.write(text, this.length, size);
  }

  #grow(size: number): void {
    if (size > MAX_LINE_BYTES) throw new LineTooLongError();
    this.#moveTo(Math.min(2 * size, MAX_LINE_BYTES));
  }

  #moveTo(capacity: number): void {
    const bytes = Buffer.allocUnsafe(capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = viewOn(bytes);
  }
}

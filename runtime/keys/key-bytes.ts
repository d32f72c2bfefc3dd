// A key is stored as bytes whose plain order is the key's own order, and no key starts with another.
// docs/file-format.md specifies them.
import { compareBytes, type Entry, grown } from "./entries.js";

/** The most bytes that the values of one key may have in their record. */
export const MAX_KEY_VALUE_BYTES = 1024;
/** The most bytes of an encoded key. Ends and escapes can make it longer than its values. */
export const MAX_KEY_BYTES = 4096;

/** Stands for an optional that is null. */
export const NULL_MARK = 0;
/** Stands before the value of an optional. */
export const VALUE_MARK = 1;
/** Ends text and `bytes(..)`. Every character starts with a greater byte. */
export const END_MARK = 0;

const FIRST_TWO_BYTE_UNIT = 0x80;
const FIRST_THREE_BYTE_UNIT = 0x7e80;

/** A buffer that one encoded key after another is written to. */
export class KeyBytes {
  /** The key is its first `length` bytes. A long key may replace it with a larger one. */
  bytes = new Uint8Array(MAX_KEY_BYTES);
  length = 0;

  /** Gives `bytes`, with room for `size` more after `length`. */
  reserve(size: number): Uint8Array {
    if (this.length + size > this.bytes.length) this.bytes = grown(this.bytes, this.length + size);
    return this.bytes;
  }

  /** Gives the key in memory of its own. */
  copy(): Uint8Array {
    const { bytes, length } = this;
    const copy = new Uint8Array(length);
    for (let i = 0; i < length; i++) copy[i] = bytes[i]!;
    return copy;
  }

  /** Becomes a copy of an entry's key, which holds good after its scan has moved on. */
  setTo({ bytes, start, end }: Entry): void {
    this.length = 0;
    for (let at = start; at < end; at++) this.addByte(bytes[at]!);
  }

  /** Whether it has the bytes from `start` up to `end`. */
  equals(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
    return compareBytes(this.bytes, 0, this.length, bytes, start, end) === 0;
  }

  addByte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  /** Adds an integer that fits `size` bytes: big-endian, with the sign bit flipped if it has one. */
  addInteger(value: number | bigint, size: number, signed: boolean): void {
    const bytes = this.reserve(size);
    const start = this.length;
    for (let i = size - 1, rest = value; i >= 0; i--) {
      bytes[start + i] = typeof rest === "number" ? rest & 0xff : Number(rest & 0xffn);
      rest = typeof rest === "number" ? Math.floor(rest / 256) : rest >> 8n;
    }
    if (signed) bytes[start]! ^= 0x80;
    this.length = start + size;
  }

  /** Adds each UTF-16 code unit as one to three bytes, and then the end. ASCII is its code plus 1. */
  addText(text: string): void {
    const bytes = this.reserve(3 * text.length + 1);
    let at = this.length;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < FIRST_TWO_BYTE_UNIT) bytes[at++] = unit + 1;
      else if (unit < FIRST_THREE_BYTE_UNIT) {
        bytes[at++] = 0x81 + ((unit - FIRST_TWO_BYTE_UNIT) >> 8);
        bytes[at++] = unit - FIRST_TWO_BYTE_UNIT;
      } else {
        bytes[at++] = 0xff;
        bytes[at++] = unit >> 8;
        bytes[at++] = unit;
      }
    }
    bytes[at++] = END_MARK;
    this.length = at;
  }

  /** Adds one byte of a `bytes(..)`. A 0 becomes 1 1 and a 1 becomes 1 2, which keeps 0 for the end. */
  addEscaped(byte: number): void {
    if (byte <= 1) this.addByte(1);
    this.addByte(byte <= 1 ? byte + 1 : byte);
  }
}

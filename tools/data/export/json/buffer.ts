import { viewOn } from "../../../../runtime/internal/files.js";
import { copy } from "../../../../runtime/internal/values.js";
import { floatJson, stringJson } from "./scalars.js";

const [SPACE, QUOTE, POINT, ZERO, BACKSLASH, TILDE] = [0x20, 0x22, 0x2e, 0x30, 0x5c, 0x7e];
const MAX_BYTES_PER_CODE_UNIT = 3;
/** Longer text is measured, since room for its worst case could be hundreds of megabytes. */
const LONG_TEXT_LENGTH = 1024;
const MAX_DIGITS = 10;
const FOUR_PLACES = 10_000;
const FIRST_CAPACITY_BYTES = 64 * 1024;

/** A `JsonBuffer` holds UTF-8 text that grows at its end. */
export class JsonBuffer {
  length = 0;
  #bytes = Buffer.alloc(FIRST_CAPACITY_BYTES);
  #view = viewOn(this.#bytes);

  /** Gives a copy of the text, and starts again. */
  take(): Uint8Array {
    const text = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }

  addBytes(source: DataView, size: number): void {
    this.#reserve(size);
    copy(source, 0, this.#view, this.length, size);
    this.length += size;
  }

  /** Adds an integer from 0 to 2³¹ − 1. */
  addDigits(value: number): void {
    this.#reserve(MAX_DIGITS);
    const bytes = this.#bytes;
    let at = this.length + 1;
    for (let power = 10; power <= value; power *= 10) at++;
    this.length = at;
    do {
      const rest = (value / 10) | 0;
      bytes[--at] = ZERO + value - rest * 10;
      value = rest;
    } while (value > 0);
  }

  /**
   * Prices and the like skip the engine's search for the shortest digits. No two numerals of up to
   * 15 digits give the same double, so one that gives `value` is the shortest.
   */
  addFloat(value: number): void {
    const scaled = Math.round(value * FOUR_PLACES);
    if (!(value > 0 && value < 2 ** 31 && scaled / FOUR_PLACES === value))
      return this.addText(floatJson(value));
    const whole = value | 0;
    const fraction = scaled - whole * FOUR_PLACES;
    this.addDigits(whole);
    if (fraction === 0) return;
    // A leading 1 keeps the fraction's first zeros, and then becomes the point.
    const pointAt = this.length;
    this.addDigits((FOUR_PLACES + fraction) | 0);
    this.#bytes[pointAt] = POINT;
    while (this.#bytes[this.length - 1] === ZERO) this.length--;
  }

  addText(text: string): void {
    if (text.length > LONG_TEXT_LENGTH) return this.#addLongText(text);
    this.#reserve(MAX_BYTES_PER_CODE_UNIT * text.length);
    const bytes = this.#bytes;
    const start = this.length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > TILDE) {
        this.length += bytes.write(text, start);
        return;
      }
      bytes[start + i] = code;
    }
    this.length += text.length;
  }

  /** Adds the text as a JSON string. */
  addQuoted(text: string): void {
    this.#reserve(text.length + 2);
    const bytes = this.#bytes;
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH) {
        return this.addText(stringJson(text));
      }
      bytes[at++] = code;
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  #addLongText(text: string): void {
    this.#reserve(Buffer.byteLength(text));
    this.length += this.#bytes.write(text, this.length);
  }

  #reserve(size: number): void {
    if (this.length + size <= this.#bytes.length) return;
    this.#bytes = Buffer.concat([this.#bytes], 2 * (this.length + size));
    this.#view = viewOn(this.#bytes);
  }
}

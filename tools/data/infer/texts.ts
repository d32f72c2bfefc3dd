// Chooses the type of a column of words or other text.
import { isMemberName } from "./names.js";

const MAX_MEMBERS = 16;
/** The words of an enum come up this often on average, or more. */
const LEAST_REPEATS = 4;
/** This many values of one length show that the column holds codes, which will not grow. */
const LEAST_CODES = 8;
const MAX_CODE_BYTES = 128;
const STRING_SIZES = [8, 16, 24, 32, 48, 64, 96];
/** Up to this size, padding costs too little to be worth a tail. */
const SHORT_STRING_BYTES = 48;
/** A longer string is of fixed size only if its values fill this share of it on average. */
const LEAST_FILL = 0.4;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const BOOLEAN_PAIRS = [
  ["yes", "no"],
  ["y", "n"],
  ["t", "f"],
];

export class Texts {
  count = 0;
  #leastBytes = Infinity;
  #mostBytes = 0;
  #totalBytes = 0;
  #hasNul = false;
  #isUuid = true;
  /** The different values, until there are too many for an enum. */
  #words: Set<string> | undefined = new Set();

  add(text: string): void {
    const bytes = Buffer.byteLength(text);
    this.count++;
    this.#totalBytes += bytes;
    this.#leastBytes = Math.min(this.#leastBytes, bytes);
    this.#mostBytes = Math.max(this.#mostBytes, bytes);
    this.#hasNul ||= text.includes("\0");
    this.#isUuid &&= UUID.test(text);
    if (bytes > SHORT_STRING_BYTES || (this.#words?.add(text).size ?? 0) > MAX_MEMBERS)
      this.#words = undefined;
  }

  get isUuid(): boolean {
    return this.#isUuid;
  }

  /** Only `true` and `false` are plain alone: a column of `F` or `NO` may mean anything. */
  get isBoolean(): boolean {
    const words = new Set([...(this.#words ?? [""])].map((word) => word.trim().toLowerCase()));
    if ([...words].every((word) => word === "true" || word === "false")) return true;
    return words.size === 2 && BOOLEAN_PAIRS.some((pair) => pair.every((word) => words.has(word)));
  }

  /** Gives an enum's members, if the values are a few repeated names. `others` are values too. */
  members(others: readonly string[]): string[] | undefined {
    const words = [...(this.#words ?? [""]), ...others];
    const isEnum = words.length > 1 && this.count >= LEAST_REPEATS * words.length;
    return isEnum && words.every(isMemberName) ? words.sort() : undefined;
  }

  /** Gives a string that holds the values, and also any of `otherBytes`. */
  stringType(otherBytes: number): string {
    const most = Math.max(this.#mostBytes, otherBytes);
    if (this.#hasNul || this.#mostBytes === 0) return "string(..)";
    if (this.#leastBytes === most && this.count >= LEAST_CODES && most <= MAX_CODE_BYTES)
      return `string(${most})`;
    const size = STRING_SIZES.find((size) => size >= most * 1.25) ?? Infinity;
    const isFilled = this.#totalBytes / this.count >= LEAST_FILL * size;
    return size <= SHORT_STRING_BYTES || isFilled ? `string(${size})` : "string(..)";
  }
}

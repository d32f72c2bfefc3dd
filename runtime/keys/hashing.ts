// Two ways for a writer to learn quickly that a unique key is new. Neither is ever stored.
import { compareBytes, type EntryList, indexOfMark } from "./entries.js";

/** FNV-1a, with a last step that lets every byte reach the low bits. */
export function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** About the memory that a `KeyTable` takes for each entry. */
export const TABLE_ENTRY_BYTES = 16;

/** Finds the record that was last given a key, among the entries of a list that only grows. */
export class KeyTable {
  #list: EntryList;
  /** Pairs of a hash and one more than an entry's number, of which at most three quarters are in use. */
  #places = new Int32Array(64);
  #count = 0;

  constructor(list: EntryList) {
    this.#list = list;
  }

  /** Forgets all entries but keeps its memory, and goes on with this list. */
  restart(list: EntryList): void {
    this.#list = list;
    this.#places.fill(0);
    this.#count = 0;
  }

  /** Gives the record's index, or -1. The record may have lost the key since. */
  find(key: Uint8Array, length: number, hash: number): number {
    while (this.#count < this.#list.count) this.#add(this.#count++);
    const entry = this.#places[this.#placeOf(key, 0, length, hash) + 1]!;
    return entry === 0 ? -1 : indexOfMark(this.#list.marks[entry - 1]!);
  }

  #add(entry: number): void {
    const { bytes, starts, marks } = this.#list;
    if (marks[entry] !== 2 * indexOfMark(marks[entry]!)) return;
    while (8 * entry >= 3 * this.#places.length) this.#grow();
    const start = starts[entry]!;
    const end = starts[entry + 1]!;
    const hash = hashOf(bytes, start, end);
    const place = this.#placeOf(bytes, start, end, hash);
    this.#places[place] = hash;
    this.#places[place + 1] = entry + 1;
  }

  /** Gives the place that has the key, or else the free one where it belongs. */
  #placeOf(key: Uint8Array, start: number, end: number, hash: number): number {
    const places = this.#places;
    const { bytes, starts } = this.#list;
    const mask = places.length - 2;
    for (let place = hash & mask; ; place = (place + 2) & mask) {
      const next = places[place + 1]!;
      if (next === 0) return place;
      if (places[place] !== hash) continue;
      if (compareBytes(bytes, starts[next - 1]!, starts[next]!, key, start, end) === 0)
        return place;
    }
  }

  #grow(): void {
    const old = this.#places;
    const places = (this.#places = new Int32Array(2 * old.length));
    const mask = places.length - 2;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let place = old[i]! & mask;
      while (places[place + 1] !== 0) place = (place + 2) & mask;
      places[place] = old[i]!;
      places[place + 1] = old[i + 1]!;
    }
  }
}

const KEYS_PER_BLOCK = 4;
/** Past this size a filter only gets less sharp, so memory stays bounded. */
const MAX_FILTER_BLOCKS = 2 ** 21;

/** A Bloom filter that keeps all bits of a key in a block of two words, so a test reads memory once. */
export class KeyFilter {
  readonly #words: Int32Array;

  constructor(keyCount: number) {
    const blocks = Math.min(1 + Math.floor(keyCount / KEYS_PER_BLOCK), MAX_FILTER_BLOCKS);
    this.#words = new Int32Array(2 * blocks);
  }

  add(hash: number): void {
    const at = this.#blockAt(hash);
    this.#words[at]! |= bitsOf(hash);
    this.#words[at + 1]! |= bitsOf(~hash >>> 3);
  }

  mayHave(hash: number): boolean {
    const at = this.#blockAt(hash);
    return (
      ((bitsOf(hash) & ~this.#words[at]!) | (bitsOf(~hash >>> 3) & ~this.#words[at + 1]!)) === 0
    );
  }

  #blockAt(hash: number): number {
    return 2 * ((((hash >>> 0) * this.#words.length) / 2 ** 33) | 0);
  }
}

/** Picks up to four of a word's bits. */
function bitsOf(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1);
  return (
    (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17)) | (1 << (mixed >>> 12))
  );
}

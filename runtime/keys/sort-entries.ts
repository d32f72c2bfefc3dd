// A radix sort that takes four bytes of each key at a time, so that its passes read memory in order.
import { type EntryList, indexOfMark } from "./entries.js";

const WORD_BYTES = 4;
/** Fewer entries than this do not pay for the tables of a radix pass. */
const MIN_RADIX_ENTRIES = 64;
/** Stands in the order for an entry that a newer one replaces. */
const REPLACED = 0xffffffff;

const tallies = /* @__PURE__ */ new Uint32Array(WORD_BYTES * 256);

/** The memory that sorting takes for each entry. */
export const SORT_BYTES = 16;

/** Memory that one sort leaves to the next, since large arrays are collected late. */
export class SortMemory {
  #words = new Uint32Array(0);

  /** Gives the `part`th of three arrays of this length. */
  take(part: number, length: number): Uint32Array {
    if (this.#words.length < 3 * length) this.#words = new Uint32Array(Math.ceil(3.3 * length));
    return this.#words.subarray(part * length, (part + 1) * length);
  }
}

/**
 * Gives the numbers of the entries from `first` on, in order. Of several with the same key and
 * index, it keeps the newest. No key may be the start of another.
 */
export function sortEntries(
  list: EntryList,
  first: number,
  memory = new SortMemory(),
): Uint32Array {
  const sorter = new Sorter(list, first, memory);
  sorter.sort(0, sorter.order.length, 0);
  return sorter.hasReplaced ? sorter.order.filter((n) => n !== REPLACED) : sorter.order;
}

class Sorter {
  readonly order: Uint32Array;
  hasReplaced = false;
  readonly #list: EntryList;
  /** For each place in `order`, the four bytes of its key that are being sorted by. */
  readonly #words: Uint32Array;
  readonly #spare: readonly [Uint32Array, Uint32Array];

  constructor(list: EntryList, first: number, memory: SortMemory) {
    this.#list = list;
    this.order = new Uint32Array(list.count - first);
    for (let i = 0; i < this.order.length; i++) this.order[i] = first + i;
    const { length } = this.order;
    this.#words = memory.take(0, length);
    this.#spare = [memory.take(1, length), memory.take(2, length)];
  }

  /** Sorts a range whose keys agree in their first `depth` bytes. */
  sort(from: number, to: number, depth: number): void {
    const { order } = this;
    const words = this.#words;
    const { starts } = this.#list;
    if (!this.#loadWords(from, to, depth)) {
      if (to - from < MIN_RADIX_ENTRIES) this.#sortByInsertion(from, to);
      else this.#sortByRadix(from, to);
    }
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && words[end] === words[start]) end++;
      if (end - start === 1) continue;
      const n = order[start]!;
      if (starts[n + 1]! - starts[n]! > depth + WORD_BYTES)
        this.sort(start, end, depth + WORD_BYTES);
      else this.#sortEqualKeys(start, end);
    }
  }

  /** Gives whether the words are in order already. */
  #loadWords(from: number, to: number, depth: number): boolean {
    const { order } = this;
    const words = this.#words;
    const { bytes, starts } = this.#list;
    let isSorted = true;
    for (let i = from; i < to; i++) {
      const n = order[i]!;
      const at = starts[n]! + depth;
      const end = starts[n + 1]!;
      let word = 0;
      if (at + WORD_BYTES <= end)
        word = (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
      else
        for (let j = at; j < at + WORD_BYTES; j++) word = (word << 8) | (j < end ? bytes[j]! : 0);
      words[i] = word;
      if (i > from && words[i]! < words[i - 1]!) isSorted = false;
    }
    return isSorted;
  }

  #sortByInsertion(from: number, to: number): void {
    const { order } = this;
    const words = this.#words;
    for (let i = from + 1; i < to; i++) {
      const word = words[i]!;
      const n = order[i]!;
      let j = i;
      for (; j > from && words[j - 1]! > word; j--) {
        words[j] = words[j - 1]!;
        order[j] = order[j - 1]!;
      }
      words[j] = word;
      order[j] = n;
    }
  }

  #sortByRadix(from: number, to: number): void {
    let [words, order] = [this.#words, this.order];
    let [nextWords, nextOrder] = this.#spare;
    tallies.fill(0);
    for (let i = from; i < to; i++) {
      const word = words[i]!;
      tallies[word & 255]!++;
      tallies[256 + ((word >>> 8) & 255)]!++;
      tallies[512 + ((word >>> 16) & 255)]!++;
      tallies[768 + (word >>> 24)]!++;
    }
    for (let shift = 0, table = 0; shift < 32; shift += 8, table += 256) {
      if (tallies[table + ((words[from]! >>> shift) & 255)] === to - from) continue;
      for (let digit = table, place = from; digit < table + 256; digit++) {
        const tally = tallies[digit]!;
        tallies[digit] = place;
        place += tally;
      }
      for (let i = from; i < to; i++) {
        const place = tallies[table + ((words[i]! >>> shift) & 255)]!++;
        nextWords[place] = words[i]!;
        nextOrder[place] = order[i]!;
      }
      [words, order, nextWords, nextOrder] = [nextWords, nextOrder, words, order];
    }
    if (order === this.order) return;
    this.order.set(order.subarray(from, to), from);
    this.#words.set(words.subarray(from, to), from);
  }

  /** The passes keep equal keys in the order of their adding, which for appends is the right one. */
  #sortEqualKeys(from: number, to: number): void {
    const { order } = this;
    const { marks } = this.#list;
    let i = from + 1;
    while (i < to && indexOfMark(marks[order[i - 1]!]!) < indexOfMark(marks[order[i]!]!)) i++;
    if (i === to) return;
    const compare = (a: number, b: number): number =>
      indexOfMark(marks[a]!) - indexOfMark(marks[b]!);
    order.subarray(from, to).sort((a, b) => compare(a, b) || a - b);
    for (i = from + 1; i < to; i++) {
      if (compare(order[i - 1]!, order[i]!) !== 0) continue;
      order[i - 1] = REPLACED;
      this.hasReplaced = true;
    }
  }
}

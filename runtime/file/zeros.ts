// The `zeros` compression: a bitmap of the words that are not zero, then those words. The bitmap is
// packed the same way in turn. Words are only moved, so the host's byte order plays no part.
import { viewOn } from "./io.js";
import { scatterWithSimd } from "./simd-scatter.js";

type Words = Uint8Array | Uint16Array | Int32Array;

const bitmapSize = (wordCount: number): number => 4 * Math.ceil(wordCount / 32);

/** Views aligned bytes as words. A word of 8 bytes is two elements of the result. */
function wordsOf(bytes: Uint8Array, wordSize: number): Words {
  const { buffer, byteOffset, length } = bytes;
  if (wordSize === 1) return new Uint8Array(buffer, byteOffset, length);
  return wordSize === 2
    ? new Uint16Array(buffer, byteOffset, length >>> 1)
    : new Int32Array(buffer, byteOffset, length >>> 2);
}

/**
 * Copies the words that are not zero to `kept`, sets their bits, and gives their number. It stores
 * every word and advances only past those that it keeps, so there is no branch to mispredict.
 */
function gather(words: Words, bitmap: DataView, kept: Words): number {
  let count = 0;
  for (let start = 0; start < words.length; start += 32) {
    const end = Math.min(start + 32, words.length);
    let bits = 0;
    for (let i = start; i < end; i++) {
      const word = words[i]!;
      const isSet = (word | (0 - word)) >>> 31;
      kept[count] = word;
      count = (count + isSet) | 0;
      bits |= isSet << i;
    }
    bitmap.setInt32(start >>> 3, bits, true);
  }
  return count;
}

/** Does what `gather` does for words of 8 bytes, each of which is two elements. */
function gatherPairs(halves: Words, bitmap: DataView, kept: Words): number {
  let count = 0;
  for (let start = 0; start < halves.length; start += 64) {
    const end = Math.min(start + 64, halves.length);
    let bits = 0;
    for (let i = start; i < end; i += 2) {
      const either = (kept[count] = halves[i]!) | (kept[count + 1] = halves[i + 1]!);
      const isSet = (either | (0 - either)) >>> 31;
      count = (count + 2 * isSet) | 0;
      bits |= isSet << (i >>> 1);
    }
    bitmap.setInt32(start >>> 4, bits, true);
  }
  return count >>> 1;
}

/** Puts the kept words back among zeros. The caller has checked that each set bit has a word. */
function scatter(bitmap: DataView, kept: Words, words: Words, isPairs: boolean): void {
  let next = 0;
  for (let at = 0, size = bitmap.byteLength; at < size; at += 4) {
    for (let bits = bitmap.getInt32(at, true); bits !== 0;) {
      const lowest = bits & (0 - bits);
      const i = (at << 3) + 31 - Math.clz32(lowest);
      bits ^= lowest;
      if (isPairs) {
        words[2 * i] = kept[next++]!;
        words[2 * i + 1] = kept[next++]!;
      } else words[i] = kept[next++]!;
    }
  }
}

/** Counts the set bits of a bitmap. Gives NaN if a bit past the last word is set. */
function countBits(bitmap: DataView, wordCount: number): number {
  const size = bitmap.byteLength;
  if (wordCount % 32 !== 0 && bitmap.getInt32(size - 4, true) >>> wordCount !== 0) return NaN;
  let count = 0;
  for (let at = 0; at < size; at += 4) {
    let bits = bitmap.getInt32(at, true);
    bits -= (bits >>> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    count += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** Packs and unpacks blocks of up to `largestBlock` bytes. */
export class ZeroPacker {
  readonly #wordSize: number;
  readonly #largestBlock: number;
  readonly #bitmap: Uint8Array;
  readonly #aligned: Uint8Array;
  #output: Uint8Array | undefined;

  constructor(wordSize: number, largestBlock: number) {
    this.#wordSize = wordSize;
    this.#largestBlock = largestBlock;
    this.#bitmap = new Uint8Array(bitmapSize(largestBlock / wordSize));
    this.#aligned = new Uint8Array(largestBlock);
  }

  /** Compresses a block. The result lasts until the next call, and may be larger than `raw`. */
  pack(raw: Uint8Array): Uint8Array {
    const wordSize = this.#wordSize;
    const wholeSize = raw.length - (raw.length % wordSize);
    const bitmap = this.#bitmap.subarray(0, bitmapSize(wholeSize / wordSize));
    const topSize = bitmapSize(bitmap.length / 4);
    const output = (this.#output ??= new Uint8Array(
      this.#largestBlock + 2 * this.#bitmap.length + 8,
    ));
    const source = this.#isAligned(raw) ? raw : this.#aligned;
    if (source !== raw) source.set(raw);

    // The words go after the most room that the bitmaps can need, and the bitmaps close up to them.
    const wordsAt = topSize + bitmap.length;
    const gatherWords = wordSize === 8 ? gatherPairs : gather;
    const kept = gatherWords(
      wordsOf(source.subarray(0, wholeSize), wordSize),
      viewOn(bitmap),
      wordsOf(output.subarray(wordsAt), wordSize),
    );
    const tail = raw.subarray(wholeSize);
    if (kept === 0 && tail.every((byte) => byte === 0)) return output.subarray(0, 0);
    const keptBitmap = gather(
      wordsOf(bitmap, 4),
      viewOn(output),
      wordsOf(output.subarray(topSize, wordsAt), 4),
    );
    const start = bitmap.length - 4 * keptBitmap;
    output.copyWithin(start, 0, topSize + 4 * keptBitmap);
    output.set(tail, wordsAt + kept * wordSize);
    return output.subarray(start, wordsAt + kept * wordSize + tail.length);
  }

  /**
   * Decompresses `packed`, which is aligned. Gives false unless the result fills `into` exactly.
   */
  unpack(packed: Uint8Array, into: Uint8Array): boolean {
    if (packed.length === 0) {
      into.fill(0);
      return true;
    }
    const wordSize = this.#wordSize;
    const wholeSize = into.length - (into.length % wordSize);
    const bitmap = this.#bitmap.subarray(0, bitmapSize(wholeSize / wordSize)).fill(0);
    const topSize = bitmapSize(bitmap.length / 4);
    if (packed.length < topSize) return false;

    const top = viewOn(packed.subarray(0, topSize));
    const wordsAt = topSize + 4 * countBits(top, bitmap.length / 4);
    if (!(wordsAt <= packed.length)) return false;
    scatter(top, wordsOf(packed.subarray(topSize, wordsAt), 4), wordsOf(bitmap, 4), false);
    const tailAt = wordsAt + wordSize * countBits(viewOn(bitmap), wholeSize / wordSize);
    if (tailAt + into.length - wholeSize !== packed.length) return false;

    this.#scatterWords(bitmap, packed.subarray(wordsAt, tailAt), into.subarray(0, wholeSize));
    into.set(packed.subarray(tailAt), wholeSize);
    return true;
  }

  #scatterWords(bitmap: Uint8Array, kept: Uint8Array, into: Uint8Array): void {
    const wordSize = this.#wordSize;
    if (scatterWithSimd(bitmap, kept, into, wordSize)) return;
    const target = (this.#isAligned(into) ? into : this.#aligned.subarray(0, into.length)).fill(0);
    scatter(viewOn(bitmap), wordsOf(kept, wordSize), wordsOf(target, wordSize), wordSize === 8);
    if (target !== into) into.set(target);
  }

  #isAligned(bytes: Uint8Array): boolean {
    return bytes.byteOffset % Math.min(this.#wordSize, 4) === 0;
  }
}

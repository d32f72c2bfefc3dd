const MAX_WORDS = 1024;
const MAX_WORD_BYTES = 64;

interface Word {
  readonly bytes: Uint8Array;
  readonly code: number;
}

/** Remembers the number that a spelling stands for, and finds it again without making a string. */
export class Words {
  readonly #byHash = new Map<number, Word>();

  /** A word may be forgotten, if it is long, if there are many, or if another has its hash. */
  add(bytes: Uint8Array, start: number, end: number, code: number): void {
    if (this.#byHash.size === MAX_WORDS || end - start > MAX_WORD_BYTES) return;
    const word = { bytes: Uint8Array.from(bytes.subarray(start, end)), code };
    this.#byHash.set(hashOf(bytes, start, end), word);
  }

  find(bytes: Uint8Array, start: number, end: number): number | undefined {
    const word = this.#byHash.get(hashOf(bytes, start, end));
    return word && spells(word.bytes, bytes, start, end) ? word.code : undefined;
  }
}

/** Whether the bytes from `start` to `end` are those of `word`. */
export function spells(word: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (word.length !== end - start) return false;
  for (let i = 0; i < word.length; i++) if (word[i] !== bytes[start + i]) return false;
  return true;
}

/** The hash has 30 bits, which the engine keeps without an object. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]!) & 0x3fffffff;
  return hash;
}

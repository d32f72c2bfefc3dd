// The strings of an array or a list. Decoding its bytes in runs, and slicing those, is faster than
// making each string.
import { nativeLatin1 } from "./native-text.js";

/** A slice keeps its whole run alive, so a run is short. */
export const LONGEST_RUN_BYTES = 4096;
/** Fewer strings do not pay for the call that decodes a run. */
const FEWEST_TEXTS = 8;
const WORD_BYTES = 4;

/** The elements that are being read, and the run of them that was decoded last. */
export const texts = { view: undefined as DataView | undefined, end: 0, run: "", runStart: 0 };

/** Announces `count` strings among the `size` bytes at `at`, which stay as they are until `endTexts`. */
export function beginTexts(view: DataView, at: number, size: number, count: number): void {
  if (count < FEWEST_TEXTS || !nativeLatin1) return;
  texts.view = view;
  texts.end = at + size;
  decodeRun(view, at);
}

/** Forgets the bytes that `beginTexts` announced, since they may change from now on. */
export function endTexts(): void {
  texts.view = undefined;
  texts.run = "";
}

function decodeRun(view: DataView, at: number): void {
  texts.run = nativeLatin1!.call(view, at, Math.min(texts.end, at + LONGEST_RUN_BYTES));
  texts.runStart = at;
}

/** The text up to a NUL or `size`, if it is ASCII and lies among the announced bytes of `view`. */
export function slicedAscii(view: DataView, at: number, size: number): string | undefined {
  // The last word may reach past the field.
  const reach = size + WORD_BYTES - 1;
  if (at < texts.runStart || at + reach > texts.end || reach > LONGEST_RUN_BYTES) return undefined;
  if (at + reach > texts.runStart + LONGEST_RUN_BYTES) decodeRun(view, at);
  let length = 0;
  for (; length < size; length += WORD_BYTES) {
    const word = view.getInt32(at + length, true);
    // The lowest bit that is set here is the top bit of the first byte outside 1 to 127.
    const stops = ((word - 0x01010101) | word) & 0x80808080;
    if (stops === 0) continue;
    const first = stops & -stops;
    length += (31 - Math.clz32(first)) >> 3;
    if (word & first && length < size) return undefined;
    break;
  }
  const from = at - texts.runStart;
  return texts.run.substring(from, from + Math.min(length, size));
}

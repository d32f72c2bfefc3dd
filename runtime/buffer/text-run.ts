// The strings of an array or a list. Decoding its bytes in runs, and slicing those, is faster than
// making each string.
import { nativeLatin1 } from "./native-text.js";

/** A slice keeps its whole run alive, so a run is short. */
export const LONGEST_RUN_BYTES = 4096;
/** Fewer strings do not pay for the call that decodes a run. */
const FEWEST_TEXTS = 8;
const WORD_BYTES = 4;

/** The view whose bytes `beginTexts` announced. */
export let announcedView: DataView | undefined;
/** The end of those bytes, and the run of them that was decoded last. V8 is slower with an exported object. */
const texts = { end: 0, run: "", runStart: 0, runEnd: 0 };

/** Announces `count` strings among the `size` bytes at `at`, which stay as they are until `endTexts`. */
export function beginTexts(view: DataView, at: number, size: number, count: number): void {
  if (count < FEWEST_TEXTS || !nativeLatin1) return;
  announcedView = view;
  texts.end = at + size;
  decodeRun(view, at);
}

/** Forgets the bytes that `beginTexts` announced, since they may change from now on. */
export function endTexts(): void {
  announcedView = undefined;
  texts.run = "";
}

function decodeRun(view: DataView, at: number): void {
  texts.runStart = at;
  texts.runEnd = Math.min(texts.end, at + LONGEST_RUN_BYTES);
  texts.run = nativeLatin1!.call(view, at, texts.runEnd);
}

/** Decodes the run that starts at `at`, if that is among the announced bytes and reaches to `end`. */
function moveRun(view: DataView, at: number, end: number): boolean {
  if (at < texts.runStart || end > texts.end || end - at > LONGEST_RUN_BYTES) return false;
  decodeRun(view, at);
  return true;
}

/** The text up to a NUL or `size`, if it is ASCII and lies among the announced bytes of `view`. */
export function slicedAscii(view: DataView, at: number, size: number): string | undefined {
  // The last word may reach past the field.
  const end = at + size + WORD_BYTES - 1;
  if ((at < texts.runStart || end > texts.runEnd) && !moveRun(view, at, end)) return undefined;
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

import { badBytes } from "./faults.js";
import { bytesAt } from "./memory.js";
import { shortAscii } from "./short-ascii.js";
import { ASCII, LATIN1, SPACES, STRICT } from "./text-rules.js";
import { announcedView, slicedAscii } from "./text-run.js";

declare const TextDecoder: new (
  encoding: string,
  options: { ignoreBOM: boolean; fatal: boolean },
) => { decode(bytes: Uint8Array): string };

/** Past this the platform's decoder is worth the cost of calling it. */
const LONGEST_SHORT_TEXT = 64;
const lenientDecoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true, fatal: false });
const strictDecoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

/** The longest list that `unitList` should be asked for, since it keeps one of each length. */
export const UNITS_A_CALL = 64;

/** An argument list of each length, so that one `String.fromCharCode` call makes a flat string. */
const unitLists: (number[] | undefined)[] = [];

const decodedUnits = /* @__PURE__ */ new Uint16Array(LONGEST_SHORT_TEXT);

export function unitList(length: number): number[] {
  return (unitLists[length] ??= Array.from({ length }, () => 0));
}

/** Reads a string field of `size` bytes, up to its padding. `rules` holds the flags of text-rules.ts. */
export function readText(
  view: DataView,
  at: number,
  size: number,
  path: string,
  rules = 0,
): string {
  if (!(rules & SPACES)) {
    const ascii = view === announcedView ? slicedAscii(view, at, size) : shortAscii(view, at, size);
    if (ascii !== undefined) return ascii;
  }
  const isShortUtf8 = size <= LONGEST_SHORT_TEXT && (rules & ~STRICT) === 0;
  return (
    (isShortUtf8 ? shortUtf8(view, at, at + size, 0) : undefined) ??
    readAnyText(view, at, size, path, rules)
  );
}

function readAnyText(
  view: DataView,
  at: number,
  size: number,
  path: string,
  rules: number,
): string {
  let length = 0;
  let seen = 0;
  for (; length + 4 <= size; length += 4) {
    const word = view.getInt32(at + length, true);
    const hasNul = ((word - 0x01010101) & ~word & 0x80808080) !== 0;
    if (hasNul) break;
    seen |= word;
  }
  for (; length < size; length++) {
    const byte = view.getUint8(at + length);
    if (byte === 0) break;
    seen |= byte;
  }
  if (rules & SPACES)
    while (length > 0 && view.getUint8(at + length - 1) === (rules >> 8 || 32)) length--;
  if (seen & 0x80808080 || length > LONGEST_SHORT_TEXT)
    return decodeAnyText(view, at, length, path, rules);
  return length <= 32 ? shortAscii(view, at, length)! : shortLatin1(view, at, length);
}

function shortLatin1(view: DataView, at: number, length: number): string {
  const units = unitList(length);
  for (let i = 0; i < length; i++) units[i] = view.getUint8(at + i);
  return String.fromCharCode(...units);
}

/** Decodes exactly `length` bytes, among which may be NUL. */
export function decodeAnyText(
  view: DataView,
  at: number,
  length: number,
  path: string,
  rules: number,
): string {
  if (rules & (ASCII | LATIN1)) {
    let text = "";
    for (let i = 0; i < length; i += LONGEST_SHORT_TEXT) {
      text += shortLatin1(view, at + i, Math.min(LONGEST_SHORT_TEXT, length - i));
    }
    if (rules & LATIN1) return text;
    const ascii = text.replace(/[\x80-\xff]/g, "\uFFFD");
    return rules & STRICT && ascii !== text ? badBytes("a byte above 127", "ASCII", path) : ascii;
  }
  const short = length <= LONGEST_SHORT_TEXT ? shortUtf8(view, at, at + length, -1) : undefined;
  if (short !== undefined) return short;
  const bytes = bytesAt(view, at, length);
  // Browsers' decoders refuse shared and resizable memory.
  const fixed = (bytes.buffer as { resizable?: boolean }).resizable === false;
  try {
    return (rules & STRICT ? strictDecoder : lenientDecoder).decode(fixed ? bytes : bytes.slice());
  } catch {
    return badBytes("an invalid sequence", "UTF-8", path);
  }
}

/** Stops at the byte `stop`. Gives undefined for invalid UTF-8, whose repair is left to the platform's decoder. */
function shortUtf8(view: DataView, start: number, end: number, stop: number): string | undefined {
  const units = decodedUnits;
  let i = 0;
  for (let at = start; at < end;) {
    let point = view.getUint8(at++);
    if (point === stop) break;
    if (point >= 0x80) {
      if (point < 0xc2 || point > 0xf4) return undefined;
      const following = point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
      if (at + following > end) return undefined;
      point &= 0x3f >> following;
      for (let k = 0; k < following; k++) {
        const byte = view.getUint8(at++);
        if ((byte & 0xc0) !== 0x80) return undefined;
        point = (point << 6) | (byte & 63);
      }
      if (following === 2 && (point < 0x800 || (point & 0xf800) === 0xd800)) return undefined;
      if (following === 3) {
        if (point < 0x10000 || point > 0x10ffff) return undefined;
        units[i++] = 0xd7c0 + (point >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[i++] = point;
  }
  const exact = unitList(i);
  while (i-- > 0) exact[i] = units[i]!;
  return String.fromCharCode(...exact);
}

/** Gives the text without the run of the UTF-16 unit `unit` at its end. */
export function trimEnd(text: string, unit: number): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === unit) end--;
  return text.slice(0, end);
}

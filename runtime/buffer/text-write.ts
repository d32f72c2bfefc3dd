import { fill, zero } from "./bulk.js";
import { badValue } from "./faults.js";
import { bytesAt } from "./memory.js";
import { ASCII, LATIN1, SPACES, STRICT } from "./text-rules.js";

declare const TextEncoder: new () => {
  encodeInto(text: string, bytes: Uint8Array): { read: number; written: number };
};

/** From here on the platform's encoder is worth the cost of calling it. */
const NATIVE_ENCODER_UNITS = 64;
export const textEncoder = /* @__PURE__ */ new TextEncoder();

/** Writes a string field of `size` bytes, cut or padded. `rules` holds the flags of text-rules.ts. */
export function writeText(
  view: DataView,
  at: number,
  size: number,
  value: unknown,
  path: string,
  rules = 0,
): void {
  if (typeof value !== "string") return badValue(value, "a string", path);
  if (rules & SPACES) return writePaddedText(view, at, size, value, path, rules);
  // Padding first takes the same turns for every value, which the processor predicts.
  zero(view, at, size);
  if (value.length > size || value.length >= NATIVE_ENCODER_UNITS || !writeAscii(view, at, value))
    writeAnyText(view, at, size, value, path, rules);
}

/** This stands apart so that V8 can inline `writeText` for more of a record's strings. */
function writePaddedText(
  view: DataView,
  at: number,
  size: number,
  value: string,
  path: string,
  rules: number,
): void {
  fill(view, at, size, rules >> 8 || 32);
  const isUsual = !(rules & STRICT) && value.length <= size && value.length < NATIVE_ENCODER_UNITS;
  if (!isUsual || !writeAscii(view, at, value)) writeAnyText(view, at, size, value, path, rules);
}

/** Gives false, with some of the text written, at a unit outside 1 to 127. */
export function writeAscii(view: DataView, at: number, value: string): boolean {
  const lastWord = value.length - 4;
  if (lastWord < 0) {
    for (let i = 0; i < value.length; i++) {
      const unit = value.charCodeAt(i);
      if ((unit - 1) >>> 0 > 126) return false;
      view.setUint8(at + i, unit);
    }
    return true;
  }
  // Four units a store. The last store overlaps the one before, which saves a loop for the rest.
  for (let next = 0; next < value.length; next += 4) {
    const i = next + ((lastWord - next) & ((lastWord - next) >> 31));
    const a = value.charCodeAt(i);
    const b = value.charCodeAt(i + 1);
    const c = value.charCodeAt(i + 2);
    const d = value.charCodeAt(i + 3);
    const word = a | (b << 8) | (c << 16) | (d << 24);
    if ((a | b | c | d) > 127 || ((word - 0x01010101) & 0x80808080) !== 0) return false;
    view.setInt32(at + i, word, true);
  }
  return true;
}

function writeAnyText(
  view: DataView,
  at: number,
  size: number,
  value: string,
  path: string,
  rules: number,
): void {
  if (value.includes("\0")) badNul(value, path);
  if (rules & STRICT) checkNothingIsLost(value, size, path, rules);
  if (rules & (ASCII | LATIN1)) encodeSingleBytes(view, at, size, value, path, rules);
  else if (value.length < NATIVE_ENCODER_UNITS) encodeUtf8(view, at, size, value);
  else textEncoder.encodeInto(value, bytesAt(view, at, size));
}

function checkNothingIsLost(value: string, size: number, path: string, rules: number): void {
  if (/\p{Surrogate}/u.test(value)) badSurrogate(value, path);
  if (encodedSize(value, rules) > size) badLength(value, size, path);
  const last = value.charCodeAt(value.length - 1);
  if (rules & SPACES && last === (rules >> 8 || 32) && (last < 128 || rules & LATIN1))
    badPadding(value, path);
}

export function badNul(value: string, path: string): never {
  return badValue(value, "a string without NUL", path);
}

export function badSurrogate(value: string, path: string): never {
  return badValue(value, "a string without lone surrogates", path);
}

export function badLength(value: string, size: number, path: string): never {
  return badValue(value, `a string of up to ${size} bytes`, path);
}

export function badPadding(value: string, path: string): never {
  const padding = value.endsWith(" ") ? "spaces" : "padding";
  return badValue(value, `a string without trailing ${padding}, which reading would drop`, path);
}

/** The bytes that `value` takes uncut. */
export function encodedSize(value: string, rules: number): number {
  let size = value.length;
  if (rules & (ASCII | LATIN1)) return size;
  for (let i = 0; i < value.length; i++) {
    const point = value.codePointAt(i)!;
    if (point >= 0x80) size += point < 0x800 ? 1 : 2;
    if (point > 0xffff) i++;
  }
  return size;
}

export function encodeSingleBytes(
  view: DataView,
  at: number,
  size: number,
  value: string,
  path: string,
  rules: number,
): void {
  const highest = rules & ASCII ? 0x7f : 0xff;
  for (let i = 0; i < value.length; i++) {
    const unit = value.charCodeAt(i);
    if (unit > highest) badValue(value, `${rules & ASCII ? "ASCII" : "Latin-1"} text`, path);
    if (i < size) view.setUint8(at + i, unit);
  }
}

/** Writes the whole code points that fit. */
function encodeUtf8(view: DataView, start: number, size: number, value: string): void {
  const end = start + size;
  let at = start;
  for (let i = 0; i < value.length; i++) {
    let point = value.charCodeAt(i);
    if (point < 0x80) {
      if (at === end) break;
      view.setUint8(at++, point);
    } else if (point < 0x800) {
      if (at + 2 > end) break;
      view.setUint16(at, 0xc080 | ((point >> 6) << 8) | (point & 63));
      at += 2;
    } else {
      if ((point & 0xf800) === 0xd800) {
        point = value.codePointAt(i)!;
        if (point <= 0xffff) point = 0xfffd;
      }
      const tail = 0x8080 | (((point >> 6) & 63) << 8) | (point & 63);
      if (point <= 0xffff) {
        if (at + 3 > end) break;
        view.setUint8(at, 0xe0 | (point >> 12));
        view.setUint16(at + 1, tail);
        at += 3;
      } else {
        if (at + 4 > end) break;
        view.setInt32(at, 0xf0800000 | ((point >> 18) << 24) | (((point >> 12) & 63) << 16) | tail);
        at += 4;
        i++;
      }
    }
  }
}

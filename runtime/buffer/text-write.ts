import { fill } from "./bulk.js";
import { badValue } from "./faults.js";
import { bytesAt } from "./memory.js";
import { ASCII, LATIN1, SPACES, STRICT } from "./text-rules.js";

declare const TextEncoder: new () => {
  encodeInto(text: string, bytes: Uint8Array): { read: number; written: number };
};

/** From here on the platform's encoder is worth the cost of calling it. */
const NATIVE_ENCODER_UNITS = 64;
const encoder = /* @__PURE__ */ new TextEncoder();

export function writeText(
  view: DataView,
  at: number,
  size: number,
  value: unknown,
  path: string,
  rules = 0,
): void {
  if (typeof value !== "string") return badValue(value, "a string", path);
  const length = value.length;
  if (length > size || length >= NATIVE_ENCODER_UNITS) {
    return writeAnyText(view, at, size, value, path, rules);
  }
  // The usual case is short ASCII that fits. A unit outside 1 to 127 shows in `seen`.
  let seen = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = value.charCodeAt(i);
    const b = value.charCodeAt(i + 1);
    const c = value.charCodeAt(i + 2);
    const d = value.charCodeAt(i + 3);
    seen |= a | b | c | d | (a - 1) | (b - 1) | (c - 1) | (d - 1);
    if (seen >>> 7 !== 0) break;
    view.setInt32(at + i, a | (b << 8) | (c << 16) | (d << 24), true);
  }
  for (; i < length && seen >>> 7 === 0; i++) {
    const unit = value.charCodeAt(i);
    seen |= unit | (unit - 1);
    view.setUint8(at + i, unit);
  }
  if (seen >>> 7 !== 0 || (rules & (SPACES | STRICT)) === (SPACES | STRICT)) {
    return writeAnyText(view, at, size, value, path, rules);
  }
  fill(view, at + length, size - length, rules & SPACES ? 32 : 0);
}

function writeAnyText(
  view: DataView,
  at: number,
  size: number,
  value: string,
  path: string,
  rules: number,
): void {
  if (value.includes("\0")) badValue(value, "a string without NUL", path);
  if (rules & STRICT) checkNothingIsLost(value, size, path, rules);
  let written: number;
  if (rules & (ASCII | LATIN1)) written = encodeSingleBytes(view, at, size, value, path, rules);
  else if (value.length < NATIVE_ENCODER_UNITS) written = encodeUtf8(view, at, size, value);
  else written = encoder.encodeInto(value, bytesAt(view, at, size)).written;
  fill(view, at + written, size - written, rules & SPACES ? 32 : 0);
}

function checkNothingIsLost(value: string, size: number, path: string, rules: number): void {
  if (/\p{Surrogate}/u.test(value)) badValue(value, "a string without lone surrogates", path);
  if (encodedSize(value, rules) > size) badValue(value, `a string of up to ${size} bytes`, path);
  if (rules & SPACES && value.endsWith(" ")) {
    badValue(value, "a string without trailing spaces, which reading would drop", path);
  }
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

function encodeSingleBytes(
  view: DataView,
  at: number,
  size: number,
  value: string,
  path: string,
  rules: number,
): number {
  const highest = rules & ASCII ? 0x7f : 0xff;
  for (let i = 0; i < value.length; i++) {
    const unit = value.charCodeAt(i);
    if (unit > highest) badValue(value, `${rules & ASCII ? "ASCII" : "Latin-1"} text`, path);
    if (i < size) view.setUint8(at + i, unit);
  }
  return Math.min(value.length, size);
}

/** Writes the whole code points that fit, and gives their size. */
function encodeUtf8(view: DataView, start: number, size: number, value: string): number {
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
  return at - start;
}

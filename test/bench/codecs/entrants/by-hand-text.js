import { MAX_SHORT_LENGTH, shortAscii } from "./by-hand-ascii.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function writeText(text, bytes, view, at, size) {
  if (typeof text !== "string") throw new TypeError("Expected a string");
  const length = text.length;
  if (length > size) return writeAnyText(text, bytes, at, size);

  // Gains a bit above the lowest seven from a NUL, and from anything beyond ASCII.
  let seen = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = text.charCodeAt(i);
    const b = text.charCodeAt(i + 1);
    const c = text.charCodeAt(i + 2);
    const d = text.charCodeAt(i + 3);
    seen |= a | b | c | d | (a - 1) | (b - 1) | (c - 1) | (d - 1);
    view.setInt32(at + i, a | (b << 8) | (c << 16) | (d << 24), true);
  }
  for (; i < length; i++) {
    const code = text.charCodeAt(i);
    seen |= code | (code - 1);
    bytes[at + i] = code;
  }
  if (seen >>> 7 !== 0) return writeAnyText(text, bytes, at, size);
  for (; i + 4 <= size; i += 4) view.setUint32(at + i, 0, true);
  for (; i < size; i++) bytes[at + i] = 0;
}

function writeAnyText(text, bytes, at, size) {
  if (text.includes("\0")) throw new RangeError("A string cannot hold a NUL");
  const { written } = encoder.encodeInto(text, bytes.subarray(at, at + size));
  bytes.fill(0, at + written, at + size);
}

export function readText(bytes, at, size) {
  let seen = 0;
  let length = 0;
  for (; length < size; length++) {
    const byte = bytes[at + length];
    if (byte === 0) break;
    seen |= byte;
  }
  if (seen > 0x7f || length > MAX_SHORT_LENGTH) {
    return decoder.decode(bytes.subarray(at, at + length));
  }
  return shortAscii(bytes, at, length);
}

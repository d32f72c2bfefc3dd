// Plain text is stored as the very bytes that the file has, and fits its field.
import {
  encodingOf,
  fill,
  paddingOf,
  type TextShape,
} from "../../../../../runtime/internal/values.js";
import type { PlainCell, Target } from "./cell.js";

const APOSTROPHE = 0x27;
const BACKSLASH = 0x5c;

/** Gives undefined for a type that never stores text as the file has it. */
export function plainText(type: TextShape, { record, at }: Target): PlainCell | undefined {
  const encoding = encodingOf(type);
  if (encoding === "utf16" || encoding === "ebcdic") return undefined;
  const highest = encoding === "utf8" ? 0xff : 0x7f;
  const { view, tail } = record;
  const stored = new Uint8Array(view.buffer);

  /** An apostrophe may guard a formula, a backslash may start an escape, and NUL is refused. */
  function copy(bytes: Uint8Array, start: number, end: number, to: number): boolean {
    for (let from = start; from < end; from++) {
      const byte = bytes[from]!;
      if (byte === 0 || byte === BACKSLASH || byte > highest) return false;
      stored[to++] = byte;
    }
    return bytes[start] !== APOSTROPHE;
  }

  if (type.kind === "tailString")
    return (bytes, start, end) => {
      if (tail.next + end - start > tail.end || !copy(bytes, start, end, tail.next)) return false;
      tail.reserve(view, at, end - start, end - start, "");
      return true;
    };
  const [size, padding] = [type.size, paddingOf(type)];
  // A padding byte past ASCII could be mistaken for a part of a character.
  if (padding > 0x7f) return undefined;
  return (bytes, start, end) => {
    const length = end - start;
    if (length > size || !copy(bytes, start, end, at)) return false;
    if (padding === 0) return true;
    fill(view, at + length, size - length, padding);
    return length === 0 || bytes[end - 1] !== padding;
  };
}

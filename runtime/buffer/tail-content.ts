// `string(..)` and `bytes(..)`, whose content is never cut or padded.
import { readBytes } from "./bulk.js";
import { badValue } from "./faults.js";
import { bytesAt, typedArrayName } from "./memory.js";
import { nativeUtf8 } from "./native-text.js";
import { shortAscii } from "./short-ascii.js";
import type { Tail } from "./tail.js";
import { decodeAnyText } from "./text-read.js";
import { ASCII, LATIN1, STRICT } from "./text-rules.js";
import { LONGEST_RUN_BYTES } from "./text-run.js";
import {
  badSurrogate,
  encodedSize,
  encodeSingleBytes,
  textEncoder,
  writeAscii,
} from "./text-write.js";

const LONGEST_SHORT_ASCII = 32;
/** Past this the platform's encoder is worth the cost of calling it. */
const LONGEST_LOOP_UNITS = 40;
const SHORTEST_RUN_BYTES = 128;

/** Reads a `string(..)` of UTF-8, ASCII or Latin-1. `rules` holds the flags of text-rules.ts. */
export function readTailText(
  view: DataView,
  at: number,
  tail: Tail,
  path: string,
  rules = 0,
): string {
  const start = tail.follow(view, at, path);
  const from = start - tail.runStart;
  const to = from + tail.length;
  if (rules === 0 && from >= 0 && to <= tail.run.length) return tail.run.substring(from, to);
  return readTextOutsideRun(tail, start, path, rules);
}

/** The strings of a list lie side by side, and slicing one decoded run is faster than making each. */
function readTextOutsideRun(tail: Tail, start: number, path: string, rules: number): string {
  const { view, length } = tail;
  if (length > LONGEST_SHORT_ASCII) return decodeLongText(view, start, length, path, rules);
  const end = Math.min(tail.end, start + LONGEST_RUN_BYTES);
  if (
    rules === 0 &&
    ++tail.shortTexts > 2 &&
    end - start >= SHORTEST_RUN_BYTES &&
    start >= tail.runEnd - length
  ) {
    const text = decodeLongText(view, start, end - start, path, 0);
    // Only ASCII, and single bytes that are no UTF-8, give a character each.
    tail.run = text.length === end - start ? text : "";
    tail.runStart = start;
    tail.runEnd = end;
    if (tail.run !== "") return text.substring(0, length);
  }
  const text = shortAscii(view, start, length);
  return text?.length === length ? text : decodeAnyText(view, start, length, path, rules);
}

function decodeLongText(
  view: DataView,
  at: number,
  length: number,
  path: string,
  rules: number,
): string {
  return rules === 0 && nativeUtf8
    ? nativeUtf8.call(view, at, at + length)
    : decodeAnyText(view, at, length, path, rules);
}

/** Writes a `string(..)` of UTF-8, ASCII or Latin-1. `rules` holds the flags of text-rules.ts. */
export function writeTailText(
  view: DataView,
  at: number,
  tail: Tail,
  value: unknown,
  path: string,
  rules = 0,
): void {
  if (typeof value !== "string") return badValue(value, "a string", path);
  const { length } = value;
  if (
    length <= LONGEST_LOOP_UNITS &&
    tail.next + length <= tail.end &&
    writeAscii(tail.view, tail.next, value)
  )
    tail.reserve(view, at, length, length, path);
  else writeAnyTailText(view, at, tail, value, path, rules);
}

function writeAnyTailText(
  view: DataView,
  at: number,
  tail: Tail,
  value: string,
  path: string,
  rules: number,
): void {
  if (rules & (ASCII | LATIN1)) {
    const start = tail.reserve(view, at, value.length, value.length, path);
    return encodeSingleBytes(tail.view, start, value.length, value, path, rules);
  }
  if (rules & STRICT && /\p{Surrogate}/u.test(value)) badSurrogate(value, path);
  const room = bytesAt(tail.view, tail.next, tail.end - tail.next);
  const { read, written } = textEncoder.encodeInto(value, room);
  if (read < value.length) tail.overflow(encodedSize(value, rules), path);
  tail.reserve(view, at, written, written, path);
}

/** Checks for a string, writes a pointer to `unitBytes` for each of its units, and gives their offset. */
export function reserveText(
  view: DataView,
  at: number,
  tail: Tail,
  value: unknown,
  unitBytes: number,
  path: string,
): number {
  if (typeof value !== "string") return badValue(value, "a string", path);
  return tail.reserve(view, at, unitBytes * value.length, unitBytes * value.length, path);
}

/** Reads a `bytes(..)`, as a copy. */
export function readTailBytes(
  view: DataView,
  at: number,
  tail: Tail,
  path: string,
): Uint8Array<ArrayBuffer> {
  const start = tail.follow(view, at, path);
  return readBytes(tail.view, start, tail.length);
}

/** Writes a `bytes(..)`. */
export function writeTailBytes(
  view: DataView,
  at: number,
  tail: Tail,
  value: unknown,
  path: string,
): void {
  if (typedArrayName(value) !== "Uint8Array") return badValue(value, "a Uint8Array", path);
  const { length } = value as Uint8Array;
  bytesAt(tail.view, tail.reserve(view, at, length, length, path), length).set(value as Uint8Array);
}

// `string(..)` and `bytes(..)`, whose content is never cut or padded.
import { readBytes } from "./bulk.js";
import { badValue } from "./faults.js";
import { bytesAt, typedArrayName } from "./memory.js";
import type { Tail } from "./tail.js";
import { decodeAnyText } from "./text-read.js";
import { ASCII, LATIN1, STRICT } from "./text-rules.js";
import { badSurrogate, encodedSize, encodeSingleBytes, textEncoder } from "./text-write.js";

/** Reads a `string(..)` of UTF-8, ASCII or Latin-1. `rules` holds the flags of text-rules.ts. */
export function readTailText(
  view: DataView,
  at: number,
  tail: Tail,
  path: string,
  rules = 0,
): string {
  const start = tail.follow(view, at, path);
  return decodeAnyText(tail.view, start, tail.length, path, rules);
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

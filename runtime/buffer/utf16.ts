// Text as UTF-16 code units, in either byte order.
import { zero } from "./bulk.js";
import { badBytes, badValue } from "./faults.js";
import { unitList, UNITS_A_CALL } from "./text-read.js";
import { SPACES, STRICT, UNPADDED } from "./text-rules.js";
import { badLength, badNul, badPadding, badSurrogate } from "./text-write.js";

const isSurrogate = (unit: number): boolean => (unit & 0xf800) === 0xd800;

/** Reads a string field of UTF-16. `rules` holds the flags of text-rules.ts. */
export function readUtf16(
  view: DataView,
  at: number,
  size: number,
  little: boolean,
  path: string,
  rules = 0,
): string {
  if (size % 2 !== 0) badBytes(`${size} bytes`, "whole units of UTF-16", path);
  let length = 0;
  let hasSurrogates = false;
  for (; 2 * length < size; length++) {
    const unit = view.getUint16(at + 2 * length, little);
    if (unit === 0 && !(rules & UNPADDED)) break;
    if (isSurrogate(unit)) hasSurrogates = true;
  }
  if (rules & SPACES)
    while (length > 0 && view.getUint16(at + 2 * length - 2, little) === 32) length--;
  let text = "";
  for (let done = 0; done < length; done += UNITS_A_CALL) {
    const units = unitList(Math.min(UNITS_A_CALL, length - done));
    for (let i = 0; i < units.length; i++) units[i] = view.getUint16(at + 2 * (done + i), little);
    text += String.fromCharCode(...units);
  }
  if (!hasSurrogates) return text;
  const mended = text.replace(/\p{Surrogate}/gu, "\uFFFD");
  return rules & STRICT && mended !== text ? badBytes("a lone surrogate", "UTF-16", path) : mended;
}

/** Writes a string field of UTF-16, cut or padded. `rules` holds the flags of text-rules.ts. */
export function writeUtf16(
  view: DataView,
  at: number,
  size: number,
  little: boolean,
  value: unknown,
  path: string,
  rules = 0,
): void {
  if (typeof value !== "string") return badValue(value, "a string", path);
  if (rules & STRICT && 2 * value.length > size) badLength(value, size, path);
  if (rules & STRICT && rules & SPACES && value.endsWith(" ")) badPadding(value, path);
  const room = Math.min(value.length, size >> 1);
  let i = 0;
  for (; i < room; i++) {
    let unit = value.charCodeAt(i);
    if (unit === 0 && !(rules & UNPADDED)) badNul(value, path);
    if (isSurrogate(unit)) {
      if (value.codePointAt(i)! <= 0xffff)
        unit = rules & STRICT ? badSurrogate(value, path) : 0xfffd;
      else if (i + 1 === room) break;
      else {
        view.setUint16(at + 2 * i, unit, little);
        unit = value.charCodeAt(++i);
      }
    }
    view.setUint16(at + 2 * i, unit, little);
  }
  if (i < value.length && value.includes("\0", i)) badNul(value, path);
  if (rules & SPACES) for (; 2 * i < size; i++) view.setUint16(at + 2 * i, 32, little);
  else zero(view, at + 2 * i, size - 2 * i);
}

// Integers that a DataView has no method for.
import { badBytes } from "./faults.js";

const TWO_TO_32 = 0x100000000;

/** Reads an integer of 1 to 6 bytes, or of 8, which is exact only up to 2^53. */
export function getInteger(
  view: DataView,
  at: number,
  size: number,
  signed: boolean,
  little: boolean,
): number {
  if (size <= 4) return getNarrow(view, at, size, signed, little);
  const high = getNarrow(view, little ? at + 4 : at, size - 4, signed, little);
  return high * TWO_TO_32 + view.getUint32(little ? at : at + size - 4, little);
}

function getNarrow(
  view: DataView,
  at: number,
  size: number,
  signed: boolean,
  little: boolean,
): number {
  if (size === 4) return signed ? view.getInt32(at, little) : view.getUint32(at, little);
  if (size === 2) return signed ? view.getInt16(at, little) : view.getUint16(at, little);
  const highAt = little ? at + size - 1 : at;
  const high = signed ? view.getInt8(highAt) : view.getUint8(highAt);
  return size === 1 ? high : (high << 16) | view.getUint16(little ? at : at + 1, little);
}

/** `value` is a safe integer that fits `size` bytes, of either sign. */
export function setInteger(
  view: DataView,
  at: number,
  size: number,
  value: number,
  little: boolean,
): void {
  if (size <= 4) return setNarrow(view, at, size, value, little);
  view.setUint32(little ? at : at + size - 4, value, little);
  setNarrow(view, little ? at + 4 : at, size - 4, Math.floor(value / TWO_TO_32), little);
}

function setNarrow(view: DataView, at: number, size: number, value: number, little: boolean): void {
  if (size === 4) view.setUint32(at, value, little);
  else if (size === 2) view.setUint16(at, value, little);
  else if (size === 1) view.setUint8(at, value);
  else {
    view.setUint16(little ? at : at + 1, value, little);
    view.setUint8(little ? at + 2 : at, value >> 16);
  }
}

/** A 64-bit integer under `@number`. */
export function readSafeInteger(
  view: DataView,
  at: number,
  signed: boolean,
  little: boolean,
  path: string,
): number {
  const value = getInteger(view, at, 8, signed, little);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const exact = signed ? view.getBigInt64(at, little) : view.getBigUint64(at, little);
  return badBytes(`${exact}`, "an integer that a number holds exactly", path);
}

/** Element `index` of an array of sub-byte numbers, without its sign. An array has under 2^28 bits. */
export function getBits(view: DataView, at: number, index: number, widthBits: number): number {
  const first = index * widthBits;
  let byteAt = at + (first >>> 3);
  let value = view.getUint8(byteAt) >>> (first & 7);
  for (let got = 8 - (first & 7); got < widthBits; got += 8) {
    value |= view.getUint8(++byteAt) << got;
  }
  return (value & (-1 >>> (32 - widthBits))) >>> 0;
}

/** A table, because a branch on random bits is mispredicted half of the time. */
const FLAGS = [false, true];

/** Gives the value of a stored `bool` or `bit`, which is true for any number but 0. */
export function isSet(code: number): boolean {
  return FLAGS[+(code !== 0)]!;
}

/** An array of `bit`. */
export function readFlags(view: DataView, at: number, count: number): boolean[] {
  const flags = new Array<boolean>(count);
  for (let i = 0, bits = 0; i < count; i++, bits >>= 1) {
    if ((i & 7) === 0) bits = view.getUint8(at + (i >> 3));
    flags[i] = FLAGS[bits & 1]!;
  }
  return flags;
}

/** Sets element `index` of an array of sub-byte numbers whose bytes were zeroed first. */
export function putBits(
  view: DataView,
  at: number,
  index: number,
  widthBits: number,
  value: number,
): void {
  const first = index * widthBits;
  const bits = value & (-1 >>> (32 - widthBits));
  let byteAt = at + (first >>> 3);
  view.setUint8(byteAt, view.getUint8(byteAt) | (bits << (first & 7)));
  for (let put = 8 - (first & 7); put < widthBits; put += 8) view.setUint8(++byteAt, bits >>> put);
}

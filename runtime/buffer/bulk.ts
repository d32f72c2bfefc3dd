import { badValue } from "./faults.js";
import { bytesAt, typedArrayName } from "./memory.js";

/** Up to here a loop beats making a Uint8Array for one native call. */
const LONGEST_LOOP_BYTES = 128;

interface NumberArray extends ArrayBufferView {
  readonly length: number;
  readonly BYTES_PER_ELEMENT: number;
}

/** Sets every byte to `byte`. */
export function fill(view: DataView, at: number, size: number, byte: number): void {
  if (size > LONGEST_LOOP_BYTES) {
    bytesAt(view, at, size).fill(byte);
  } else if (size >= 4) {
    const word = Math.imul(byte, 0x01010101);
    for (let i = 0; i < size - 4; i += 4) view.setInt32(at + i, word, true);
    view.setInt32(at + size - 4, word, true);
  } else {
    for (let i = 0; i < size; i++) view.setUint8(at + i, byte);
  }
}

/** The usual sizes take no loop. The last store may overlap the one before. */
export function zero(view: DataView, at: number, size: number): void {
  if (size < 8 || size > 32) return zeroAnySize(view, at, size);
  view.setFloat64(at, 0, true);
  if (size > 16) view.setFloat64(at + 8, 0, true);
  if (size > 24) view.setFloat64(at + 16, 0, true);
  view.setFloat64(at + size - 8, 0, true);
}

function zeroAnySize(view: DataView, at: number, size: number): void {
  if (size < 8 || size > LONGEST_LOOP_BYTES) return fill(view, at, size, 0);
  for (let i = 0; i < size - 8; i += 8) view.setFloat64(at + i, 0, true);
  view.setFloat64(at + size - 8, 0, true);
}

/** Gives a copy of `size` bytes. */
export function readBytes(view: DataView, at: number, size: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(size);
  if (size > LONGEST_LOOP_BYTES / 2) bytes.set(bytesAt(view, at, size));
  else for (let i = 0; i < size; i++) bytes[i] = view.getUint8(at + i);
  return bytes;
}

/** Writes a Uint8Array of exactly `size` bytes, or throws `invalid-value`. */
export function writeBytes(
  view: DataView,
  at: number,
  size: number,
  value: unknown,
  path: string,
): void {
  typed(value, "Uint8Array", size, size, path);
  // Even a short value goes through `set`, which is right when it overlaps its own destination.
  bytesAt(view, at, size).set(value as Uint8Array);
}

/** Checks a typed array's class and length, and gives the length. */
export function typed(
  value: unknown,
  className: string,
  min: number,
  max: number,
  path: string,
): number {
  const length = typedArrayName(value) === className ? (value as NumberArray).length : -1;
  return length >= min && length <= max
    ? length
    : badValue(value, `${className} of ${min === max ? "" : "up to "}${max} elements`, path);
}

export const hostIsLittleEndian: boolean = /* @__PURE__ */ (() =>
  new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)();

/** Fills a typed array from the bytes at `at`, and gives it back. */
export function readTyped<A extends NumberArray>(
  view: DataView,
  at: number,
  target: A,
  little: boolean,
): A {
  const bytes = new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
  bytes.set(bytesAt(view, at, bytes.length));
  if (little !== hostIsLittleEndian) swapBytes(bytes, target.BYTES_PER_ELEMENT);
  return target;
}

/** Writes the elements of a typed array that `typed` has checked. */
export function writeTyped(view: DataView, at: number, value: NumberArray, little: boolean): void {
  const bytes = bytesAt(view, at, value.byteLength);
  bytes.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (little !== hostIsLittleEndian) swapBytes(bytes, value.BYTES_PER_ELEMENT);
}

export function swapBytes(bytes: Uint8Array, width: number): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; width > 1 && at < bytes.length; at += width) {
    if (width === 2) view.setUint16(at, view.getUint16(at), true);
    else if (width === 4) view.setInt32(at, view.getInt32(at), true);
    else view.setBigInt64(at, view.getBigInt64(at), true);
  }
}

// 64-bit integers. Node.js 20 calls out of compiled code for a DataView's bigint methods, so there
// a BigInt64Array is several times as fast. Later engines compile those methods, and they win.
import { hostIsLittleEndian } from "./bulk.js";
import { getInteger, setInteger } from "./integers.js";

/** This method came to V8 soon after. A wrong guess costs only time. */
const viewsAreFast = /* @__PURE__ */ (() => "withResolvers" in Promise || !hostIsLittleEndian)();
const halves = /* @__PURE__ */ new Int32Array(2);
const signedWhole = /* @__PURE__ */ (() => new BigInt64Array(halves.buffer))();
const unsignedWhole = /* @__PURE__ */ (() => new BigUint64Array(halves.buffer))();

/** Reads a 64-bit integer. */
export function getBigint(view: DataView, at: number, signed: boolean, little: boolean): bigint {
  if (viewsAreFast) return signed ? view.getBigInt64(at, little) : view.getBigUint64(at, little);
  halves[little ? 0 : 1] = view.getInt32(at, little);
  halves[little ? 1 : 0] = view.getInt32(at + 4, little);
  return signed ? signedWhole[0]! : unsignedWhole[0]!;
}

/** Gives a safe integer as a bigint, several times as fast as `BigInt` does. */
export function bigintOf(integer: number): bigint {
  halves[hostIsLittleEndian ? 0 : 1] = integer;
  halves[hostIsLittleEndian ? 1 : 0] = Math.floor(integer / 2 ** 32);
  return signedWhole[0]!;
}

function setWhole(view: DataView, at: number, value: bigint, little: boolean): void {
  view.setBigInt64(at, value, little);
}

function setHalves(view: DataView, at: number, value: bigint, little: boolean): void {
  signedWhole[0] = value;
  view.setInt32(at, halves[little ? 0 : 1]!, little);
  view.setInt32(at + 4, halves[little ? 1 : 0]!, little);
}

/** `value` has been checked, and may be of either sign. Choosing once keeps it small enough to inline. */
export const setBigint: (view: DataView, at: number, value: bigint, little: boolean) => void =
  viewsAreFast ? setWhole : setHalves;

/** Reads an integer of 1 to 6, 8 or 16 bytes as a bigint. */
export function getWideInteger(
  view: DataView,
  at: number,
  size: number,
  signed: boolean,
  little: boolean,
): bigint {
  if (size < 8) return bigintOf(getInteger(view, at, size, signed, little));
  if (size === 8) return getBigint(view, at, signed, little);
  const high = getBigint(view, little ? at + 8 : at, signed, little);
  const low = getBigint(view, little ? at : at + 8, false, little);
  return high === 0n ? low : (high << 64n) | low;
}

/** Writes a bigint of either sign that fits 1 to 6, 8 or 16 bytes. */
export function setWideInteger(
  view: DataView,
  at: number,
  size: number,
  value: bigint,
  little: boolean,
): void {
  if (size < 8) return setInteger(view, at, size, Number(value), little);
  setBigint(view, little ? at : at + size - 8, value, little);
  if (size === 16) setBigint(view, little ? at + 8 : at, value >> 64n, little);
}

/** Reads an integer of up to 16 bytes as a number, which is exact only up to 2^53. */
export function getCount(
  view: DataView,
  at: number,
  size: number,
  signed: boolean,
  little: boolean,
): number {
  if (size <= 8) return getInteger(view, at, size, signed, little);
  const high = getInteger(view, little ? at + 8 : at, 8, signed, little);
  const low = getInteger(view, little ? at : at + 8, 8, true, little);
  // A small count's high half only repeats the sign of its low half.
  return high === (low < 0 ? -1 : 0) ? low : Number(getWideInteger(view, at, size, signed, little));
}

/** Writes a safe integer that fits up to 16 bytes. */
export function setCount(
  view: DataView,
  at: number,
  size: number,
  count: number,
  little: boolean,
): void {
  if (size <= 8) return setInteger(view, at, size, count, little);
  setInteger(view, little ? at : at + 8, 8, count, little);
  setInteger(view, little ? at + 8 : at, 8, count < 0 ? -1 : 0, little);
}

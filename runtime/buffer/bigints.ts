// 64-bit integers. Node.js 20 calls out of compiled code for a DataView's bigint methods, so there
// a BigInt64Array is several times as fast. Later engines compile those methods, and they win.
import { hostIsLittleEndian } from "./bulk.js";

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

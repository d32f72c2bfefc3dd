import { FixrecError } from "../errors.js";
import { describe } from "./faults.js";
import { expectSlice } from "./memory.js";

const SLAB_BYTES = 65536;
const LARGEST_POOLED = SLAB_BYTES / 8;

interface Slab {
  readonly buffer: ArrayBuffer;
  /** Its length drops to 0 if someone transfers the buffer away. */
  readonly bytes: Uint8Array;
  readonly view: DataView;
  used: number;
}

let slab: Slab | undefined;

/**
 * Zeroed bytes from a shared slab: several times cheaper than `new Uint8Array(size)`.
 * No slice is given out twice, but its `buffer` holds other callers' bytes, so do not transfer it.
 */
export function pooledBytes(size: number): Uint8Array<ArrayBuffer> {
  if (!isPooled(size)) return unpooledBytes(size);
  if (slab === undefined || slab.used + size > slab.bytes.length) {
    const buffer = new ArrayBuffer(SLAB_BYTES);
    slab = { buffer, bytes: new Uint8Array(buffer), view: new DataView(buffer), used: 0 };
  }
  const bytes = new Uint8Array(slab.buffer, slab.used, size);
  expectSlice(bytes, slab.view, slab.used);
  slab.used += (size + 7) & ~7;
  return bytes;
}

export function isPooled(size: number): boolean {
  return Number.isInteger(size) && size > 0 && size <= LARGEST_POOLED;
}

function unpooledBytes(size: number): Uint8Array<ArrayBuffer> {
  if (Number.isSafeInteger(size) && size >= 0) return new Uint8Array(size);
  throw new FixrecError("out-of-bounds", `expected a whole number of bytes, got ${describe(size)}`);
}

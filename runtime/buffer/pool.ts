import { FixrecError } from "../errors.js";
import { describe } from "./faults.js";
import { type NewestSlice, trackSlab } from "./memory.js";

const SLAB_BYTES = 65536;
const LARGEST_POOLED = SLAB_BYTES / 8;

interface Slab {
  readonly buffer: ArrayBuffer;
  /** Its length drops to 0 if someone transfers the buffer away. */
  readonly bytes: Uint8Array;
  readonly newest: NewestSlice;
  used: number;
}

let slab: Slab | undefined;

/**
 * Zeroed bytes from a shared slab: several times cheaper than `new Uint8Array(size)`.
 * No slice is given out twice, but its `buffer` holds other callers' bytes, so do not transfer it.
 */
export function pooledBytes(size: number): Uint8Array<ArrayBuffer> {
  if (!isPooled(size)) return unpooledBytes(size);
  if (slab === undefined || slab.used + size > slab.bytes.length) slab = newSlab();
  const { buffer, newest, used } = slab;
  slab.used = used + ((size + 7) & ~7);
  newest.start = used;
  return (newest.bytes = new Uint8Array(buffer, used, size));
}

function newSlab(): Slab {
  const buffer = new ArrayBuffer(SLAB_BYTES);
  return {
    buffer,
    bytes: new Uint8Array(buffer),
    newest: trackSlab(new DataView(buffer)),
    used: 0,
  };
}

export function isPooled(size: number): boolean {
  return Number.isInteger(size) && size > 0 && size <= LARGEST_POOLED;
}

function unpooledBytes(size: number): Uint8Array<ArrayBuffer> {
  if (Number.isSafeInteger(size) && size >= 0) return new Uint8Array(size);
  throw new FixrecError("out-of-bounds", `expected a whole number of bytes, got ${describe(size)}`);
}

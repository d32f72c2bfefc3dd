// Codecs work through a DataView, which is the fastest way to numbers but costs several small
// records' time to make. So a buffer that keeps coming back keeps its DataView, a small buffer
// that is seen once is copied through a scratch area, and the pool's newest slice is reached
// through the DataView of its slab.
import { FixrecError } from "../errors.js";
import { badValue, describe } from "./faults.js";

const SCRATCH_BYTES = 1024;
/** Pinning costs too, so one miss in this many does it. A prime reaches alternating buffers. */
const MISSES_TO_PIN = 127;

/** The slice that the pool gave out last, which lies at `start` in `view`. */
export interface NewestSlice {
  bytes: Uint8Array;
  view: DataView;
  start: number;
}

const remembered = /* @__PURE__ */ new WeakMap<Uint8Array, DataView>();
const scratch = /* @__PURE__ */ new Uint8Array(SCRATCH_BYTES);
const scratchView = /* @__PURE__ */ wrap(scratch);
const scratchPrefixes: (Uint8Array | undefined)[] = [];
/** A getter or a `@custom` module may call another codec while the scratch area is in use. */
let scratchInUse = false;
let misses = 0;
let pinned: Uint8Array = scratch;
let pinnedView = scratchView;
let newest: NewestSlice = { bytes: scratch, view: scratchView, start: 0 };

/** Gives a new slab the place in which to note its slices. V8 stores faster into a young object than into a variable. */
export function trackSlab(view: DataView): NewestSlice {
  return (newest = { bytes: scratch, view, start: 0 });
}

/** Without a length, the view follows a buffer that is resized. `checkBounds` sets the limit. */
function wrap(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset);
}

/** The name of a typed array's class. Unlike `instanceof`, it holds across realms. */
export function typedArrayName(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;
}

export function checkIsBytes(bytes: unknown, name: string): asserts bytes is Uint8Array {
  if (!(bytes instanceof Uint8Array || typedArrayName(bytes) === "Uint8Array"))
    badValue(bytes, "a Uint8Array", name);
}

/** It reads the last byte, because Node.js 20's compiled code can see a detached array's old length. */
export function checkBounds(bytes: Uint8Array, offset: number, size: number, name: string): void {
  if (!(Number.isInteger(offset) && offset >= 0 && bytes[offset + size - 1] !== undefined)) {
    throw new FixrecError(
      "out-of-bounds",
      `${name} needs ${size} bytes at offset ${describe(offset)}, and the buffer has ${bytes.length}`,
    );
  }
}

/** Checks the bounds, and gives a DataView unless `readCopy` or `writeCopy` would be faster. */
export function cheapView(
  bytes: Uint8Array,
  offset: number,
  size: number,
  name: string,
): DataView | undefined {
  if (
    (bytes === pinned || bytes === newest.bytes) &&
    typeof offset === "number" &&
    offset >>> 0 === offset &&
    bytes[offset + size - 1] !== undefined
  )
    return bytes === pinned ? pinnedView : undefined;
  return findView(bytes, offset, size, name);
}

function findView(
  bytes: Uint8Array,
  offset: number,
  size: number,
  name: string,
): DataView | undefined {
  checkIsBytes(bytes, name);
  checkBounds(bytes, offset, size, name);
  const isLarge = bytes.length > SCRATCH_BYTES;
  const isDue = ++misses === MISSES_TO_PIN;
  const view =
    isDue || isLarge || scratchInUse ? (remembered.get(bytes) ?? wrap(bytes)) : undefined;
  if (isDue) {
    // A pinned buffer skips even the lookup, until the running code yields and it may be garbage.
    if (pinned === scratch) {
      void Promise.resolve().then(() => {
        pinned = scratch;
        pinnedView = scratchView;
      });
    }
    misses = 0;
    pinned = bytes;
    pinnedView = view!;
    // Most small buffers never come back, and each entry slows the garbage collector.
    if (isLarge) remembered.set(bytes, pinnedView);
  }
  return view;
}

/** Checks the bounds, and gives a DataView that stays on `bytes`. */
export function viewOf(bytes: Uint8Array, offset: number, size: number, name: string): DataView {
  return cheapView(bytes, offset, size, name) ?? wrap(bytes);
}

/** Only after `cheapView` has given undefined. The place that `read` gets need not be `offset`. */
export function readCopy<T>(
  read: (view: DataView, at: number, target: T) => T,
  bytes: Uint8Array,
  offset: number,
  target?: T,
): T {
  if (bytes === newest.bytes) return read(newest.view, newest.start + offset, target as T);
  scratch.set(bytes);
  return inScratch(read, offset, target as T);
}

/** Only after `cheapView` has given undefined. */
export function writeCopy<T>(
  write: (view: DataView, at: number, value: T) => void,
  bytes: Uint8Array,
  offset: number,
  size: number,
  value: T,
): void {
  if (bytes === newest.bytes) return write(newest.view, newest.start + offset, value);
  inScratch(write, 0, value);
  bytes.set((scratchPrefixes[size] ??= scratch.subarray(0, size)), offset);
}

function inScratch<T, R>(
  use: (view: DataView, at: number, value: T) => R,
  at: number,
  value: T,
): R {
  scratchInUse = true;
  try {
    return use(scratchView, at, value);
  } finally {
    scratchInUse = false;
  }
}

/** The same memory as a Uint8Array, for bulk work. */
export function bytesAt(view: DataView, at: number, size: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, size);
}

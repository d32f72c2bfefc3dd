// Codecs work through a DataView, which is the fastest way to numbers but costs several small
// records' time to make. So a buffer that keeps coming back gets a DataView that is remembered,
// weakly, and a small buffer that is seen once is copied through a scratch area instead.
import { FixrecError } from "../errors.js";
import { badValue, describe } from "./faults.js";

const SCRATCH_BYTES = 1024;
/** Pinning costs too, so one miss in this many does it. A prime reaches alternating buffers. */
const MISSES_TO_PIN = 127;

const remembered = /* @__PURE__ */ new WeakMap<Uint8Array, DataView>();
const scratch = /* @__PURE__ */ new Uint8Array(SCRATCH_BYTES);
const scratchView = /* @__PURE__ */ wrap(scratch);
const scratchPrefixes: (Uint8Array | undefined)[] = [];
/** A getter or a `@custom` module may call another codec while the scratch area is in use. */
let scratchInUse = false;
let misses = 0;
let pinned: Uint8Array = scratch;
let pinnedView = scratchView;
let newestSlice: Uint8Array = scratch;
let slabView: DataView;
let sliceStart: number;

/** The pool's newest slice is about to be written, which its slab's DataView can do in place. */
export function expectSlice(slice: Uint8Array, view: DataView, start: number): void {
  newestSlice = slice;
  slabView = view;
  sliceStart = start;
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
  return bytes === pinned &&
    typeof offset === "number" &&
    offset >>> 0 === offset &&
    bytes[offset + size - 1] !== undefined
    ? pinnedView
    : findView(bytes, offset, size, name);
}

function findView(
  bytes: Uint8Array,
  offset: number,
  size: number,
  name: string,
): DataView | undefined {
  // The pool's newest slice is known to be bytes, and to have no view of its own.
  const isForeign = bytes !== newestSlice;
  if (isForeign) checkIsBytes(bytes, name);
  checkBounds(bytes, offset, size, name);
  if (isForeign && ++misses === MISSES_TO_PIN) return pin(bytes);
  const view = isForeign ? remembered.get(bytes) : undefined;
  return view ?? (bytes.length > SCRATCH_BYTES || scratchInUse ? wrap(bytes) : undefined);
}

/** Skips even the lookup for this buffer, until the running code yields and it may be garbage. */
function pin(bytes: Uint8Array): DataView {
  if (pinned === scratch) void Promise.resolve().then(unpin);
  misses = 0;
  pinned = bytes;
  pinnedView = remembered.get(bytes) ?? wrap(bytes);
  remembered.set(bytes, pinnedView);
  return pinnedView;
}

function unpin(): void {
  pinned = scratch;
  pinnedView = scratchView;
}

/** Checks the bounds, and gives a DataView that stays on `bytes`. */
export function viewOf(bytes: Uint8Array, offset: number, size: number, name: string): DataView {
  return cheapView(bytes, offset, size, name) ?? wrap(bytes);
}

/** Only after `cheapView` has given undefined. */
export function readCopy<T>(
  read: (view: DataView, at: number, target: T) => T,
  bytes: Uint8Array,
  offset: number,
  target?: T,
): T {
  scratch.set(bytes);
  scratchInUse = true;
  try {
    return read(scratchView, offset, target as T);
  } finally {
    scratchInUse = false;
  }
}

/** Only after `cheapView` has given undefined. */
export function writeCopy<T>(
  write: (view: DataView, at: number, value: T) => void,
  bytes: Uint8Array,
  offset: number,
  size: number,
  value: T,
): void {
  if (bytes === newestSlice) return write(slabView, sliceStart + offset, value);
  scratchInUse = true;
  try {
    write(scratchView, 0, value);
  } finally {
    scratchInUse = false;
  }
  bytes.set((scratchPrefixes[size] ??= scratch.subarray(0, size)), offset);
}

/** The same memory as a Uint8Array, for bulk work. */
export function bytesAt(view: DataView, at: number, size: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, size);
}

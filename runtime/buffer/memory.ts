// Codecs work through a DataView, which is the fastest way to numbers but costs several small
// records' time to make. So a buffer that keeps coming back gets a DataView that is remembered,
// weakly, and a small buffer that is seen once is copied through a scratch area instead.
import { FixrecError } from "../errors.js";
import { badValue, describe } from "./faults.js";

const SCRATCH_BYTES = 1024;
/** Remembering costs too, so one miss in this many does it. A prime reaches alternating buffers. */
const MISSES_TO_REMEMBER = 127;

const remembered = /* @__PURE__ */ new WeakMap<Uint8Array, DataView>();
const scratch = /* @__PURE__ */ new Uint8Array(SCRATCH_BYTES);
const scratchView = /* @__PURE__ */ wrap(scratch);
const scratchPrefixes: (Uint8Array | undefined)[] = [];
/** A getter or a `@custom` module may call another codec while the scratch area is in use. */
const state = { misses: 0, scratchInUse: false };

/** Without a length, the view follows a buffer that is resized. `checkBounds` sets the limit. */
function wrap(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset);
}

/** The name of a typed array's class. Unlike `instanceof`, it holds across realms. */
export function typedArrayName(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;
}

export function checkIsBytes(bytes: unknown, name: string): asserts bytes is Uint8Array {
  if (!(bytes instanceof Uint8Array) && typedArrayName(bytes) !== "Uint8Array") {
    badValue(bytes, "its bytes in a Uint8Array", name);
  }
}

export function checkBounds(bytes: Uint8Array, offset: number, size: number, name: string): void {
  if (!(Number.isInteger(offset) && offset >= 0 && offset + size <= bytes.length)) {
    outOfBounds(bytes, offset, size, name);
  }
}

function outOfBounds(bytes: Uint8Array, offset: number, size: number, name: string): never {
  throw new FixrecError(
    "out-of-bounds",
    `${name} needs ${size} bytes at offset ${describe(offset)}, and the buffer has ${bytes.length}`,
  );
}

/** Checks the bounds, and gives a DataView unless `readCopy` or `writeCopy` would be faster. */
export function cheapView(
  bytes: Uint8Array,
  offset: number,
  size: number,
  name: string,
): DataView | undefined {
  const view = remembered.get(bytes);
  if (view === undefined) return unknownBuffer(bytes, offset, size, name);
  checkBounds(bytes, offset, size, name);
  return view;
}

function unknownBuffer(
  bytes: Uint8Array,
  offset: number,
  size: number,
  name: string,
): DataView | undefined {
  checkIsBytes(bytes, name);
  checkBounds(bytes, offset, size, name);
  if (++state.misses === MISSES_TO_REMEMBER) {
    state.misses = 0;
    return remember(bytes);
  }
  return bytes.length > SCRATCH_BYTES || state.scratchInUse ? wrap(bytes) : undefined;
}

/** For a buffer that is known to be reused. */
export function remember(bytes: Uint8Array): DataView {
  const view = wrap(bytes);
  remembered.set(bytes, view);
  return view;
}

/** Checks the bounds, and gives a DataView that stays on `bytes`. */
export function viewOf(bytes: Uint8Array, offset: number, size: number, name: string): DataView {
  return cheapView(bytes, offset, size, name) ?? wrap(bytes);
}

/** Only after `cheapView` has given undefined. */
export function readCopy<T>(
  read: (view: DataView, at: number) => T,
  bytes: Uint8Array,
  offset: number,
): T {
  return fillCopy(read, bytes, offset, undefined);
}

/** Only after `cheapView` has given undefined. */
export function fillCopy<T, Target>(
  fill: (view: DataView, at: number, target: Target) => T,
  bytes: Uint8Array,
  offset: number,
  target: Target,
): T {
  scratch.set(bytes);
  state.scratchInUse = true;
  try {
    return fill(scratchView, offset, target);
  } finally {
    state.scratchInUse = false;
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
  state.scratchInUse = true;
  try {
    write(scratchView, 0, value);
  } finally {
    state.scratchInUse = false;
  }
  bytes.set((scratchPrefixes[size] ??= scratch.subarray(0, size)), offset);
}

/** The same memory as a Uint8Array, for bulk work. */
export function bytesAt(view: DataView, at: number, size: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, size);
}

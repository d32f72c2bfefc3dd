// A whole value of a type with a tail: its fixed part, the tail's size, and the tail.
import { badBytes } from "./faults.js";
import { checkBounds, checkIsBytes, viewOf } from "./memory.js";
import {
  ANY_START,
  checkTailIsUsedUp,
  MAX_TAIL_BYTES,
  type Tail,
  TAIL_SIZE_BYTES,
  TailCursor,
} from "./tail.js";

/** Gives bytes of the size that it is asked for, as `pooledBytes` does. */
export type Allocate<Bytes extends Uint8Array = Uint8Array> = (size: number) => Bytes;
export type WriteWithTail<T> = (view: DataView, at: number, value: T, tail: Tail) => void;

/** Gives the whole size of the value at `offset`, from its tail's size. The tail need not be there yet. */
export function sizeAt(bytes: Uint8Array, offset: number, size: number, name: string): number {
  checkIsBytes(bytes, name);
  checkBounds(bytes, offset, size + TAIL_SIZE_BYTES, name);
  const at = offset + size;
  return (
    size +
    TAIL_SIZE_BYTES +
    ((bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24)) >>> 0)
  );
}

/** Gives the tail whose size is at `sizeOffset`, once it is known to lie within `bytes`. */
export function tailIn(
  bytes: Uint8Array,
  view: DataView,
  sizeOffset: number,
  name: string,
): TailCursor {
  const tailSize = view.getUint32(sizeOffset, true);
  checkBounds(bytes, sizeOffset, TAIL_SIZE_BYTES + tailSize, name);
  if (tailSize > MAX_TAIL_BYTES) badBytes(tailSize, "a tail of up to 256 MiB, in bytes", name);
  const start = sizeOffset + TAIL_SIZE_BYTES;
  return new TailCursor(view, start, start + tailSize);
}

/** Reads the whole value at `offset`, whose fixed part has `size` bytes. `target` is passed on to `read`. */
export function readWhole<T>(
  read: (view: DataView, at: number, tail: Tail, target: T) => T,
  bytes: Uint8Array,
  offset: number,
  size: number,
  name: string,
  target?: T,
): T {
  const staged = offset === 0 ? stageMessage(bytes, size, name) : undefined;
  const view = staged ? staged.view : viewOf(bytes, offset, size + TAIL_SIZE_BYTES, name);
  const tail = tailIn(bytes, view, offset + size, name);
  const value = read(view, offset, tail, target as T);
  // After an error the memory is left to the garbage collector.
  if (staged) unstage(staged);
  checkTailIsUsedUp(tail, name);
  return value;
}

/** Copies a small buffer that holds just one value, which is faster than making a DataView of it. */
function stageMessage(bytes: Uint8Array, size: number, name: string): Staged | undefined {
  if (sizeAt(bytes, 0, size, name) !== bytes.length || bytes.length > LONGEST_COPIED_BYTES)
    return undefined;
  const staged = spareStage ?? newStage(FIRST_STAGE_BYTES);
  spareStage = undefined;
  staged.bytes.set(bytes);
  return staged;
}

/** Gives a view's getter the tail, in which it reads one field without those before it. */
export function tailForField(
  bytes: Uint8Array,
  view: DataView,
  sizeOffset: number,
  name: string,
): Tail {
  checkBounds(bytes, sizeOffset, TAIL_SIZE_BYTES, name);
  const tail = tailIn(bytes, view, sizeOffset, name);
  tail.next = ANY_START;
  return tail;
}

/** Writes a whole value into `bytes` at `offset`, into the bytes that a function gives, or into new ones. */
export function writeWhole<T>(
  write: WriteWithTail<T>,
  value: T,
  bytes: Uint8Array | Allocate | undefined,
  offset: number,
  size: number,
  name: string,
): Uint8Array {
  if (bytes === undefined || typeof bytes === "function")
    return writeAllocated(write, value, bytes, offset, size, name);
  const view = viewOf(bytes, offset, size + TAIL_SIZE_BYTES, name);
  const start = offset + size + TAIL_SIZE_BYTES;
  const tail = new TailCursor(view, start, Math.min(bytes.length, start + MAX_TAIL_BYTES));
  write(view, offset, value, tail);
  view.setUint32(offset + size, tail.next - start, true);
  return bytes;
}

function writeAllocated<T>(
  write: WriteWithTail<T>,
  value: T,
  allocate: Allocate | undefined,
  offset: number,
  size: number,
  name: string,
): Uint8Array {
  const staged = stage(write, value, size);
  try {
    const wholeSize = staged.tail.end;
    const bytes = allocate ? allocate(wholeSize) : new Uint8Array(wholeSize);
    checkIsBytes(bytes, name);
    checkBounds(bytes, offset, wholeSize, name);
    bytes.set(new Uint8Array(staged.buffer, 0, wholeSize), offset);
    return bytes;
  } finally {
    unstage(staged);
  }
}

/** Gives the whole size of a value, and throws as writing it would. */
export function sizeOfWhole<T>(write: WriteWithTail<T>, value: T, size: number): number {
  const staged = stage(write, value, size);
  unstage(staged);
  return staged.tail.end;
}

/** A whole value at the start of memory that is used again. Its tail is ready to be read. */
export interface Staged {
  readonly bytes: Uint8Array;
  readonly buffer: ArrayBuffer;
  readonly view: DataView;
  tail: TailCursor;
}

const LONGEST_COPIED_BYTES = 4096;
const FIRST_STAGE_BYTES = 64 * 1024;
/** Larger memory is kept only until the running code yields. */
const LARGEST_KEPT_STAGE_BYTES = 1024 * 1024;
/** It is taken away while in use, since a getter or a `@custom` module may call another codec. */
let spareStage: Staged | undefined;
let isStageTrimDue = false;

function newStage(size: number): Staged {
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  return { bytes, buffer: bytes.buffer, view, tail: new TailCursor(view, 0, 0) };
}

/**
 * Writes a value whose size is not known yet. If the room runs out it starts again with more, which
 * spares every other value a pass to measure it. The caller hands the result to `unstage`.
 */
export function stage<T>(write: WriteWithTail<T>, value: T, size: number): Staged {
  const start = size + TAIL_SIZE_BYTES;
  let staged =
    spareStage && spareStage.bytes.length > start
      ? spareStage
      : newStage(start + FIRST_STAGE_BYTES);
  spareStage = undefined;
  for (;;) {
    const tail = (staged.tail = new TailCursor(
      staged.view,
      start,
      Math.min(staged.bytes.length, start + MAX_TAIL_BYTES),
    ));
    try {
      write(staged.view, 0, value, tail);
    } catch (error) {
      if (tail.neededBytes === 0) {
        unstage(staged);
        throw error;
      }
      staged = newStage(
        start + Math.min(Math.max(2 * tail.neededBytes, 4 * (tail.end - start)), MAX_TAIL_BYTES),
      );
      continue;
    }
    staged.view.setUint32(size, tail.next - start, true);
    tail.end = tail.next;
    tail.next = start;
    return staged;
  }
}

/** Gives the memory of a staged value back. */
export function unstage(staged: Staged): void {
  spareStage = staged;
  if (staged.bytes.length <= LARGEST_KEPT_STAGE_BYTES || isStageTrimDue) return;
  isStageTrimDue = true;
  void Promise.resolve().then(() => {
    isStageTrimDue = false;
    spareStage = undefined;
  });
}

// Values that lie side by side in one buffer, written or read through one DataView.
import { badValue, within } from "./buffer/faults.js";
import { checkBounds, checkIsBytes, viewOf } from "./buffer/memory.js";
import { checkTailIsUsedUp, MAX_TAIL_BYTES, TAIL_SIZE_BYTES, TailCursor } from "./buffer/tail.js";
import { type Allocate, stage, tailIn, unstage } from "./buffer/whole.js";
import type { Codec } from "./codec.js";
import { FixrecError, isFixrecError, reasonOf } from "./errors.js";
import { checkIsCodec } from "./version/at-version.js";

/** Writes `values` one after another into new bytes. An error has the `index` of the value at fault. */
export function serializeAll<T>(codec: Codec<T>, values: readonly T[]): Uint8Array<ArrayBuffer>;
/**
 * Writes `values` one after another into `bytes` from `offset` on, and gives `bytes` back. In their
 * place it takes a function that gives bytes of a size, such as `pooledBytes`.
 */
export function serializeAll<T, B extends Uint8Array>(
  codec: Codec<T>,
  values: readonly T[],
  bytes: B | Allocate<B>,
  offset?: number,
): B;
export function serializeAll<T>(
  codec: Codec<T>,
  values: readonly T[],
  bytes: Uint8Array | Allocate = (size) => new Uint8Array(size),
  offset = 0,
): Uint8Array {
  checkIsCodec(codec);
  if (!Array.isArray(values)) badValue(values, "an array", "values");
  if (codec.sizeAt && typeof bytes === "function") return joinTails(codec, values, bytes, offset);
  const target = typeof bytes === "function" ? bytes(values.length * codec.size) : bytes;
  checkStart(target, offset, codec.name);
  if (values.length === 0) return target;
  if (codec.sizeAt) writeWithTails(codec, values, target, offset);
  else writeFixed(codec, values, viewFor(codec, target, offset, values.length), offset);
  return target;
}

/**
 * Reads `count` values from `offset` on. Without a count it reads to the end of `bytes`, and throws
 * `out-of-bounds` if they end within a value. An error has the `index` of the value at fault.
 */
export function deserializeAll<T>(
  codec: Codec<T>,
  bytes: Uint8Array,
  offset = 0,
  count?: number,
): T[] {
  checkIsCodec(codec);
  checkStart(bytes, offset, codec.name);
  if (count !== undefined && !(Number.isSafeInteger(count) && count >= 0))
    badValue(count, "a whole number from 0", "count");
  const total = count ?? Math.ceil((bytes.length - offset) / codec.size);
  if (total === 0) return [];
  return codec.sizeAt
    ? readWithTails(codec, bytes, offset, count)
    : readFixed(codec, viewFor(codec, bytes, offset, total), offset, total);
}

/** Checks that `offset` lies in `bytes`, or at their end. */
function checkStart(bytes: Uint8Array, offset: number, name: string): void {
  checkIsBytes(bytes, name);
  if (offset !== 0) checkBounds(bytes, offset, 0, name);
}

/** Gives a view once there is room for the fixed parts of `count` values. */
function viewFor<T>(codec: Codec<T>, bytes: Uint8Array, offset: number, count: number): DataView {
  const { size, name } = codec;
  const fitting = Math.floor((bytes.length - offset) / size);
  try {
    if (fitting < count) checkBounds(bytes, offset + fitting * size, size, name);
  } catch (error) {
    throw errorAt(error, name, fitting);
  }
  return viewOf(bytes, offset, count * size, name);
}

/** Adds the value's index to an error: `Line.price` becomes `Line[3].price`. */
function errorAt(error: unknown, name: string, index: number): unknown {
  if (!isFixrecError(error)) return error;
  const path = (within(error, name, index) as FixrecError).path ?? `${name}[${index}]`;
  return new FixrecError(error.code, reasonOf(error), { ...error, path, index });
}

function writeFixed<T>(codec: Codec<T>, values: readonly T[], view: DataView, at: number): void {
  const { $write, $writeAll, size, name } = codec;
  const count = values.length;
  try {
    if ($writeAll) return $writeAll(view, at, values, count);
  } catch {
    // The loop below meets the same fault, and knows its index.
  }
  let i = 0;
  try {
    for (; i < count; i++) $write(view, at + i * size, values[i]!);
  } catch (error) {
    throw errorAt(error, name, i);
  }
}

function readFixed<T>(codec: Codec<T>, view: DataView, at: number, count: number): T[] {
  const { $read, $readAll, size, name } = codec;
  try {
    if ($readAll) return $readAll(view, at, count);
  } catch {
    // The loop below meets the same fault, and knows its index.
  }
  const values = new Array<T>(count);
  let i = 0;
  try {
    for (; i < count; i++) values[i] = $read(view, at + i * size);
  } catch (error) {
    throw errorAt(error, name, i);
  }
  return values;
}

function writeWithTails<T>(
  codec: Codec<T>,
  values: readonly T[],
  bytes: Uint8Array,
  offset: number,
): void {
  const { $write, size, name } = codec;
  const view = viewFor(codec, bytes, offset, 1);
  let i = 0;
  try {
    for (let at = offset; i < values.length; i++) {
      checkBounds(bytes, at, size + TAIL_SIZE_BYTES, name);
      const start = at + size + TAIL_SIZE_BYTES;
      const tail = new TailCursor(view, start, Math.min(bytes.length, start + MAX_TAIL_BYTES));
      $write(view, at, values[i]!, tail);
      view.setUint32(at + size, tail.next - start, true);
      at = tail.next;
    }
  } catch (error) {
    throw errorAt(error, name, i);
  }
}

/** The size of values with tails is known only once they are written, so they gather in growing memory. */
function joinTails<T>(
  { $write, size, name }: Codec<T>,
  values: readonly T[],
  allocate: Allocate,
  offset: number,
): Uint8Array {
  let gathered = new Uint8Array(values.length * (size + TAIL_SIZE_BYTES));
  let total = 0;
  let i = 0;
  try {
    for (; i < values.length; i++) {
      const staged = stage($write, values[i]!, size);
      const wholeSize = staged.tail.end;
      if (total + wholeSize > gathered.length) {
        const larger = new Uint8Array(2 * total + wholeSize);
        larger.set(gathered.subarray(0, total));
        gathered = larger;
      }
      gathered.set(new Uint8Array(staged.buffer, 0, wholeSize), total);
      total += wholeSize;
      unstage(staged);
    }
  } catch (error) {
    throw errorAt(error, name, i);
  }
  const bytes = allocate(total);
  checkStart(bytes, offset, name);
  if (total > 0) checkBounds(bytes, offset, total, name);
  bytes.set(gathered.subarray(0, total), offset);
  return bytes;
}

function readWithTails<T>(
  codec: Codec<T>,
  bytes: Uint8Array,
  offset: number,
  count: number | undefined,
): T[] {
  const { $read, size, name } = codec;
  const view = viewFor(codec, bytes, offset, 1);
  const values: T[] = [];
  try {
    for (let at = offset; count === undefined ? at < bytes.length : values.length < count;) {
      checkBounds(bytes, at, size + TAIL_SIZE_BYTES, name);
      const tail = tailIn(bytes, view, at + size, name);
      const value = $read(view, at, tail);
      checkTailIsUsedUp(tail, name);
      values.push(value);
      at = tail.end;
    }
  } catch (error) {
    throw errorAt(error, name, values.length);
  }
  return values;
}

// What RecordFile and RecordReader have in common above the bytes.
import { badValue, describe } from "../buffer/faults.js";
import { checkTailIsUsedUp, type Tail } from "../buffer/tail.js";
import type { Codec } from "../codec.js";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { rootHasTail } from "../layout/shape.js";
import { refuseMisspeltOption } from "../misspelling.js";
import { originOf } from "../version/at-version.js";
import { olderReader } from "../version/older-reader.js";
import { checkAllowLoss, type ConversionOptions } from "../version/options.js";
import { checkDrop } from "./dropped-fields.js";
import { refuseLostRenames } from "./lost-renames.js";
import type { RecordStore } from "./store.js";

/** Reads the record whose slot is at `at`. It needs `tail` if the stored type has one. */
export type ReadRecord<T> = (view: DataView, at: number, index: number, tail?: Tail) => T;

/** How a file of another version is read. */
export interface ReadOptions extends ConversionOptions {
  /** For a file whose version is not recorded: its fields that were removed, and not renamed. */
  readonly drop?: readonly string[] | undefined;
}

/** Gives a checked copy of the options, which the caller's later changes do not reach. */
export function checkReadOptions(options: ReadOptions): ReadOptions {
  return { allowLoss: checkAllowLoss(options), drop: [...checkDrop(options.drop)] };
}

/** Throws `incompatible` at once if the stored layout cannot be read as the codec's type. */
export function recordReaderFor<T>(
  stored: Layout,
  codec: Codec<T>,
  options: ReadOptions,
): ReadRecord<T> {
  const today = originOf(codec);
  const read = recordReader(stored, today.layout, today.$read, options, today.$readers);
  refuseLostRenames(stored, today, options.drop);
  return read;
}

export function recordReader<T>(
  stored: Layout,
  known: Layout,
  readKnown: Codec<T>["$read"],
  options: ConversionOptions,
  readers: Codec<T>["$readers"] = {},
): ReadRecord<T> {
  const read =
    stored.fingerprint === known.fingerprint
      ? readKnown
      : olderReader(rootOf(stored), rootOf(known), readKnown, readers[stored.fingerprint], options);
  if (!rootHasTail(rootOf(stored))) return fixedPartReader(read);
  return (view, at, index, tail) => {
    try {
      const value = read(view, at, tail);
      checkTailIsUsedUp(tail!, stored.name);
      return value;
    } catch (error) {
      throw inRecord(error, index);
    }
  };
}

/** Runs `read`, which needs no tail, and names the record in its errors. */
export function fixedPartReader<T>(read: (view: DataView, at: number) => T): ReadRecord<T> {
  return (view, at, index) => {
    try {
      return read(view, at);
    } catch (error) {
      throw inRecord(error, index);
    }
  };
}

/** Adds the record's index to a field's error, both in its message and as `index`. */
export function inRecord(error: unknown, index: number): unknown {
  if (!isFixrecError(error) || error.index !== undefined) return error;
  return new FixrecError(error.code, `${reasonOf(error)} (in record ${index})`, {
    ...error,
    index,
  });
}

export function checkIndex(index: number, length: number): void {
  if (Number.isInteger(index) && index >= 0 && index < length) return;
  const range =
    length === 0 ? "the file has no records" : `expected an index from 0 to ${length - 1}`;
  throw new FixrecError("out-of-bounds", `${range}, got ${describe(index)}`);
}

/** Gives the index that `at` means, counted from the end if it is negative, or -1 past either end. */
export function indexAt(place: number, length: number): number {
  if (typeof place === "number" && (place >= length || place < -length)) return -1;
  if (Number.isInteger(place)) return place < 0 ? length + place : place;
  throw new FixrecError("out-of-bounds", `expected a whole number, got ${describe(place)}`);
}

/** The order in which records are given. */
export interface OrderOptions {
  /** Gives the same records, from the last to the first. */
  readonly reverse?: boolean | undefined;
}

export function checkReverse(options: OrderOptions): boolean {
  const { reverse = false } = options;
  refuseMisspeltOption(options, "reverse");
  return typeof reverse === "boolean" ? reverse : badValue(reverse, "true or false", "reverse");
}

export function checkRange(start: number, end: number, length: number): void {
  if (
    Number.isInteger(start) &&
    Number.isInteger(end) &&
    start >= 0 &&
    start <= end &&
    end <= length
  )
    return;
  throw new FixrecError(
    "out-of-bounds",
    `expected a range within 0 to ${length}, got ${describe(start)} to ${describe(end)}`,
  );
}

const DEFAULT_CACHE_BYTES = 64 * 1024 * 1024;

export function checkCacheBytes(cacheBytes: number = DEFAULT_CACHE_BYTES): number {
  if (Number.isSafeInteger(cacheBytes) && cacheBytes >= 0) return cacheBytes;
  return badValue(cacheBytes, "a whole number from 0 up", "cacheBytes");
}

/** Gives the slots' share of a cache. A slot saves a read in far fewer bytes than a tail does. */
export function slotCacheBytes({ tails, count, stride }: RecordStore, cacheBytes: number): number {
  return tails ? Math.min(Math.max(count * stride, cacheBytes / 8), 0.75 * cacheBytes) : cacheBytes;
}

/** Gives how many records to read at once for about `bytes`, in whole units of the store. */
export function recordsPerBlock({ stride, recordsPerUnit }: RecordStore, bytes: number): number {
  return Math.max(1, Math.floor(bytes / (stride * recordsPerUnit))) * recordsPerUnit;
}

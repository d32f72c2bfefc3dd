// The format code does no I/O. It is written as generators that ask for bytes, and a thin driver
// answers: at once for RecordFile, and in its own time for RecordReader.
import { crc32 } from "../buffer/crc32.js";
import { FixrecError } from "../errors.js";

type Request =
  /** Answered with the number of bytes read, which is less than asked for only at the file's end. */
  | { readonly kind: "read"; readonly position: number; readonly into: Uint8Array }
  /** Raw deflate. Answered with the size of the result, or -1 if it is invalid or does not fit. */
  | { readonly kind: "inflate"; readonly stored: Uint8Array; readonly into: Uint8Array }
  /** Answered with the file's size. */
  | { readonly kind: "size" };

export type Io<T> = Generator<Request, T, number>;

/** Fills `into` from `position` on, and gives the number of bytes that were there. */
export type ReadBytes = (position: number, into: Uint8Array) => Io<number>;

/** Bytes that a writer puts back, because their copy at `position` is damaged or out of date. */
export interface Repair {
  readonly position: number;
  readonly bytes: Uint8Array;
  /** What is wrong, or undefined for a copy that is merely behind, as during every commit. */
  readonly damage: string | undefined;
}

/** Takes bytes for the end of a file, and copies them. */
export interface Appender {
  readonly end: number;
  add(bytes: Uint8Array): void;
}

export function corrupt(reason: string, index?: number): FixrecError {
  return new FixrecError("corrupt", reason, index === undefined ? {} : { index });
}

/** The `ReadBytes` of the file itself. */
export function* readInto(position: number, into: Uint8Array): Io<number> {
  return yield { kind: "read", position, into };
}

/**
 * Reads `length` bytes, or gives undefined if the file ends too soon. The caller has checked
 * `length` against the file's size, since that much is allocated.
 */
export function* readAt(position: number, length: number): Io<Uint8Array | undefined> {
  const into = new Uint8Array(length);
  return (yield { kind: "read", position, into }) === length ? into : undefined;
}

/** Reads a part of the file, or gives undefined if it is cut off or fails its checksum. */
export function* readChecked(
  position: number,
  size: number,
  checksum: number,
  fileSize: number,
): Io<Uint8Array | undefined> {
  if (position + size > fileSize) return undefined;
  const bytes = size === 0 ? new Uint8Array(0) : yield* readAt(position, size);
  return bytes && crc32(bytes) === checksum ? bytes : undefined;
}

export function viewOn(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

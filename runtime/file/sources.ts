import { badValue } from "../buffer/faults.js";
import { typedArrayName } from "../buffer/memory.js";
import { isFixrecError } from "../errors.js";
import { blobAt, type BlobLike, blobSource } from "./blob-source.js";
import type { ByteSource, ExplainingSource } from "./byte-source.js";
import { httpSource } from "./http-source.js";
import type { Io } from "./io.js";
import { readStream } from "./streams.js";

/**
 * The part of a URL that is used, so that the package's types need neither the DOM's nor Node's.
 */
interface UrlLike {
  readonly href: string;
}

/** What a `RecordReader` can read a file from. */
export type RecordSource = Uint8Array | BlobLike | UrlLike | ByteSource;

export async function byteSourceOf(source: RecordSource): Promise<ByteSource> {
  if (typedArrayName(source) === "Uint8Array") {
    const bytes = source as Uint8Array;
    return {
      size: bytes.length,
      read: (position, length) => bytes.subarray(position, position + length),
    };
  }
  if (typeof source === "object" && source !== null) {
    if ("href" in source) {
      const blob = blobAt(source.href);
      return blob ? blobSource(blob) : httpSource(source.href);
    }
    if ("size" in source && Number.isSafeInteger(source.size) && source.size >= 0) {
      if ("read" in source) return source;
      if ("slice" in source) return blobSource(source);
    }
  }
  return badValue(source, "a Uint8Array, a Blob, a URL object or { size, read }", "source");
}

/** Answers the format code's requests from `source`. */
export async function runAsync<T>(io: Io<T>, source: ExplainingSource): Promise<T> {
  let hasSeenEnd = false;
  try {
    let step = io.next();
    while (!step.done) {
      const request = step.value;
      if (request.kind === "size") {
        hasSeenEnd = true;
        step = io.next(source.size);
      } else if (request.kind === "read") {
        hasSeenEnd ||= request.position + request.into.length > source.size;
        step = io.next(await readFully(source, request.position, request.into));
      } else step = io.next(await inflate(request.stored, request.into));
    }
    return step.value;
  } catch (error) {
    throw (hasSeenEnd && isFixrecError(error) && (await source.explainEarlyEnd?.())) || error;
  }
}

async function readFully(source: ByteSource, position: number, into: Uint8Array): Promise<number> {
  const length = Math.min(into.length, source.size - position);
  let filled = 0;
  while (filled < length) {
    const bytes = await source.read(position + filled, length - filled);
    if (typedArrayName(bytes) !== "Uint8Array") badValue(bytes, "a Uint8Array", "source.read");
    if (bytes.length === 0) break;
    const taken = bytes.subarray(0, length - filled);
    into.set(taken, filled);
    filled += taken.length;
  }
  return filled;
}

async function inflate(stored: Uint8Array, into: Uint8Array): Promise<number> {
  const stream = new Blob([stored])
    .stream()
    .pipeThrough<Uint8Array>(new DecompressionStream("deflate-raw"));
  return (await readStream(stream, into).catch(() => undefined)) ?? -1;
}

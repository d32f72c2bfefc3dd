import { badValue } from "../buffer/faults.js";
import { typedArrayName } from "../buffer/memory.js";
import { FixrecError } from "../errors.js";
import { httpSource } from "./http-source.js";
import type { Io } from "./io.js";
import { readStream } from "./streams.js";

/** Bytes at any position. `read` may give fewer than were asked for, but none only at the end. */
export interface ByteSource {
  readonly size: number;
  read(position: number, length: number): Uint8Array | Promise<Uint8Array>;
}

// These two are structural, so that the package's types need neither the DOM's nor Node's.
interface BlobLike {
  readonly size: number;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

interface UrlLike {
  readonly href: string;
}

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
    if ("href" in source) return httpSource(source.href);
    if ("size" in source && Number.isSafeInteger(source.size) && source.size >= 0) {
      if ("read" in source) return source;
      if ("slice" in source) return blobSource(source);
    }
  }
  return badValue(source, "a Uint8Array, a Blob, a URL object or { size, read }", "source");
}

function blobSource(blob: BlobLike): ByteSource {
  return {
    size: blob.size,
    async read(position, length) {
      try {
        return new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
      } catch (cause) {
        // This is how a Blob says that the file behind it has been written to.
        if ((cause as Error | undefined)?.name !== "NotReadableError") throw cause;
        const reason = "the Blob's file changed or became unreadable; make a new Blob of it";
        throw new FixrecError("corrupt", reason, { cause });
      }
    },
  };
}

export async function runAsync<T>(io: Io<T>, source: ByteSource): Promise<T> {
  let step = io.next();
  while (!step.done) {
    const request = step.value;
    if (request.kind === "size") step = io.next(source.size);
    else if (request.kind === "read")
      step = io.next(await readFully(source, request.position, request.into));
    else step = io.next(await inflate(request.stored, request.into));
  }
  return step.value;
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

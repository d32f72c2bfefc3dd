// After a record's fixed part, its slot holds the position, size and checksum of its tail.
import { type Crc32, crcOfRange } from "../buffer/crc32.js";
import { bytesAt } from "../buffer/memory.js";
import { type Tail, TailCursor } from "../buffer/tail.js";
import { NATIVE_CRC_BYTES } from "./checksum.js";
import { CHECKSUMS_FLAG, type Header } from "./header.js";
import { corrupt } from "./io.js";

const WORD = 2 ** 32;

export function damagedTail(index: number, cause: string): Error {
  return corrupt(`record ${index} is damaged: its tail ${cause}`, index);
}

/** Reads and writes the references of one file. In each method, the slot is at `at` in `view`. */
export class TailReferences {
  readonly #offset: number;
  /** Undefined if the file's records have no checksums. */
  readonly #crc32: Crc32 | undefined;

  constructor({ recordSize, flags }: Header, platformCrc32: Crc32) {
    this.#offset = recordSize;
    this.#crc32 = flags & CHECKSUMS_FLAG ? platformCrc32 : undefined;
  }

  positionAt(view: DataView, at: number): number {
    const from = at + this.#offset;
    return view.getUint32(from, true) + view.getUint32(from + 4, true) * WORD;
  }

  sizeAt(view: DataView, at: number): number {
    return view.getUint32(at + this.#offset + 8, true);
  }

  /** Refers to a tail that has just been written, and that will lie at `position`. */
  write(view: DataView, at: number, tail: Tail, position: number): void {
    const to = at + this.#offset;
    const size = tail.next - tail.start;
    const stored = size === 0 ? 0 : position;
    view.setUint32(to, stored >>> 0, true);
    view.setUint32(to + 4, Math.floor(stored / WORD), true);
    view.setUint32(to + 8, size, true);
    view.setInt32(to + 12, this.#checksumOf(tail.view, tail.start, size), true);
  }

  /** Gives the tail that was read to `start` in `memory`, or undefined if it fails its checksum. */
  verified(view: DataView, at: number, memory: DataView, start: number): TailCursor | undefined {
    const size = this.sizeAt(view, at);
    return this.#checksumOf(memory, start, size) === view.getInt32(at + this.#offset + 12, true)
      ? new TailCursor(memory, start, start + size)
      : undefined;
  }

  #checksumOf(memory: DataView, start: number, size: number): number {
    if (!this.#crc32) return 0;
    return size < NATIVE_CRC_BYTES
      ? ~crcOfRange(-1, memory, start, size)
      : this.#crc32(bytesAt(memory, start, size)) | 0;
  }
}

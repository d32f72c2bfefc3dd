// After a record's fixed part, its slot holds the position, size and checksum of its tail.
import { type Crc32, joinCrcs } from "../buffer/crc32.js";
import type { Tail } from "../buffer/tail.js";
import { finishCrc } from "./checksum.js";
import { CHECKSUMS_FLAG, type Header } from "./header.js";
import { corrupt } from "./io.js";

const WORD = 2 ** 32;

export function damagedTail(index: number, cause: string): Error {
  return corrupt(`record ${index} is damaged: its tail ${cause}`, index);
}

/** Reads and writes the references of one file. In each method, the slot is at `at` in `view`. */
export class TailReferences {
  /** The bytes from one slot to the next. */
  readonly stride: number;
  readonly #offset: number;
  /** Undefined if the file's records have no checksums. */
  readonly #crc32: Crc32 | undefined;

  constructor({ recordSize, stride, flags }: Header, platformCrc32: Crc32) {
    this.stride = stride;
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

  /** Whether the slot's tail, which was read to `start` in `memory`, matches its checksum. */
  verify(view: DataView, at: number, memory: DataView, start: number): boolean {
    return this.#checksumOf(memory, start, this.sizeAt(view, at)) === this.#checksumAt(view, at);
  }

  /**
   * Checks the tails of `count` slots, which lie side by side from `start` in `memory`, with one call
   * to the platform's CRC. False says only that each has to be checked by itself.
   */
  verifyAll(view: DataView, at: number, count: number, memory: DataView, start: number): boolean {
    if (!this.#crc32) return false;
    let expected = 0;
    let totalBytes = 0;
    for (let i = 0; i < count; i++) {
      const slot = at + i * this.stride;
      const size = this.sizeAt(view, slot);
      expected = joinCrcs(expected, this.#checksumAt(view, slot), size);
      totalBytes += size;
    }
    return this.#checksumOf(memory, start, totalBytes) === expected;
  }

  #checksumAt(view: DataView, at: number): number {
    return view.getInt32(at + this.#offset + 12, true);
  }

  #checksumOf(memory: DataView, start: number, size: number): number {
    return this.#crc32 ? finishCrc(-1, memory, start, size, this.#crc32) : 0;
  }
}

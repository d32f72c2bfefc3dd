import { type Crc32, crc32, crcOfRange, crcOfWords } from "../buffer/crc32.js";
import { fromHex } from "../buffer/hex.js";
import { bytesAt } from "../buffer/memory.js";
import type { Header } from "./header.js";

/** From here on a call to the platform's CRC pays off. */
const NATIVE_CRC_BYTES = 256;

/**
 * A record's checksum covers the fingerprint, its index and its bytes, and is never 0. So a record
 * fails it when it is zeroed, out of place, or from a file of another layout.
 */
export class RecordChecksum {
  readonly #start: number;
  readonly #size: number;
  readonly #crc32: Crc32;

  constructor({ fingerprint, recordSize }: Header, platformCrc32: Crc32) {
    this.#start = ~crc32(fromHex(fingerprint)!);
    this.#size = recordSize;
    this.#crc32 = platformCrc32;
  }

  seal(view: DataView, at: number, index: number): void {
    view.setInt32(at + this.#size, this.#of(view, at, index), true);
  }

  holds(view: DataView, at: number, index: number): boolean {
    return view.getInt32(at + this.#size, true) === this.#of(view, at, index);
  }

  #of(view: DataView, at: number, index: number): number {
    const size = this.#size;
    const state = crcOfWords(this.#start, index | 0, (index / 0x100000000) | 0);
    const sum =
      size < NATIVE_CRC_BYTES
        ? ~crcOfRange(state, view, at, size)
        : this.#crc32(bytesAt(view, at, size), ~state >>> 0) | 0;
    return sum === 0 ? -1 : sum;
  }
}

import {
  afterZeroRun,
  type Crc32,
  crc32,
  crcOfLongRange,
  crcOfRange,
  crcOfWords,
  zeroRunTable,
} from "../buffer/crc32.js";
import { fromHex } from "../buffer/hex.js";
import { bytesAt } from "../buffer/memory.js";
import { type Header, slotContentBytes } from "./header.js";

/** For bytes of this size or more, a call to the platform's CRC is faster than our own loop. */
const NATIVE_CRC_BYTES = 384;
/** From this size on, the loop with the longer step is the faster of our two. */
const LONG_CRC_BYTES = 64;
/** Fewer records than this do not pay for the table that `verifyAll` makes. */
const MIN_BULK_RECORDS = 1000;

/** Gives the finished CRC of a range that follows `state`, in the faster way for its size. */
export function finishCrc(
  state: number,
  view: DataView,
  at: number,
  size: number,
  platformCrc32: Crc32,
): number {
  return size < NATIVE_CRC_BYTES
    ? ~crcOfLongRange(state, view, at, size)
    : platformCrc32(bytesAt(view, at, size), ~state >>> 0) | 0;
}

/**
 * A record's checksum covers the fingerprint, its index, its bytes and any reference to a tail, and
 * is never 0. So a record fails it when it is zeroed, out of place, or from a file of another layout.
 */
export class RecordChecksum {
  readonly #stateAfterFingerprint: number;
  readonly #recordBytes: number;
  readonly #stride: number;
  readonly #crc32: Crc32;
  #zeroRun: Int32Array | undefined;

  constructor(header: Header, platformCrc32: Crc32) {
    this.#stateAfterFingerprint = ~crc32(fromHex(header.fingerprint)!);
    this.#recordBytes = slotContentBytes(header);
    this.#stride = header.stride;
    this.#crc32 = platformCrc32;
  }

  /** Stores the checksum of the record at `at` in the four bytes after it. */
  write(view: DataView, at: number, index: number): void {
    view.setInt32(at + this.#recordBytes, this.#checksumOf(view, at, index), true);
  }

  /** Whether the record at `at` matches the checksum after it. */
  verify(view: DataView, at: number, index: number): boolean {
    return view.getInt32(at + this.#recordBytes, true) === this.#checksumOf(view, at, index);
  }

  /**
   * Checks `count` records with one call to the platform's CRC. Any bytes followed by their own CRC
   * leave the same state behind, so the CRC of sound records depends on nothing but their indexes.
   * False says only that each has to be checked by itself.
   */
  verifyAll(view: DataView, at: number, first: number, count: number): boolean {
    const stride = this.#stride;
    if (count < MIN_BULK_RECORDS) return false;
    const zeroRun = (this.#zeroRun ??= zeroRunTable(stride));
    const afterSoundRecord = crcOfRange(
      -1,
      new DataView(new ArrayBuffer(stride)),
      0,
      stride - this.#recordBytes,
    );
    let expected = -1;
    for (let i = 0; i < count; i++)
      expected =
        afterZeroRun(zeroRun, expected ^ this.#stateAfterIndex(first + i)) ^ afterSoundRecord;
    return ~this.#crc32(bytesAt(view, at, count * stride)) === expected;
  }

  /** Gives the CRC's state after the fingerprint and the index, where the record's bytes begin. */
  #stateAfterIndex(index: number): number {
    return crcOfWords(
      this.#stateAfterFingerprint,
      index | 0,
      index < 0x100000000 ? 0 : (index / 0x100000000) | 0,
    );
  }

  #checksumOf(view: DataView, at: number, index: number): number {
    const size = this.#recordBytes;
    const state = this.#stateAfterIndex(index);
    const sum =
      size < LONG_CRC_BYTES
        ? ~crcOfRange(state, view, at, size)
        : finishCrc(state, view, at, size, this.#crc32);
    return sum === 0 ? -1 : sum;
  }
}

// The parts of the packed format that its reader and its writer share. See docs/file-format.md.
import type { Crc32 } from "../buffer/crc32.js";
import { fromHex } from "../buffer/hex.js";
import { getInteger, setInteger } from "../buffer/integers.js";
import { MAX_RECORD_BYTES } from "../layout/shape.js";
import { type Header, slotContentBytes, TAILS_FLAG } from "./header.js";
import { viewOn } from "./io.js";
import { refuseImpossible } from "./preamble.js";

export const BLOCK_ENTRY_BYTES = 16;
export const TAIL_BLOCK_BYTES = 64 * 1024;
const MAX_BLOCK_BYTES = 1024 * 1024;

/** One entry of the block table: where a block's stored bytes are, and their checksum. */
export interface BlockEntry {
  readonly position: number;
  readonly size: number;
  readonly checksum: number;
}

export function readBlockEntry(view: DataView, at: number): BlockEntry {
  return {
    position: getInteger(view, at, 8, false, true),
    size: view.getUint32(at + 8, true),
    checksum: view.getUint32(at + 12, true),
  };
}

export function writeBlockEntry(
  view: DataView,
  at: number,
  { position, size, checksum }: BlockEntry,
): void {
  setInteger(view, at, 8, position, true);
  view.setUint32(at + 8, size, true);
  view.setUint32(at + 12, checksum, true);
}

/** Items of one size in compressed blocks: a file's slots, or the single bytes of its tails. */
export interface Stream {
  readonly count: number;
  readonly stride: number;
  /** The items in each block but the last. */
  readonly blockRecords: number;
  readonly indexPosition: number;
  /** The number that the first block has in its checksum. */
  readonly firstBlock: number;
}

export function slotStreamOf({ count, stride, blockRecords, dataOffset }: Header): Stream {
  return { count, stride, blockRecords, indexPosition: dataOffset, firstBlock: 0 };
}

export function tailStreamOf(header: Header): Stream | undefined {
  const { directory, flags } = header;
  if (!directory || !(flags & TAILS_FLAG)) return undefined;
  return {
    count: directory.end,
    stride: 1,
    blockRecords: TAIL_BLOCK_BYTES,
    indexPosition: directory.tailIndex,
    firstBlock: blockCountOf(header),
  };
}

export function blockCountOf({
  count,
  blockRecords,
}: Pick<Stream, "count" | "blockRecords">): number {
  return Math.ceil(count / blockRecords);
}

/** The index lies at the data offset, and the blocks follow it. */
export function firstBlockPosition(header: Header): number {
  return header.dataOffset + blockCountOf(header) * BLOCK_ENTRY_BYTES;
}

/** Gives the CRC of the fingerprint, the block's number and its stored bytes, which is never 0. */
export function blockChecksum(
  header: Header,
  block: number,
  stored: Uint8Array,
  crc32: Crc32,
): number {
  const prefix = new Uint8Array(16);
  prefix.set(fromHex(header.fingerprint)!);
  setInteger(viewOn(prefix), 8, 8, block, true);
  const start = crc32(prefix);
  // zlib starts again from 0 when it is given an empty buffer that has no memory.
  return (stored.length > 0 ? crc32(stored, start) : start) || 0xffffffff;
}

/** Throws `corrupt` if the numbers in a packed file's header are impossible. */
export function checkPacking(header: Header): void {
  const { blockRecords, recordSize, stride, wordSize, journalCount, packedSize } = header;
  const tails = tailStreamOf(header);
  const isSound = {
    "block size":
      blockRecords === 1
        ? recordSize <= MAX_RECORD_BYTES
        : blockRecords > 0 && blockRecords * stride <= MAX_BLOCK_BYTES,
    "word size": [1, 2, 4, 8].includes(wordSize),
    stride: stride === slotContentBytes(header),
    "journal count": journalCount === 0,
    "packed size": Number.isSafeInteger(packedSize),
    count: firstBlockPosition(header) <= packedSize,
    "index of tails":
      !tails ||
      (tails.indexPosition >= firstBlockPosition(header) &&
        tails.indexPosition + blockCountOf(tails) * BLOCK_ENTRY_BYTES <= packedSize),
  };
  refuseImpossible(isSound);
}

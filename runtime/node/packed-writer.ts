import { crc32, deflateRawSync } from "node:zlib";
import type { Key } from "../codec.js";
import type { Directory } from "../file/directory.js";
import { ZeroPacker } from "../file/zeros.js";
import {
  type Compression,
  COMPRESSIONS,
  type Header,
  PACKED_FLAG,
  TAILS_FLAG,
} from "../file/header.js";
import { viewOn } from "../file/io.js";
import {
  blockChecksum,
  blockCountOf,
  BLOCK_ENTRY_BYTES,
  firstBlockPosition,
  TAIL_BLOCK_BYTES,
  writeBlockEntry,
} from "../file/packing.js";
import { newPreamble } from "../file/preamble.js";
import { invariant } from "../invariant.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { arrayElementOf } from "../layout/typed-arrays.js";
import { AppendBuffer } from "./append-buffer.js";
import type { Handle } from "./disk.js";
import { writeAllHeaders, writeFully } from "./handles.js";
import { PackedTails } from "./packed-tails.js";

/** A block is small enough for `get` to unpack in microseconds, and to stay in the CPU's cache. */
const BLOCK_BYTES = 64 * 1024;
/** Higher levels take several times as long for a few percent. */
const DEFLATE_LEVEL = 3;

export interface Packing {
  readonly layout: Layout;
  /** The file gets their definitions, and an index without runs. */
  readonly keys: readonly Key[];
  readonly count: number;
  readonly compression: Compression;
  /** The flags that `unpack` gives the file back, besides those that follow from the layout. */
  readonly unpackedFlags: number;
  /** The size of all tails, or more. Their index gets room for that before the blocks. */
  readonly expectedTailBytes?: number | undefined;
}

/**
 * Writes a packed file into a new file that nobody can see yet, so the order of writes is free.
 *
 * These always hold:
 * - The number of records is known at the start, since the blocks lie after their index.
 * - Every block but the last has `blockRecords` records, and `finish` comes after the last.
 */
export class PackedWriter {
  readonly blockRecords: number;
  readonly stride: number;
  /** Takes the tail of each record, before its slot is added. */
  readonly tails: PackedTails | undefined;
  readonly #handle: Handle;
  readonly #header: Header;
  readonly #compress: (raw: Uint8Array) => Uint8Array;
  readonly #index: AppendBuffer;
  readonly #blocks: AppendBuffer;
  readonly #tailEntries: Uint8Array[] = [];
  readonly #tailIndexRoom: number;
  #blocksWritten = 0;

  constructor(
    handle: Handle,
    { layout, keys, count, compression, unpackedFlags, expectedTailBytes = 0 }: Packing,
  ) {
    const { header, bytes } = newPreamble(layout, PACKED_FLAG, keys);
    const stride = (this.stride = header.stride);
    const blockRecords = (this.blockRecords = Math.max(1, Math.floor(BLOCK_BYTES / stride)));
    const wordSize = arrayElementOf(rootOf(layout)) ? layout.size : 4;
    this.#handle = handle;
    this.#header = {
      ...header,
      count,
      blockRecords,
      wordSize,
      unpackedFlags: unpackedFlags | (header.flags & ~PACKED_FLAG),
      compression: COMPRESSIONS.indexOf(compression),
    };
    this.#tailIndexRoom = Math.ceil(expectedTailBytes / TAIL_BLOCK_BYTES) * BLOCK_ENTRY_BYTES;
    this.#index = AppendBuffer.inFile(handle, header.dataOffset);
    this.#blocks = AppendBuffer.inFile(
      handle,
      firstBlockPosition(this.#header) + this.#tailIndexRoom,
    );
    this.tails =
      header.flags & TAILS_FLAG
        ? new PackedTails(header, TAIL_BLOCK_BYTES, (raw) => this.#addTailBlock(raw))
        : undefined;
    const packer = new ZeroPacker(
      wordSize,
      Math.max(blockRecords * stride, this.tails ? TAIL_BLOCK_BYTES : 0),
    );
    this.#compress = {
      none: (raw: Uint8Array) => raw,
      zeros: (raw: Uint8Array) => packer.pack(raw),
      deflate: (raw: Uint8Array) => deflateRawSync(raw, { level: DEFLATE_LEVEL }),
    }[compression];
    writeFully(handle, bytes, 0);
  }

  /**
   * Compresses and writes the next block: `blockRecords` records, or for the last block the rest.
   */
  add(raw: Uint8Array): void {
    this.#index.add(this.#addBlock(raw, this.#blocksWritten++));
  }

  /** Writes what is buffered, and the headers with the file's final size. It does not sync. */
  finish(): void {
    invariant(
      this.#blocksWritten === blockCountOf(this.#header),
      "a packed file has all of its blocks",
    );
    const directory = this.#finishTails();
    this.#index.flush();
    this.#blocks.flush();
    writeAllHeaders(this.#handle, { ...this.#header, directory, packedSize: this.#blocks.end });
  }

  /** Compresses and writes a block, and gives its entry for the index. */
  #addBlock(raw: Uint8Array, number: number): Uint8Array {
    const packed = this.#compress(raw);
    const stored = packed.length < raw.length ? packed : raw;
    const checksum = blockChecksum(this.#header, number, stored, crc32);
    const entry = new Uint8Array(BLOCK_ENTRY_BYTES);
    writeBlockEntry(viewOn(entry), 0, {
      position: this.#blocks.end,
      size: stored.length,
      checksum,
    });
    this.#blocks.add(stored);
    return entry;
  }

  #addTailBlock(raw: Uint8Array): void {
    const number = blockCountOf(this.#header) + this.#tailEntries.length;
    this.#tailEntries.push(this.#addBlock(raw, number));
  }

  /** Writes the last tails and their index, and gives the directory that describes them. */
  #finishTails(): Directory | undefined {
    const { directory } = this.#header;
    if (!directory) return undefined;
    const end = this.tails?.finish() ?? 0;
    // Before the blocks, the index survives a cut. But a writer may have made the tails longer meanwhile.
    const fits = this.#tailEntries.length * BLOCK_ENTRY_BYTES <= this.#tailIndexRoom;
    const place = fits ? this.#index : this.#blocks;
    const tailIndex = this.tails ? place.end : 0;
    for (const entry of this.#tailEntries) place.add(entry);
    // Without any block after it, the room that is left over would be missing from the file.
    if (fits)
      place.add(new Uint8Array(this.#tailIndexRoom - this.#tailEntries.length * BLOCK_ENTRY_BYTES));
    return { ...directory, end, tailIndex };
  }
}

import { crc32, deflateRawSync } from "node:zlib";
import { ZeroPacker } from "../file/zeros.js";
import {
  type Compression,
  COMPRESSIONS,
  encodeHeader,
  EXTENDED_TYPES_FLAG,
  type Header,
  HEADER_POSITIONS,
  PACKED_FLAG,
} from "../file/header.js";
import { viewOn } from "../file/io.js";
import {
  blockChecksum,
  blockCountOf,
  ENTRY_BYTES,
  firstBlockPosition,
  writeEntry,
} from "../file/packing.js";
import { newPreamble } from "../file/preamble.js";
import { invariant } from "../invariant.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { arrayElementOf } from "../layout/typed-arrays.js";
import type { Handle } from "./disk.js";
import { writeFully } from "./handles.js";

/** A block is small enough for `get` to unpack in microseconds, and to stay in the CPU's cache. */
const BLOCK_BYTES = 64 * 1024;
const WRITE_BYTES = 1024 * 1024;
/** Higher levels take several times as long for a few percent. */
const DEFLATE_LEVEL = 3;

/** Joins small writes that follow each other. */
class Appender {
  position: number;
  readonly #handle: Handle;
  readonly #buffer = new Uint8Array(WRITE_BYTES);
  #bufferedBytes = 0;

  constructor(handle: Handle, position: number) {
    this.#handle = handle;
    this.position = position;
  }

  add(bytes: Uint8Array): void {
    if (this.#bufferedBytes + bytes.length > WRITE_BYTES) this.flush();
    if (bytes.length > WRITE_BYTES) writeFully(this.#handle, bytes, this.position);
    else {
      this.#buffer.set(bytes, this.#bufferedBytes);
      this.#bufferedBytes += bytes.length;
    }
    this.position += bytes.length;
  }

  flush(): void {
    writeFully(
      this.#handle,
      this.#buffer.subarray(0, this.#bufferedBytes),
      this.position - this.#bufferedBytes,
    );
    this.#bufferedBytes = 0;
  }
}

export interface Packing {
  readonly layout: Layout;
  readonly count: number;
  readonly compression: Compression;
  /** The flags that `unpack` gives the file back, besides the one that follows from the layout. */
  readonly unpackedFlags: number;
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
  readonly #handle: Handle;
  readonly #header: Header;
  readonly #compress: (raw: Uint8Array) => Uint8Array;
  readonly #index: Appender;
  readonly #blocks: Appender;
  readonly #entry = new Uint8Array(ENTRY_BYTES);
  #blocksWritten = 0;

  constructor(handle: Handle, { layout, count, compression, unpackedFlags }: Packing) {
    const { header, bytes } = newPreamble(layout, PACKED_FLAG);
    const blockRecords = (this.blockRecords = Math.max(1, Math.floor(BLOCK_BYTES / layout.size)));
    const wordSize = arrayElementOf(rootOf(layout)) ? layout.size : 4;
    this.#handle = handle;
    this.#header = {
      ...header,
      count,
      blockRecords,
      wordSize,
      unpackedFlags: unpackedFlags | (header.flags & EXTENDED_TYPES_FLAG),
      compression: COMPRESSIONS.indexOf(compression),
    };
    this.#index = new Appender(handle, header.dataOffset);
    this.#blocks = new Appender(handle, firstBlockPosition(this.#header));
    const packer = new ZeroPacker(wordSize, blockRecords * layout.size);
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
    const packed = this.#compress(raw);
    const stored = packed.length < raw.length ? packed : raw;
    const checksum = blockChecksum(this.#header, this.#blocksWritten++, stored, crc32);
    writeEntry(viewOn(this.#entry), 0, {
      position: this.#blocks.position,
      size: stored.length,
      checksum,
    });
    this.#index.add(this.#entry);
    this.#blocks.add(stored);
  }

  /** Writes what is buffered, and the headers with the file's final size. It does not sync. */
  finish(): void {
    invariant(
      this.#blocksWritten === blockCountOf(this.#header),
      "a packed file has all of its blocks",
    );
    this.#index.flush();
    this.#blocks.flush();
    const header = encodeHeader({ ...this.#header, packedSize: this.#blocks.position });
    for (const position of HEADER_POSITIONS) writeFully(this.#handle, header, position);
  }
}

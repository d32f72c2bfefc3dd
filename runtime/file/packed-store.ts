import type { Crc32 } from "../buffer/crc32.js";
import { invariant } from "../invariant.js";
import type { Layout } from "../layout/layout.js";
import { type Compression, COMPRESSIONS, type Header } from "./header.js";
import { corrupt, type Io, viewOn } from "./io.js";
import { Journal } from "./journal.js";
import {
  blockChecksum,
  blockCountOf,
  type Entry,
  ENTRY_BYTES,
  firstBlockPosition,
  readEntry,
} from "./packing.js";
import type { RecordStore } from "./store.js";
import { ZeroPacker } from "./zeros.js";

/** The index is read a page at a time, so that opening takes the same time at any length. */
const ENTRIES_PER_PAGE = 256;

/**
 * Reads the records of a packed file, which is compressed in blocks.
 *
 * These always hold:
 * - The file never changes, so the journal is empty and the revision is 0.
 * - A read starts at the first record of a block.
 * - No record leaves a block before the block has passed its checksum and unpacked to its size.
 */
export class PackedStore implements RecordStore {
  readonly layout: Layout;
  readonly header: Header;
  readonly compression: Compression;
  readonly count: number;
  readonly stride: number;
  readonly recordsPerUnit: number;
  readonly journal: Journal;
  /** A block's checksum stands for those of its records. */
  readonly checksum = undefined;
  readonly revision = 0;
  readonly #crc32: Crc32;
  #packer: ZeroPacker | undefined;
  #indexPage: { readonly number: number; readonly view: DataView } | undefined;
  /** Holds a block's stored bytes. A read takes it away, since those of a RecordReader overlap. */
  #spareBuffer: Uint8Array | undefined;
  /**
   * The last block that was found damaged, so that it is not read again for each of its records.
   */
  #damaged: { readonly block: number; readonly cause: string } | undefined;

  constructor(header: Header, layout: Layout, count: number, crc32: Crc32) {
    this.header = header;
    this.layout = layout;
    this.compression = COMPRESSIONS[header.compression]!;
    this.count = count;
    this.stride = header.recordSize;
    this.recordsPerUnit = header.blockRecords;
    this.journal = new Journal(this.stride);
    this.#crc32 = crc32;
  }

  *read(first: number, into: Uint8Array): Io<number> {
    invariant(first % this.recordsPerUnit === 0, "a read of a packed file starts at a block");
    const blockBytes = this.recordsPerUnit * this.stride;
    let at = 0;
    for (
      let block = first / this.recordsPerUnit;
      at < into.length && block !== this.#damaged?.block;
      block++
    ) {
      const part = into.subarray(at, at + blockBytes);
      if (yield* this.#unpack(block, part)) break;
      at += part.length;
    }
    return at / this.stride;
  }

  *reread(index: number): Io<DataView> {
    const block = Math.floor(index / this.recordsPerUnit);
    const [first, end] = this.#rangeOf(block);
    if (block !== this.#damaged?.block) {
      const bytes = new Uint8Array((end - first) * this.stride);
      const cause = yield* this.#unpack(block, bytes);
      if (!cause) return viewOn(bytes.subarray((index - first) * this.stride));
      this.#damaged = { block, cause };
    }
    throw corrupt(
      `the block of records ${first} to ${end - 1} is damaged: ${this.#damaged.cause}`,
      index,
    );
  }

  /**
   * Throws `corrupt` unless every entry of the block index is possible. A caller does this before
   * it allocates room for all records.
   */
  *checkIndex(): Io<void> {
    for (let block = 0; block < blockCountOf(this.header); block++) {
      if (!(yield* this.#indexEntry(block))) yield* this.reread(block * this.recordsPerUnit);
    }
  }

  #rangeOf(block: number): [first: number, end: number] {
    return [
      block * this.recordsPerUnit,
      Math.min((block + 1) * this.recordsPerUnit, this.header.count),
    ];
  }

  /** Reads a block's entry in the index. Gives undefined if its position or size is impossible. */
  *#indexEntry(block: number): Io<Entry | undefined> {
    const { header } = this;
    const number = Math.floor(block / ENTRIES_PER_PAGE);
    let page = this.#indexPage;
    if (page?.number !== number) {
      const into = new Uint8Array(ENTRIES_PER_PAGE * ENTRY_BYTES);
      yield { kind: "read", position: header.dataOffset + number * into.length, into };
      page = this.#indexPage = { number, view: viewOn(into) };
    }
    const entry = readEntry(page.view, (block % ENTRIES_PER_PAGE) * ENTRY_BYTES);
    const [first, end] = this.#rangeOf(block);
    const isInside =
      entry.position >= firstBlockPosition(header) &&
      entry.position + entry.size <= header.packedSize;
    return isInside && entry.size <= (end - first) * this.stride ? entry : undefined;
  }

  /** Reads, checks and decompresses a block. Gives the cause if the block is damaged. */
  *#unpack(block: number, into: Uint8Array): Io<string | undefined> {
    const entry = yield* this.#indexEntry(block);
    if (!entry) return "its entry in the index is impossible";
    const isStoredAsIs = entry.size === into.length;
    const spare = this.#spareBuffer ?? new Uint8Array(this.recordsPerUnit * this.stride);
    this.#spareBuffer = undefined;
    try {
      const stored = isStoredAsIs ? into : spare.subarray(0, entry.size);
      if ((yield { kind: "read", position: entry.position, into: stored }) < stored.length)
        return "the file is cut off";
      if (blockChecksum(this.header, block, stored, this.#crc32) !== entry.checksum)
        return "it fails its checksum";
      return isStoredAsIs || (yield* this.#decompress(stored, into))
        ? undefined
        : "it does not unpack to its size";
    } finally {
      this.#spareBuffer = spare;
    }
  }

  *#decompress(stored: Uint8Array, into: Uint8Array): Io<boolean> {
    if (this.compression === "deflate")
      return (yield { kind: "inflate", stored, into }) === into.length;
    this.#packer ??= new ZeroPacker(this.header.wordSize, this.recordsPerUnit * this.stride);
    return this.compression === "zeros" && this.#packer.unpack(stored, into);
  }
}

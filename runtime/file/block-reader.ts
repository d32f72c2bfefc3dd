import type { Crc32 } from "../buffer/crc32.js";
import { invariant } from "../invariant.js";
import { type Compression, COMPRESSIONS, type Header } from "./header.js";
import { type Io, viewOn } from "./io.js";
import {
  blockChecksum,
  type BlockEntry,
  BLOCK_ENTRY_BYTES,
  firstBlockPosition,
  readBlockEntry,
  type Stream,
} from "./packing.js";
import { ZeroPacker } from "./zeros.js";

/** The index is read a page at a time, so that opening takes the same time at any length. */
const ENTRIES_PER_PAGE = 256;

/**
 * Reads one stream of a packed file.
 *
 * These always hold:
 * - A read starts at the first item of a block.
 * - No item leaves a block before the block has passed its checksum and unpacked to its size.
 */
export class BlockReader {
  /** The last block that was found damaged. */
  damaged: { readonly block: number; readonly cause: string } | undefined;
  readonly #header: Header;
  readonly #stream: Stream;
  readonly #blockBytes: number;
  readonly #compression: Compression;
  readonly #crc32: Crc32;
  #packer: ZeroPacker | undefined;
  #indexPage: { readonly number: number; readonly view: DataView } | undefined;
  /** Holds a block's stored bytes. Each read borrows it, since a RecordReader's reads can overlap. */
  #spareBuffer: Uint8Array | undefined;

  constructor(header: Header, stream: Stream, crc32: Crc32) {
    this.#header = header;
    this.#stream = stream;
    this.#blockBytes = stream.blockRecords * stream.stride;
    this.#compression = COMPRESSIONS[header.compression]!;
    this.#crc32 = crc32;
  }

  /** Fills `into` from item `first` on, up to any damaged block, and gives the number of items. */
  *read(first: number, into: Uint8Array): Io<number> {
    const { blockRecords, stride } = this.#stream;
    invariant(first % blockRecords === 0, "a read of a packed file starts at a block");
    let at = 0;
    // A damaged block is not read again for each of its records.
    for (
      let block = first / blockRecords;
      at < into.length && block !== this.damaged?.block;
      block++
    ) {
      const part = into.subarray(at, at + this.#blockBytes);
      const cause = yield* this.unpack(block, part);
      if (cause) {
        this.damaged = { block, cause };
        break;
      }
      at += part.length;
    }
    return at / stride;
  }

  rangeOf(block: number): [first: number, end: number] {
    const { blockRecords, count } = this.#stream;
    return [block * blockRecords, Math.min((block + 1) * blockRecords, count)];
  }

  /** Reads a block's entry in the index. Gives undefined if its position or size is impossible. */
  *indexEntry(block: number): Io<BlockEntry | undefined> {
    const [header, stream] = [this.#header, this.#stream];
    const number = Math.floor(block / ENTRIES_PER_PAGE);
    let page = this.#indexPage;
    if (page?.number !== number) {
      const into = new Uint8Array(ENTRIES_PER_PAGE * BLOCK_ENTRY_BYTES);
      yield { kind: "read", position: stream.indexPosition + number * into.length, into };
      page = this.#indexPage = { number, view: viewOn(into) };
    }
    const entry = readBlockEntry(page.view, (block % ENTRIES_PER_PAGE) * BLOCK_ENTRY_BYTES);
    const [first, end] = this.rangeOf(block);
    const isInside =
      entry.position >= firstBlockPosition(header) &&
      entry.position + entry.size <= header.packedSize;
    return isInside && entry.size <= (end - first) * stream.stride ? entry : undefined;
  }

  /** Reads, checks and decompresses a block. Gives the cause if the block is damaged. */
  *unpack(block: number, into: Uint8Array): Io<string | undefined> {
    const entry = yield* this.indexEntry(block);
    if (!entry) return "its entry in the index is impossible";
    const isStoredAsIs = entry.size === into.length;
    const spare = this.#spareBuffer ?? new Uint8Array(this.#blockBytes);
    this.#spareBuffer = undefined;
    try {
      const stored = isStoredAsIs ? into : spare.subarray(0, entry.size);
      if ((yield { kind: "read", position: entry.position, into: stored }) < stored.length)
        return "the file is cut off";
      if (
        blockChecksum(this.#header, this.#stream.firstBlock + block, stored, this.#crc32) !==
        entry.checksum
      )
        return "it fails its checksum";
      return isStoredAsIs || (yield* this.#decompress(stored, into))
        ? undefined
        : "it does not unpack to its size";
    } finally {
      this.#spareBuffer = spare;
    }
  }

  *#decompress(stored: Uint8Array, into: Uint8Array): Io<boolean> {
    if (this.#compression === "deflate")
      return (yield { kind: "inflate", stored, into }) === into.length;
    this.#packer ??= new ZeroPacker(this.#header.wordSize, this.#blockBytes);
    return this.#compression === "zeros" && this.#packer.unpack(stored, into);
  }
}

import type { Crc32 } from "../buffer/crc32.js";
import type { KeyIndex } from "../keys/key-index.js";
import type { Layout } from "../layout/layout.js";
import { BlockReader } from "./block-reader.js";
import type { Header } from "./header.js";
import { corrupt, type Io, viewOn } from "./io.js";
import { Journal } from "./journal.js";
import { blockCountOf, slotStreamOf, tailStreamOf } from "./packing.js";
import type { RecordStore, TailStore } from "./store.js";
import { TailReferences } from "./tail-reference.js";

function packedTails(header: Header, crc32: Crc32): TailStore | undefined {
  const stream = tailStreamOf(header);
  if (!stream) return undefined;
  const blocks = new BlockReader(header, stream, crc32);
  return {
    references: new TailReferences(header, crc32),
    end: stream.count,
    unitBytes: stream.blockRecords,
    read: (position, into) => blocks.read(position, into),
    explainGap: () => `lies in a damaged block: ${blocks.damaged!.cause}`,
  };
}

/**
 * Reads the records of a packed file, which is compressed in blocks. The file never changes, so the
 * journal is empty and the revision is 0.
 */
export class PackedStore implements RecordStore {
  readonly layout: Layout;
  readonly header: Header;
  readonly count: number;
  readonly stride: number;
  readonly recordsPerUnit: number;
  readonly journal: Journal;
  /** A block's checksum stands for those of its records. */
  readonly checksum = undefined;
  readonly revision = 0;
  readonly tails: TailStore | undefined;
  readonly index: KeyIndex | undefined;
  readonly #blocks: BlockReader;

  constructor(header: Header, layout: Layout, count: number, crc32: Crc32, index?: KeyIndex) {
    this.index = index;
    this.header = header;
    this.layout = layout;
    this.count = count;
    this.stride = header.stride;
    this.recordsPerUnit = header.blockRecords;
    this.journal = new Journal(this.stride);
    this.tails = packedTails(header, crc32);
    this.#blocks = new BlockReader(header, slotStreamOf(header), crc32);
  }

  read(first: number, into: Uint8Array): Io<number> {
    return this.#blocks.read(first, into);
  }

  *reread(index: number): Io<DataView> {
    const blocks = this.#blocks;
    const block = Math.floor(index / this.recordsPerUnit);
    const [first, end] = blocks.rangeOf(block);
    if (block !== blocks.damaged?.block) {
      const bytes = new Uint8Array((end - first) * this.stride);
      const cause = yield* blocks.unpack(block, bytes);
      if (!cause) return viewOn(bytes.subarray((index - first) * this.stride));
      blocks.damaged = { block, cause };
    }
    throw corrupt(
      `the block of records ${first} to ${end - 1} is damaged: ${blocks.damaged.cause}`,
      index,
    );
  }

  /**
   * Throws `corrupt` unless every entry of the block table is possible. A caller does this before
   * it allocates room for all records.
   */
  *checkIndex(): Io<void> {
    for (let block = 0; block < blockCountOf(this.header); block++) {
      if (!(yield* this.#blocks.indexEntry(block))) yield* this.reread(block * this.recordsPerUnit);
    }
  }
}

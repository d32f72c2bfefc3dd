// An ordinary record file, as a reader sees it. A writer may be at work on it the whole time.
import type { Crc32 } from "../buffer/crc32.js";
import type { KeyIndex } from "../keys/key-index.js";
import type { Layout } from "../layout/layout.js";
import { RecordChecksum } from "./checksum.js";
import { CHECKSUMS_FLAG, type FoundHeader, type Header, readHeader, TAILS_FLAG } from "./header.js";
import { corrupt, type Io, readInto, viewOn } from "./io.js";
import { type Journal, readJournal } from "./journal.js";
import { checkHeader } from "./preamble.js";
import { endOf, type Extent, SlotMap } from "./slot-map.js";
import type { RecordStore, TailStore } from "./store.js";
import { TailReferences } from "./tail-reference.js";

/** This limit ends the rereading of a damaged record while a writer commits without a pause. */
const MAX_REREADS = 1000;

export interface Commit extends FoundHeader {
  /** The commit's journal, or undefined if that is damaged. */
  readonly journal: Journal | undefined;
}

/** Reads the newest commit. It starts again if the header changed while the journal was read. */
export function* readCommit(): Io<Commit> {
  for (let found = yield* readHeader(); ;) {
    checkHeader(found.header);
    const journal = yield* readJournal(found.header);
    const after = found.header.journalCount === 0 ? found : yield* readHeader();
    if (after.header.sequence === found.header.sequence) return { ...found, journal };
    found = after;
  }
}

export const SALVAGE_HINT = "`fixrec export --salvage` gets out the sound records";

export function cutOff(index: number): Error {
  return corrupt(`the file is cut off at record ${index}; ${SALVAGE_HINT}`, index);
}

/** Says why a file that is not packed gave only a part of a tail. */
export function explainCutOff(): string {
  return "is cut off";
}

function plainTails(header: Header, fileSize: number, crc32: Crc32): TailStore {
  return {
    references: new TailReferences(header, crc32),
    end: Math.min(endOf(header), fileSize),
    unitBytes: 1,
    read: readInto,
    explainGap: explainCutOff,
  };
}

/**
 * Reads the records of a file that is not packed, as of one commit.
 *
 * These always hold:
 * - It never writes, and does not take the writer's lock.
 * - `count` and `journal` are those of the commit, and never change. `count` is lower only in a
 *   file that is cut off and was opened to salvage it.
 * - `read` checks nothing, and a later commit may be changing the slots. So the caller verifies
 *   each checksum, and calls `reread` for a record that fails.
 */
export class PlainStore implements RecordStore {
  readonly layout: Layout;
  readonly stride: number;
  readonly recordsPerUnit = 1;
  readonly checksum: RecordChecksum | undefined;
  readonly count: number;
  readonly journal: Journal;
  readonly revision = 0;
  readonly tails: TailStore | undefined;
  readonly index: KeyIndex | undefined;
  readonly #header: Header;
  readonly #slots: SlotMap;

  constructor(
    header: Header,
    layout: Layout,
    fileSize: number,
    journal: Journal,
    crc32: Crc32,
    index?: KeyIndex,
  ) {
    this.index = index;
    this.#header = header;
    this.#slots = new SlotMap(header);
    this.tails = header.flags & TAILS_FLAG ? plainTails(header, fileSize, crc32) : undefined;
    this.layout = layout;
    this.journal = journal;
    this.count = Math.min(header.count, this.#slots.countBefore(fileSize));
    this.stride = header.stride;
    this.checksum = header.flags & CHECKSUMS_FLAG ? new RecordChecksum(header, crc32) : undefined;
  }

  extentOf(index: number): Extent {
    return this.#slots.extentOf(index);
  }

  read(first: number, into: Uint8Array): Io<number> {
    return this.#slots.read(first, into);
  }

  /**
   * Reads a record as the newest commit has it. A writer that is applying its journal leaves a slot
   * half written for a moment, and the journal has the whole record during that time.
   */
  *reread(index: number): Io<DataView> {
    for (let rereads = 0; rereads < MAX_REREADS; rereads++) {
      const { header, journal } = yield* readCommit();
      if (header.layoutChecksum !== this.#header.layoutChecksum || header.stride !== this.stride) {
        throw corrupt(
          `the file was replaced while it was open, so record ${index} is gone; open it again`,
          index,
        );
      }
      const offset = journal?.offsets.get(index);
      const slots = new SlotMap(header);
      const bytes = new Uint8Array(this.stride);
      if (offset !== undefined) bytes.set(journal!.bytes.subarray(offset, offset + this.stride));
      else if (index >= slots.capacity || (yield* slots.read(index, bytes)) === 0)
        throw cutOff(index);
      const view = viewOn(bytes);
      if (this.checksum?.verify(view, 0, index) ?? true) return view;
      if ((yield* readHeader()).header.sequence === header.sequence) break;
    }
    throw corrupt(`record ${index} is damaged: it fails its checksum`, index);
  }
}

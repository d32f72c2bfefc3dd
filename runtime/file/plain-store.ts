// An ordinary record file, as a reader sees it. A writer may be at work on it the whole time.
import type { Crc32 } from "../buffer/crc32.js";
import { invariant } from "../invariant.js";
import type { Layout } from "../layout/layout.js";
import { RecordChecksum } from "./checksum.js";
import { CHECKSUMS_FLAG, type FoundHeader, type Header, positionOf, readHeader } from "./header.js";
import { corrupt, type Io, readAt, viewOn } from "./io.js";
import { type Journal, readJournal } from "./journal.js";
import { checkHeader } from "./preamble.js";
import type { RecordStore } from "./store.js";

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
  readonly #header: Header;

  constructor(header: Header, layout: Layout, count: number, journal: Journal, crc32: Crc32) {
    invariant(count <= header.count, "a store shows committed records only");
    this.#header = header;
    this.layout = layout;
    this.journal = journal;
    this.count = count;
    this.stride = header.stride;
    this.checksum = header.flags & CHECKSUMS_FLAG ? new RecordChecksum(header, crc32) : undefined;
  }

  *read(first: number, into: Uint8Array): Io<number> {
    return Math.floor(
      (yield { kind: "read", position: positionOf(this.#header, first), into }) / this.stride,
    );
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
      const bytes =
        offset === undefined
          ? yield* readAt(positionOf(header, index), this.stride)
          : journal!.bytes.slice(offset, offset + this.stride);
      if (!bytes) throw cutOff(index);
      const view = viewOn(bytes);
      if (this.checksum?.verify(view, 0, index) ?? true) return view;
      if ((yield* readHeader()).header.sequence === header.sequence) break;
    }
    throw corrupt(`record ${index} is damaged: it fails its checksum`, index);
  }
}

import type { KeyIndex } from "../keys/key-index.js";
import type { Layout } from "../layout/layout.js";
import type { RecordChecksum } from "./checksum.js";
import type { Io, ReadBytes } from "./io.js";
import type { Journal } from "./journal.js";
import type { Extent } from "./slot-map.js";
import type { TailReferences } from "./tail-reference.js";

/** Gives the bytes that slots refer to, however the file keeps them. */
export interface TailStore {
  readonly references: TailReferences;
  /** The tails of the store's own commit lie before this position, and never change. */
  readonly end: number;
  /** The store reads whole units of this many bytes: a packed file's blocks, or else 1. */
  readonly unitBytes: number;
  readonly read: ReadBytes;
  /** Says what is wrong with a tail that `read` gave only in part. */
  explainGap(): string;
}

/**
 * Gives records at a fixed stride, however the file keeps them. RecordFile and RecordReader find a
 * record in the same steps: they look in `journal`, or else `read` its slot, then verify it with
 * `checksum`, and call `reread` if it was missing or failed.
 */
export interface RecordStore {
  readonly layout: Layout;
  readonly count: number;
  /**
   * The bytes from the start of one record to the next, in what `read` gives and in the journal.
   */
  readonly stride: number;
  /**
   * The store reads whole units of this many records: a packed file's blocks, or else single
   * records. Only the file's last unit may have fewer.
   */
  readonly recordsPerUnit: number;
  /** The records that replace those that `read` gives. */
  readonly journal: Journal;
  /** The check that each record has to pass before it is used, if records have checksums. */
  readonly checksum: RecordChecksum | undefined;
  /** A number that changes when records that were read before are out of date. */
  readonly revision: number;
  /** The records' tails, if their type has one. */
  readonly tails: TailStore | undefined;
  /** The index, if the file has keys. */
  readonly index?: KeyIndex | undefined;
  /** Gives the slots that lie side by side with this one, where that is not all of them. */
  extentOf?(index: number): Extent;
  /** Fills `into` from record `first` on, and gives the number of whole records that were there. */
  read(first: number, into: Uint8Array): Io<number>;
  /**
   * Gives a sound copy of a record that was missing or failed its checksum, or throws `corrupt`.
   */
  reread(index: number): Io<DataView>;
}

/** The slots that `RecordStore.read` gave: those of `count` records from `first` on. */
export interface Block {
  readonly first: number;
  readonly count: number;
  readonly view: DataView;
}

/** A slot that has passed its checksum. */
export interface Slot {
  readonly view: DataView;
  readonly at: number;
}

/** Finds a record in the journal or else in its block. Gives undefined if it has to be reread. */
export function soundSlot(store: RecordStore, block: Block, index: number): Slot | undefined {
  const { journal, checksum, stride } = store;
  const offset = journal.offsets.get(index);
  if (offset === undefined && index >= block.first + block.count) return undefined;
  const [view, at] =
    offset === undefined ? [block.view, (index - block.first) * stride] : [journal.view, offset];
  return checksum?.verify(view, at, index) === false ? undefined : { view, at };
}

import type { Layout } from "../layout/layout.js";
import type { RecordChecksum } from "./checksum.js";
import type { Io } from "./io.js";
import type { Journal } from "./journal.js";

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
  /** Fills `into` from record `first` on, and gives the number of whole records that were there. */
  read(first: number, into: Uint8Array): Io<number>;
  /**
   * Gives a sound copy of a record that was missing or failed its checksum, or throws `corrupt`.
   */
  reread(index: number): Io<DataView>;
}

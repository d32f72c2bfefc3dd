import type { Layout } from "../layout/layout.js";
import type { RecordChecksum } from "./checksum.js";
import type { Io } from "./io.js";
import type { Journal } from "./journal.js";

/** Records at a fixed stride, however they are kept. Readers of both kinds work on this. */
export interface RecordStore {
  readonly layout: Layout;
  readonly count: number;
  readonly stride: number;
  /** Reads start at a multiple of this many records, and the last one alone may be of fewer. */
  readonly recordsPerUnit: number;
  /** Its records stand in for those that `read` gives. */
  readonly journal: Journal;
  /** Each record has to pass it before it is used. */
  readonly checksum: RecordChecksum | undefined;
  /** Changes when records that were read before are out of date. */
  readonly revision: number;
  /** Fills `into` from record `first` on, and gives the number of whole records that were there. */
  read(first: number, into: Uint8Array): Io<number>;
  /** For a record that was missing or failed its checksum: a sound copy at offset 0, or `corrupt`. */
  reread(index: number): Io<DataView>;
}

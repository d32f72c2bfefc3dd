// Where records come from. A format sees only this, so any source goes with any format.
import { FixrecError, isFixrecError, type RootShape } from "../../runtime/internal/values.js";

/** Whole records, back to back. The bytes hold good until the next batch is asked for. */
export interface RecordBatch {
  readonly view: DataView;
  /** The index in the source of the record at byte 0. */
  readonly firstIndex: number;
}

export interface RecordSource {
  /** For messages. */
  readonly name: string;
  readonly root: RootShape;
  /** How many records to expect, if that is known. */
  readonly count?: number | undefined;
  /** Can be read once, and closes what it reads from however it ends. */
  readonly batches: AsyncIterable<RecordBatch>;
}

/** The error of one record's bytes, with the record named. */
export function blameRecord(error: unknown, index: number): unknown {
  if (!isFixrecError(error)) return error;
  const message = `record ${index}: ${error.message}`;
  return new FixrecError(error.code, message, { index, cause: error });
}

// Where records come from. A format sees only this, so any source goes with any format.
import { inRecord } from "../../runtime/internal/files.js";
import { FixrecError, isFixrecError, type RootShape } from "../../runtime/internal/values.js";

/** Whole records, back to back. The bytes hold good until the next batch is asked for. */
export interface RecordBatch {
  readonly view: DataView;
  /** The index in the source of the record at byte 0. */
  readonly firstIndex: number;
}

export interface RecordSource {
  /** What messages call the source. */
  readonly name: string;
  readonly root: RootShape;
  /** How many records to expect, if that is known. */
  readonly count?: number | undefined;
  /** The records. They can be read once, and the source is closed however that ends. */
  readonly batches: AsyncIterable<RecordBatch>;
}

/** Names the record as the runtime does, but drops the error's `path`, so `inFile` adds the file. */
export function blameRecord(error: unknown, index: number): unknown {
  if (!isFixrecError(error)) return error;
  return inRecord(new FixrecError(error.code, error.message, { cause: error }), index);
}

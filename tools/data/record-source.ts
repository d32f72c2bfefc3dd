// Where records come from. A format sees only this, so any source goes with any format.
import { inRecord } from "../../runtime/internal/files.js";
import {
  FixrecError,
  isFixrecError,
  rootHasTail,
  type RootShape,
  TAIL_SIZE_BYTES,
  TailCursor,
} from "../../runtime/internal/values.js";

/**
 * Whole records, back to back. One of a type with a tail is its fixed part, the tail's size and the
 * tail, as `serialize` gives it. The bytes hold good until the next batch is asked for.
 */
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

/** Gives the tail of a batch's record at `at`, whose fixed part has `size` bytes. The next record starts at its end. */
export function tailAt(view: DataView, at: number, size: number): TailCursor {
  const start = at + size + TAIL_SIZE_BYTES;
  return new TailCursor(view, start, start + view.getUint32(at + size, true));
}

/** Gives the number of records in a batch. */
export function countIn({ view }: RecordBatch, root: RootShape): number {
  if (!rootHasTail(root)) return view.byteLength / root.size;
  let count = 0;
  for (let at = 0; at < view.byteLength; at = tailAt(view, at, root.size).end) count++;
  return count;
}

/** Names the record as the runtime does, but drops the error's `path`, so `inFile` adds the file. */
export function blameRecord(error: unknown, index: number): unknown {
  if (!isFixrecError(error)) return error;
  return inRecord(new FixrecError(error.code, error.message, { cause: error }), index);
}

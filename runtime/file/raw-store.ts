// Someone else's file: bare records from an offset on.
import { describe } from "../buffer/faults.js";
import { FixrecError } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { rootHasTail } from "../layout/shape.js";
import { corrupt, type Io } from "./io.js";
import { Journal } from "./journal.js";
import type { RecordStore } from "./store.js";

export interface RawRange {
  /** The byte at which the first record starts: 0 by default. */
  readonly offset?: number | undefined;
  /** How many records there are. Without it, the rest of the file has to be whole records. */
  readonly count?: number | undefined;
}

export function* openRawStore(
  layout: Layout,
  { offset = 0, count: stated }: RawRange,
): Io<RecordStore> {
  if (rootHasTail(rootOf(layout))) {
    throw new FixrecError(
      "invalid-value",
      `${layout.name} has a tail, so its bare records differ in size and cannot be found by index; read them in order, with sizeAt or \`fixrec export --raw\``,
    );
  }
  const fileSize = yield { kind: "size" };
  const stride = layout.size;
  checkWithin("offset", offset, fileSize);
  const leftOver = (fileSize - offset) % stride;
  const available = (fileSize - offset - leftOver) / stride;
  if (stated !== undefined) checkWithin("count", stated, available);
  else if (leftOver > 0) {
    const found = `${available} records of ${stride} bytes, and ${leftOver} ${leftOver === 1 ? "byte is" : "bytes are"} left over`;
    throw corrupt(
      `the file holds ${found}; check the schema and the offset, or give a count`,
      available,
    );
  }
  function* read(first: number, into: Uint8Array): Io<number> {
    return Math.floor((yield { kind: "read", position: offset + first * stride, into }) / stride);
  }
  function* reread(index: number): Io<DataView> {
    const bytes = new Uint8Array(stride);
    if ((yield* read(index, bytes)) === 0)
      throw corrupt(`the file is cut off at record ${index}`, index);
    return new DataView(bytes.buffer);
  }
  const count = stated ?? available;
  return {
    layout,
    count,
    stride,
    recordsPerUnit: 1,
    journal: new Journal(stride),
    checksum: undefined,
    revision: 0,
    tails: undefined,
    read,
    reread,
  };
}

function checkWithin(option: string, value: number, max: number): void {
  if (Number.isInteger(value) && value >= 0 && value <= max) return;
  throw new FixrecError(
    "out-of-bounds",
    `${option}: expected a whole number from 0 to ${max} for this file, got ${describe(value)}`,
  );
}

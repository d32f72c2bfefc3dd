// Counts the bytes of tails that lose their record, which a file reports as unused until it is compacted.
import { viewOn } from "../file/io.js";
import { recordsPerBlock } from "../file/reading.js";
import type { RecordStore } from "../file/store.js";
import type { Handle } from "./disk.js";
import { runSync } from "./handles.js";

const BLOCK_BYTES = 256 * 1024;

/** Gives the size of the tails that the journal's records leave behind when it is applied. */
export function replacedTailBytes(store: RecordStore, handle: Handle): number {
  if (!store.tails) return 0;
  let sum = 0;
  for (const { index, bytes } of store.journal.runs())
    sum += tailBytesInSlots(store, handle, index, index + bytes.length / store.stride);
  return sum;
}

/** Gives the size of the tails of the records from `first` on, in both the slots and the journal. */
export function droppedTailBytes(store: RecordStore, handle: Handle, first: number): number {
  const { tails, journal } = store;
  let sum = tailBytesInSlots(store, handle, first, store.count);
  for (const [index, at] of journal.offsets)
    if (index >= first) sum += tails!.references.sizeAt(journal.view, at);
  return sum;
}

/** Adds up the tails that the slots from `first` up to `end` refer to. A damaged slot adds nothing. */
function tailBytesInSlots(store: RecordStore, handle: Handle, first: number, end: number): number {
  const { stride, checksum, tails } = store;
  const step = Math.min(end - first, recordsPerBlock(store, BLOCK_BYTES));
  const block = new Uint8Array(step * stride);
  const view = viewOn(block);
  let sum = 0;
  for (let start = first; start < end; start += step) {
    const found = runSync(store.read(start, block.subarray(0, (end - start) * stride)), handle);
    for (let i = 0; i < found; i++)
      if (checksum?.verify(view, i * stride, start + i) ?? true)
        sum += tails!.references.sizeAt(view, i * stride);
  }
  return sum;
}

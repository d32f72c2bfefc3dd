// A small commit writes no run, so whoever uses an index first reads the records after the runs.
import { isFixrecError } from "../errors.js";
import { type Io, viewOn } from "../file/io.js";
import { inRecord, recordsPerBlock } from "../file/reading.js";
import { type RecordStore, soundSlot } from "../file/store.js";
import { TailWindow } from "../file/tail-window.js";
import { markOf } from "./entries.js";
import { KeyBytes } from "./key-bytes.js";
import type { KeyIndex } from "./key-index.js";
import { MemoryEntries } from "./memory-entries.js";

const BLOCK_BYTES = 256 * 1024;

/** Indexes the records that no run covers, up to `count`. Calls may overlap. */
export function* prepareIndex(keys: KeyIndex, store: RecordStore, count = store.count): Io<void> {
  if (keys.damage) throw keys.damage;
  if (keys.isPrepared) return;
  const memory = keys.encoders.map(() => new MemoryEntries());
  const unreadable = new Map<number, unknown>();
  const { stride, tails } = store;
  const window = keys.needsAnyTail ? new TailWindow(tails!, BLOCK_BYTES) : undefined;
  const key = new KeyBytes();
  const step = recordsPerBlock(store, BLOCK_BYTES);
  for (let first = keys.stored.section.indexedCount; first < count; first += step) {
    const bytes = new Uint8Array(Math.min(step, count - first) * stride);
    const block = { first, count: yield* store.read(first, bytes), view: viewOn(bytes) };
    for (let index = first; index < Math.min(first + step, count); index++) {
      try {
        const { view, at } = soundSlot(store, block, index) ?? {
          view: yield* store.reread(index),
          at: 0,
        };
        if (window && !window.covers(view, at)) yield* window.load(view, at, index);
        const tail = window?.tailOf(view, at, index);
        keys.encoders.forEach((encode, number) => {
          encode(view, at, tail, key);
          memory[number]!.list.add(key.bytes, key.length, markOf(index, false));
        });
      } catch (error) {
        if (!isFixrecError(error)) throw error;
        unreadable.set(index, inRecord(error, index));
      }
    }
  }
  keys.startWith(memory, unreadable);
}

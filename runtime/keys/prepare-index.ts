// A small commit writes no run, so whoever uses an index first reads the records after the runs.
import { isFixrecError } from "../errors.js";
import { type Io, viewOn } from "../file/io.js";
import { inRecord, recordsPerBlock } from "../file/reading.js";
import type { RecordStore } from "../file/store.js";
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
  const window = keys.needsTail.includes(true) ? new TailWindow(tails!, BLOCK_BYTES) : undefined;
  const key = new KeyBytes();
  const step = recordsPerBlock(store, BLOCK_BYTES);
  for (let first = keys.stored.section.indexedCount; first < count; first += step) {
    const bytes = new Uint8Array(Math.min(step, count - first) * stride);
    const block = viewOn(bytes.subarray(0, (yield* store.read(first, bytes)) * stride));
    for (let index = first; index < Math.min(first + step, count); index++) {
      try {
        const [view, at] = yield* soundSlot(store, block, (index - first) * stride, index);
        if (window) {
          const position = tails!.references.positionAt(view, at);
          const size = tails!.references.sizeAt(view, at);
          if (!window.covers(position, size)) yield* window.load(position, size, index);
        }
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

/** Gives the slot of a record that belongs at `at` in `block`, once it has passed its checksum. */
function* soundSlot(
  store: RecordStore,
  block: DataView,
  at: number,
  index: number,
): Io<[DataView, number]> {
  const { journal, checksum } = store;
  const offset = journal.offsets.get(index);
  const slot: [DataView, number] = offset === undefined ? [block, at] : [journal.view, offset];
  const isSound = slot[1] < slot[0].byteLength && checksum?.verify(...slot, index) !== false;
  return isSound ? slot : [yield* store.reread(index), 0];
}

// A file that is written anew gets its index last. The runs that did not fit in memory then lie at the
// file's end, where they can be cut off, and not between its records.
import { PACKED_FLAG } from "../file/header.js";
import { readAt } from "../file/io.js";
import { inRecord, recordsPerBlock } from "../file/reading.js";
import { SlotMap } from "../file/slot-map.js";
import type { RecordStore } from "../file/store.js";
import { encodeSection, type RunPlace, writeRunList } from "../keys/index-section.js";
import { KeyBytes } from "../keys/key-bytes.js";
import { repeatedKey } from "../keys/key-fields.js";
import type { KeyIndex } from "../keys/key-index.js";
import { AppendBuffer } from "./append-buffer.js";
import { Cursor } from "./cursor.js";
import type { Handle } from "./disk.js";
import { nextEntry, openStoreIn, runSync, writeAllHeaders } from "./handles.js";
import { IndexWriter } from "./index-writer.js";
import type { Progress } from "./progress.js";
import { Space } from "./space.js";

const STEP_BYTES = 1024 * 1024;

/**
 * Adds the index to a plain or packed file that has all of its records, and that nobody can see yet.
 * It pauses to report its progress. Throws `invalid-value` for a key that is too large or repeated.
 */
export function* buildIndex(handle: Handle): Generator<Progress, void, void> {
  const { store, header } = openStoreIn(handle);
  const { count } = header;
  if (count === 0) return;
  const directory = header.directory!;
  const isPacked = (header.flags & PACKED_FLAG) !== 0;
  const start = isPacked ? header.packedSize : directory.end;
  const space = new Space(handle, header, { ...directory, end: start }, new SlotMap(header));
  const { stored } = store.index!;
  // Repeats lie side by side once the keys are sorted, so the writer need not search for each key.
  const keys = stored.keys.map(({ fields }) => ({ fields }));
  const writer = new IndexWriter({ ...stored, keys }, space, { store, handle });
  // Runs that are written early cost no room here, so there is less reason to fill memory.
  writer.memoryShare = 0.5;
  const cursor = Cursor.forScan(store, handle, count);
  const step = recordsPerBlock(store, STEP_BYTES);
  for (let index = 0; index < count; index++) {
    writer.makeRoom(index);
    const at = cursor.seek(index);
    try {
      writer.add(
        cursor.view,
        at,
        writer.needsAnyTail ? cursor.tailAt(at, index) : undefined,
        index,
      );
    } catch (error) {
      throw inRecord(error, index);
    }
    if (index % step === 0) yield { done: count, total: count };
  }
  writer.finish(count);
  space.flush(0);
  for (const [keyNumber, { unique }] of stored.keys.entries())
    if (unique) refuseRepeats(store, handle, writer, keyNumber);

  const output = AppendBuffer.inFile(handle, start);
  const runs = moveRunsDown(handle, writer.stored.runs, output);
  const sections = [encodeSection(writeRunList(output, writer.stored.section, runs, count))];
  output.flush();
  const { end } = output;
  handle.truncate(end);
  writeAllHeaders(
    handle,
    isPacked
      ? { ...header, directory: { ...directory, sections }, packedSize: end }
      : { ...header, directory: { ...directory, sections, end } },
  );
}

/** Throws for the first record that has the key of an earlier one, unless that key has a null. */
function refuseRepeats(
  store: RecordStore,
  handle: Handle,
  built: KeyIndex,
  keyNumber: number,
): void {
  const cursor = Cursor.forScan(store, handle, 1);
  const key = new KeyBytes();
  function hasNull(index: number): boolean {
    const at = cursor.seek(index);
    return built.encoders[keyNumber]!(cursor.view, at, cursor.tailAt(at, index), key);
  }
  const scan = built.scan(keyNumber);
  let first: { index: number; holder: number } | undefined;
  for (let entry, holder = 0, repeats = 0; (entry = nextEntry(scan, handle));) {
    const { bytes, start, end, index } = entry;
    if (key.length === 0 || !key.equals(bytes, start, end)) {
      key.setTo(entry);
      repeats = 0;
      holder = index;
    } else if (++repeats === 1 && index < (first?.index ?? Infinity) && !hasNull(index))
      first = { index, holder };
  }
  if (first)
    throw repeatedKey(store.layout, store.index!.keys[keyNumber]!, first.index, first.holder);
}

/**
 * Moves runs down to `output`, over the runs that were merged into them. The lowest goes first, so
 * no run is overwritten before it has been read.
 */
function moveRunsDown(
  handle: Handle,
  runs: readonly (readonly RunPlace[])[],
  output: AppendBuffer,
): RunPlace[][] {
  const moved = runs.map((ofKey) => ofKey.map((run) => ({ ...run })));
  for (const run of moved.flat().sort((a, b) => a.position - b.position)) {
    const { position, size } = run;
    run.position = output.end;
    for (let at = 0; at < size; at += STEP_BYTES)
      output.add(runSync(readAt(position + at, Math.min(STEP_BYTES, size - at)), handle)!);
  }
  return moved;
}

// A file that is written anew gets its index last. The runs that did not fit in memory then lie at the
// file's end, where they can be cut off, and not between its records.
import { encodeHeader, headerPositions, PACKED_FLAG } from "../file/header.js";
import { readAt } from "../file/io.js";
import { inRecord, recordsPerBlock } from "../file/reading.js";
import { SlotMap } from "../file/slot-map.js";
import { encodeSection, type RunPlace, writeRunList } from "../keys/index-section.js";
import { AppendBuffer } from "./append-buffer.js";
import { Cursor } from "./cursor.js";
import type { Handle } from "./disk.js";
import { openStoreIn, runSync, writeFully } from "./handles.js";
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
  const directory = header.directory!;
  const isPacked = (header.flags & PACKED_FLAG) !== 0;
  const start = isPacked ? header.packedSize : directory.end;
  const space = new Space(handle, header, { ...directory, end: start }, new SlotMap(header));
  const writer = new IndexWriter(store.index!.stored, space, { store, handle });
  const cursor = Cursor.forScan(store, handle, count);
  const needsTail = writer.needsTail.includes(true);
  const step = recordsPerBlock(store, STEP_BYTES);
  for (let index = 0; index < count; index++) {
    writer.makeRoom(index);
    const at = cursor.seek(index);
    try {
      writer.add(cursor.view, at, needsTail ? cursor.tailAt(at, index) : undefined, index);
    } catch (error) {
      throw inRecord(error, index);
    }
    if (index % step === 0) yield { done: count, total: count };
  }
  writer.finish(count);
  space.flush(0);

  const output = new AppendBuffer(start, (bytes, at) => writeFully(handle, bytes, at));
  const runs = closeUp(handle, writer.stored.runs, output);
  const sections = [encodeSection(writeRunList(output, writer.stored.section, runs, count))];
  output.flush();
  const { end } = output;
  handle.truncate(end);
  const bytes = encodeHeader(
    isPacked
      ? { ...header, directory: { ...directory, sections }, packedSize: end }
      : { ...header, directory: { ...directory, sections, end } },
  );
  for (const position of headerPositions(header.formatVersion)) writeFully(handle, bytes, position);
}

/**
 * Moves runs down to `output`, over the runs that were merged into them. The lowest goes first, so
 * no run is overwritten before it has been read.
 */
function closeUp(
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

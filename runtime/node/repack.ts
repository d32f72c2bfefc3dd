import { CHECKSUMS_FLAG, type Compression } from "../file/header.js";
import { viewOn } from "../file/io.js";
import { PackedStore } from "../file/packed-store.js";
import type { RecordStore } from "../file/store.js";
import { copy } from "../version/steps.js";
import { type Attachment, attachToRead } from "./attach.js";
import { Cursor } from "./cursor.js";
import type { Disk, Handle } from "./disk.js";
import { inFile } from "./handles.js";
import type { Progress } from "./migrate.js";
import { NewFile } from "./new-file.js";
import { PackedWriter } from "./packed-writer.js";
import { Writer } from "./writer.js";

const UNPACK_BYTES = 1024 * 1024;

type CopyRecord = (target: DataView, at: number, index: number) => void;

/**
 * Writes the records of `input` to `output`, packed with `compression` or else unpacked. The two may
 * be one file. It pauses to report its progress, and a caller that stops there leaves all as it was.
 */
export function* repackFile(
  disk: Disk,
  input: string,
  output: string,
  options: { compression: Compression | undefined; lock: boolean },
): Generator<Progress, number, void> {
  // This takes the output's lock, so it comes first: no commit can fall between reading and replacing.
  const target = new NewFile(disk, output, { overwrite: true, lock: options.lock });
  let source: Attachment | undefined;
  try {
    const { store, handle } = (source = attachToRead(disk, input));
    const cursor = Cursor.forScan(store, handle, store.count);
    const copyRecord: CopyRecord = (view, at, index) => {
      const from = cursor.seek(index);
      copy(cursor.view, from, view, at, store.layout.size);
    };
    const { compression } = options;
    yield* compression
      ? pack(store, copyRecord, target.handle, compression)
      : unpack(store, copyRecord, target.handle);
    target.publish();
    return store.count;
  } catch (error) {
    throw inFile(error, input);
  } finally {
    source?.handle.close();
    target.close();
  }
}

function unpackedFlagsOf(store: RecordStore): number {
  if (store instanceof PackedStore) return store.header.unpackedFlags;
  return store.checksum ? CHECKSUMS_FLAG : 0;
}

function* pack(
  store: RecordStore,
  copyRecord: CopyRecord,
  handle: Handle,
  compression: Compression,
): Generator<Progress, void, void> {
  const { layout, count } = store;
  const writer = new PackedWriter(handle, {
    layout,
    count,
    compression,
    unpackedFlags: unpackedFlagsOf(store),
  });
  const block = new Uint8Array(writer.blockRecords * layout.size);
  const view = viewOn(block);
  for (let done = 0; done < count;) {
    let size = 0;
    for (; size < block.length && done < count; size += layout.size) copyRecord(view, size, done++);
    writer.add(block.subarray(0, size));
    yield { done, total: count };
  }
  writer.finish();
}

function* unpack(
  store: RecordStore,
  copyRecord: CopyRecord,
  handle: Handle,
): Generator<Progress, void, void> {
  const { layout, count } = store;
  const writer = Writer.create(handle, layout, (unpackedFlagsOf(store) & CHECKSUMS_FLAG) !== 0);
  const step = Math.ceil(UNPACK_BYTES / layout.size);
  for (let done = 0; done < count;) {
    for (const end = Math.min(done + step, count); done < end; done++)
      writer.append(copyRecord, done);
    yield { done, total: count };
  }
  writer.commit();
}

import { CHECKSUMS_FLAG, type Compression } from "../file/header.js";
import { viewOn } from "../file/io.js";
import { PackedStore } from "../file/packed-store.js";
import type { RecordStore } from "../file/store.js";
import { type Attachment, attachToRead } from "./attach.js";
import { buildIndex } from "./build-index.js";
import type { Disk, Handle } from "./disk.js";
import { fileError, inFile } from "./file-errors.js";
import { isAtPath, openStoreIn } from "./handles.js";
import { NewFile } from "./new-file.js";
import { PackedWriter, type Packing } from "./packed-writer.js";
import type { Progress } from "./progress.js";
import { contentsOf, type CopyRecord, writeRecords } from "./rewrite.js";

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
  // The writer's lock of the output is taken first, so no commit falls between reading and replacing.
  const target = new NewFile(disk, output, { overwrite: true, lock: options.lock });
  try {
    const count = yield* copyFile(disk, input, target.handle, options.compression);
    // The input is closed by now, since Windows replaces no file that is open.
    target.publish();
    return count;
  } finally {
    target.close();
  }
}

/** Copies the last commit of a writer's file, whose records are checked on the way, to `output`. */
export function backUpFile(
  disk: Disk,
  { path, handle }: { path: string; handle: Handle },
  output: string,
  lock: boolean,
): void {
  if (isAtPath(disk, output, handle))
    throw fileError("invalid-value", output, "a file cannot be its own backup");
  const target = new NewFile(disk, output, { overwrite: true, lock });
  try {
    // A store of its own sees the header on the disk, and none of the writer's uncommitted changes.
    const { store } = openStoreIn(handle);
    Array.from(copyRecords({ store, handle }, target.handle, undefined));
    target.publish();
  } catch (error) {
    throw inFile(error, path);
  } finally {
    target.close();
  }
}

function* copyFile(
  disk: Disk,
  input: string,
  target: Handle,
  compression: Compression | undefined,
): Generator<Progress, number, void> {
  const source = attachToRead(disk, input);
  try {
    yield* copyRecords(source, target, compression);
    return source.store.count;
  } catch (error) {
    throw inFile(error, input);
  } finally {
    source.handle.close();
  }
}

function copyRecords(
  { store, handle }: Attachment,
  target: Handle,
  compression: Compression | undefined,
): Generator<Progress, void, void> {
  const contents = contentsOf(store, handle);
  const { layout, keys, count, copyRecord } = contents;
  const unpackedFlags = unpackedFlagsOf(store);
  const checksums = (unpackedFlags & CHECKSUMS_FLAG) !== 0;
  return compression
    ? pack(
        target,
        { layout, keys, count, compression, unpackedFlags, expectedTailBytes: store.tails?.end },
        copyRecord,
      )
    : writeRecords(target, { ...contents, checksums });
}

function unpackedFlagsOf(store: RecordStore): number {
  if (store instanceof PackedStore) return store.header.unpackedFlags;
  return store.checksum ? CHECKSUMS_FLAG : 0;
}

function* pack(
  handle: Handle,
  packing: Packing,
  copyRecord: CopyRecord,
): Generator<Progress, void, void> {
  const { count } = packing;
  const writer = new PackedWriter(handle, packing);
  const { stride, tails } = writer;
  const block = new Uint8Array(writer.blockRecords * stride);
  const view = viewOn(block);
  for (let done = 0; done < count;) {
    let size = 0;
    for (; size < block.length && done < count; size += stride, done++) {
      if (tails) tails.addRecord(copyRecord, view, size, done);
      else copyRecord(view, size, done);
    }
    writer.add(block.subarray(0, size));
    yield { done, total: count };
  }
  writer.finish();
  if (packing.keys.length > 0) yield* buildIndex(handle);
}

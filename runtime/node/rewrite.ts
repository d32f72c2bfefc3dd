// What migrating, compacting, unpacking and backing up share: they write each record to a new file.
import type { Tail } from "../buffer/tail.js";
import type { Key } from "../codec.js";
import type { OpenedStore } from "../file/open.js";
import type { RecordStore } from "../file/store.js";
import type { Layout } from "../layout/layout.js";
import { copy } from "../version/steps.js";
import { buildIndex } from "./build-index.js";
import { Cursor } from "./cursor.js";
import type { Disk, Handle } from "./disk.js";
import { inFile } from "./file-errors.js";
import { openLocked, openStoreToChange, syncFolderOf } from "./handles.js";
import { NewFile } from "./new-file.js";
import type { Progress } from "./progress.js";
import { Writer } from "./writer.js";

/** Puts the record with this index at `at`, and its content in `tail` if the type has one. */
export type CopyRecord = (target: DataView, at: number, index: number, tail?: Tail) => void;

/** What a new file is to hold. */
export interface Contents {
  readonly layout: Layout;
  /** The new file's indexes are built from its records. */
  readonly keys: readonly Key[];
  readonly count: number;
  readonly checksums: boolean;
  readonly copyRecord: CopyRecord;
}

const BYTES_BETWEEN_REPORTS = 4 * 1024 * 1024;

/** Throws `corrupt` if the definitions are lost, so that no copy goes without its keys in silence. */
function keysOf({ index }: RecordStore): readonly Key[] {
  if (index?.damage && index.keys.length === 0) throw index.damage;
  return index?.keys ?? [];
}

/** Gives a store's records as they are. Each is checked on the way. */
export function contentsOf(store: RecordStore, handle: Handle, keys = keysOf(store)): Contents {
  const { layout, count } = store;
  const cursor = Cursor.forScan(store, handle, count);
  const copyRecord: CopyRecord = (view, at, index, tail) => {
    const from = cursor.seek(index);
    copy(cursor.view, from, view, at, layout.size);
    if (!tail) return;
    const source = cursor.tailAt(from, index)!;
    const size = source.end - source.start;
    if (tail.next + size > tail.end) tail.overflow(size, layout.name);
    copy(source.view, source.start, tail.view, tail.next, size);
    tail.next += size;
  };
  return { layout, keys, count, checksums: store.checksum !== undefined, copyRecord };
}

/** Fills an empty file, and pauses to report its progress. */
export function* writeRecords(
  handle: Handle,
  { layout, keys, count, checksums, copyRecord }: Contents,
): Generator<Progress, void, void> {
  const writer = Writer.create(handle, layout, checksums, keys, { indexesLater: true });
  const { tails } = writer;
  const step = Math.ceil(BYTES_BETWEEN_REPORTS / writer.stride);
  for (let done = 0; done < count;) {
    const end = Math.min(done + step, count);
    const tailsEnd = (tails?.end ?? 0) + BYTES_BETWEEN_REPORTS;
    while (done < end && (!tails || tails.end < tailsEnd)) writer.append(copyRecord, done++);
    yield { done, total: count };
  }
  writer.commit();
  if (keys.length > 0) yield* buildIndex(handle);
}

/**
 * Replaces a file, under its writer's lock, by the contents that `plan` gives for it. Gives false if
 * `plan` gave none. A caller that stops at a report of progress leaves the file as it was.
 */
export function* rewriteFile(
  disk: Disk,
  path: string,
  lock: boolean,
  plan: (opened: OpenedStore, handle: Handle) => Contents | undefined,
): Generator<Progress, boolean, void> {
  const handle = openLocked(disk, path, lock);
  let target: NewFile | undefined;
  try {
    const contents = plan(openStoreToChange(handle, path), handle);
    if (!contents) {
      syncFolderOf(disk, path);
      return false;
    }
    target = new NewFile(disk, path, { overwrite: true, lock, replaced: handle });
    yield* writeRecords(target.handle, contents);
    target.publish();
    return true;
  } catch (error) {
    throw inFile(error, path);
  } finally {
    (target ?? handle).close();
  }
}

/** Rewrites a file with new indexes and no unused bytes. Gives false for format 1, which has neither. */
export function compactFile(
  disk: Disk,
  path: string,
  lock: boolean,
): Generator<Progress, boolean, void> {
  return rewriteFile(disk, path, lock, ({ header, store }, handle) =>
    header.directory ? contentsOf(store, handle) : undefined,
  );
}

import { isDeepStrictEqual } from "node:util";
import { checkDrop } from "../file/dropped-fields.js";
import type { Layout } from "../layout/layout.js";
import { Cursor } from "./cursor.js";
import type { Disk, Handle } from "./disk.js";
import { inFile } from "./file-errors.js";
import { openLocked, openStoreToChange, syncFolderOf } from "./handles.js";
import { Migration, type MigrationTarget } from "./migration-rules.js";
import { NewFile } from "./new-file.js";
import type { MigrateOptions } from "./options.js";
import { Writer } from "./writer.js";

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** Puts the record with this index at `at`. */
export type CopyRecord = (target: DataView, at: number, index: number) => void;

const BYTES_BETWEEN_REPORTS = 4 * 1024 * 1024;

/**
 * Rewrites a file in the layout of `known`, and gives false if it has that one already. It pauses to
 * report its progress, and a caller that stops there leaves the file as it was.
 */
export function* migrateFile(
  disk: Disk,
  path: string,
  known: MigrationTarget,
  options: MigrateOptions,
  warn: (message: string) => void,
): Generator<Progress, boolean, void> {
  const { allowLoss = false, lock = true } = options;
  const drop = checkDrop(options.drop);
  const { layout } = known;
  const handle = openLocked(disk, path, lock);
  let target: NewFile | undefined;
  try {
    const { store } = openStoreToChange(handle);
    if (isDeepStrictEqual(store.layout, layout)) {
      syncFolderOf(disk, path);
      return false;
    }
    const migration = new Migration(store.layout, known, drop, allowLoss);
    target = new NewFile(disk, path, { overwrite: true, lock, replaced: handle });
    const cursor = Cursor.forScan(store, handle, store.count);
    const contents = { layout, count: store.count, checksums: store.checksum !== undefined };
    yield* writeRecords(target.handle, contents, (view, at, index) => {
      const from = cursor.seek(index);
      migration.convert(cursor.view, from, view, at, index);
    });
    target.publish();
    for (const warning of migration.warnings) warn(`${path}: ${warning}`);
    return true;
  } catch (error) {
    throw inFile(error, path);
  } finally {
    (target ?? handle).close();
  }
}

/** Fills an empty file with `count` records, and pauses to report its progress. */
export function* writeRecords(
  handle: Handle,
  { layout, count, checksums }: { layout: Layout; count: number; checksums: boolean },
  copyRecord: CopyRecord,
): Generator<Progress, void, void> {
  const writer = Writer.create(handle, layout, checksums);
  const step = Math.ceil(BYTES_BETWEEN_REPORTS / writer.stride);
  for (let done = 0; done < count;) {
    for (const end = Math.min(done + step, count); done < end; done++)
      writer.append(copyRecord, done);
    yield { done, total: count };
  }
  writer.commit();
}

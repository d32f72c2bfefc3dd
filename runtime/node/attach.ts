// The ways to get from a path to an open file.
import type { Key } from "../codec.js";
import { FixrecError } from "../errors.js";
import { PackedStore } from "../file/packed-store.js";
import { PlainStore } from "../file/plain-store.js";
import { openRawStore, type RawRange } from "../file/raw-store.js";
import type { RecordStore } from "../file/store.js";
import { hasKey, missingKey, versionHint } from "../keys/key-fields.js";
import type { Layout } from "../layout/layout.js";
import { Destination } from "./destination.js";
import type { Disk, Handle } from "./disk.js";
import {
  closingOnError,
  MAX_OPEN_ATTEMPTS,
  openLocked,
  openStoreIn,
  openStoreToChange,
  PACKED_IS_READ_ONLY,
  runSync,
  syncFolderOf,
} from "./handles.js";
import { NewFile } from "./new-file.js";
import type { Overwrite } from "./options.js";
import { hasCode, systemError } from "./system-errors.js";
import { Writer } from "./writer.js";

/** An open file with the store that reads it. Whoever gets one has to close its handle. */
export interface Attachment {
  readonly handle: Handle;
  readonly store: RecordStore;
  readonly destination?: Destination | undefined;
  readonly isRaw?: boolean | undefined;
}

interface WriteAttachment extends Attachment {
  readonly store: Writer;
  readonly destination: Destination;
}

interface NewFileSettings {
  readonly overwrite: Overwrite;
  readonly lock: boolean;
  readonly checksums: boolean;
  readonly keys?: readonly Key[] | undefined;
}

export function attachToRead(disk: Disk, path: string): Attachment {
  const handle = disk.open(path, "r");
  return closingOnError(handle, path, () => ({ handle, store: openStoreIn(handle).store }));
}

export function attachRaw(disk: Disk, path: string, layout: Layout, range: RawRange): Attachment {
  const handle = disk.open(path, "r");
  return closingOnError(handle, path, () => ({
    handle,
    store: runSync(openRawStore(layout, range), handle),
    isRaw: true,
  }));
}

export function attachToWrite(
  disk: Disk,
  path: string,
  layout: Layout,
  lock: boolean,
  keys: readonly Key[] = [],
): WriteAttachment {
  const handle = openLocked(disk, path, lock);
  return closingOnError(handle, path, () => {
    const opened = openStoreToChange(handle, path);
    const stored = opened.store.layout;
    if (stored.fingerprint !== layout.fingerprint) {
      const [has, wanted] = [stored, layout].map(
        ({ name, version, fingerprint }) => `${name} version ${version} (${fingerprint})`,
      );
      throw new FixrecError(
        "incompatible",
        `the file holds ${has}, so ${wanted} cannot be written to it; ${versionHint(stored, layout)}`,
      );
    }
    const { index } = opened.store;
    if (index?.damage) throw index.damage;
    const missing = keys.find((key) => !hasKey(index?.keys ?? [], key));
    if (missing) throw missingKey(missing);
    syncFolderOf(disk, path);
    const store = Writer.resume(handle, opened);
    return { handle, store, destination: new Destination(disk, path, handle, store) };
  });
}

export function attachNew(
  disk: Disk,
  path: string,
  layout: Layout,
  { overwrite, lock, checksums, keys }: NewFileSettings,
): WriteAttachment {
  try {
    const file = new NewFile(disk, path, { overwrite: Boolean(overwrite), lock });
    // Closing through the NewFile also removes a file that never took its name.
    const handle = { ...file.handle, close: () => file.close() };
    return closingOnError(handle, path, () => {
      const store = Writer.create(handle, layout, checksums, keys);
      const pending = overwrite === "on-commit" ? file : undefined;
      if (!pending) file.publish();
      return { handle, store, destination: new Destination(disk, path, handle, store, pending) };
    });
  } catch (error) {
    if (overwrite || !hasCode(error, "EEXIST")) throw error;
    const advice = 'pass { overwrite: "on-commit" } to replace it, or open it with { write: true }';
    throw systemError("EEXIST", "open", path, advice);
  }
}

/**
 * Opens a file, or else makes it. A new file takes its name only if that is free, and is whole and
 * locked by then. So whoever loses a race to make it opens the winner's, or finds that locked.
 */
export function openOrCreate<File>(open: () => File, create: () => File): File {
  for (let attempts = 1; ; attempts++) {
    try {
      return open();
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
    try {
      return create();
    } catch (error) {
      if (!hasCode(error, "EEXIST") || attempts === MAX_OPEN_ATTEMPTS) throw error;
    }
  }
}

/** Says why a store that is not a Writer cannot be changed, and what to do about it. */
export function whyReadOnly(store: RecordStore): string {
  if (store instanceof PackedStore) return PACKED_IS_READ_ONLY;
  return store instanceof PlainStore
    ? "the file is not open to write; pass { write: true } to RecordFile.open"
    : "a file that was opened with RecordFile.openRaw cannot be changed";
}

// The ways to get from a path to an open file.
import { FixrecError } from "../errors.js";
import { PackedStore } from "../file/packed-store.js";
import { PlainStore } from "../file/plain-store.js";
import { openRawStore, type RawRange } from "../file/raw-store.js";
import type { RecordStore } from "../file/store.js";
import type { Layout } from "../layout/layout.js";
import type { Disk, Handle } from "./disk.js";
import {
  closingOnError,
  openLocked,
  openStoreIn,
  openStoreToChange,
  PACKED_IS_READ_ONLY,
  runSync,
  syncName,
} from "./handles.js";
import { publishNew } from "./new-file.js";
import { Writer } from "./writer.js";

export interface Attachment {
  readonly handle: Handle;
  readonly store: RecordStore;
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
  }));
}

export function attachToWrite(
  disk: Disk,
  path: string,
  layout: Layout,
  lock: boolean,
): Attachment & { store: Writer } {
  const handle = openLocked(disk, path, lock);
  return closingOnError(handle, path, () => {
    const opened = openStoreToChange(handle);
    const stored = opened.store.layout;
    if (stored.fingerprint !== layout.fingerprint) {
      const [has, wanted] = [stored, layout].map(
        ({ name, version, fingerprint }) => `${name} version ${version} (${fingerprint})`,
      );
      throw new FixrecError(
        "incompatible",
        `the file holds ${has}, so ${wanted} cannot be written to it; migrate it first, with RecordFile.migrate or \`fixrec migrate\``,
      );
    }
    syncName(disk, path);
    return { handle, store: Writer.resume(handle, opened) };
  });
}

export function attachNew(
  disk: Disk,
  path: string,
  layout: Layout,
  options: { overwrite: boolean; lock: boolean; checksums: boolean },
): Attachment {
  return publishNew(disk, path, options, (handle) => ({
    handle,
    store: Writer.create(handle, layout, options.checksums),
  }));
}

/** For a store that is not a Writer. */
export function whyReadOnly(store: RecordStore): string {
  if (store instanceof PackedStore) return PACKED_IS_READ_ONLY;
  return store instanceof PlainStore
    ? "the file is not open to write; pass { write: true } to RecordFile.open"
    : "a file that was opened with RecordFile.openRaw cannot be changed";
}

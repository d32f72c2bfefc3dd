// The name under which a new file is written. Each path has a usual one, where the next writer
// finds what a killed one left. A file under that name is in use for as long as it is locked, and
// only the holder of its writer's lock renames or removes it.
import { createHash, randomBytes } from "node:crypto";
import paths from "node:path";
import { beside, type Disk, type Handle } from "./disk.js";
import { closingOnError, isAtPath, openLocked } from "./handles.js";
import { hasCode } from "./system-errors.js";

export interface Temporary {
  readonly name: string;
  readonly handle: Handle;
}

const ID_BYTES = 6;

/** Creates an empty file in the folder of `path`, and with `lock` takes its writer's lock. */
export function createTemporary(disk: Disk, path: string, lock: boolean): Temporary {
  if (lock) {
    const usual = nameFor(path, createHash("sha256").update(paths.basename(path)).digest());
    removeAbandoned(disk, usual);
    const claimed = claim(disk, usual, path);
    if (claimed) return claimed;
  }
  const spare = create(disk, nameFor(path, randomBytes(ID_BYTES)), path);
  if (lock) discardingOnError(disk, spare, path, () => spare.handle.tryLock());
  return spare;
}

/** Removes the file while its writer's lock is still held, and closes it. */
export function discard(disk: Disk, { name, handle }: Temporary): void {
  try {
    disk.remove(name);
  } finally {
    handle.close();
  }
}

function nameFor(path: string, id: Buffer): string {
  return beside(path, `.fixrec-${id.toString("hex", 0, ID_BYTES)}.tmp`);
}

function removeAbandoned(disk: Disk, name: string): void {
  try {
    discard(disk, { name, handle: openLocked(disk, name, true) });
  } catch {
    // There is none, it is in use, or it is another user's.
  }
}

/** Creates and locks the file `name`. Gives undefined if another writer has that name. */
function claim(disk: Disk, name: string, path: string): Temporary | undefined {
  let file: Temporary;
  try {
    file = create(disk, name, path);
  } catch (error) {
    if (hasCode(error, "EEXIST")) return undefined;
    throw error;
  }
  // Until it is locked, another writer may take the file for an abandoned one.
  const isOurs = (): boolean => file.handle.tryLock() && isAtPath(disk, name, file.handle);
  if (discardingOnError(disk, file, path, isOurs)) return file;
  file.handle.close();
  return undefined;
}

function create(disk: Disk, name: string, path: string): Temporary {
  try {
    return { name, handle: disk.create(name, path) };
  } catch (error) {
    // The user knows the file by its real name.
    if (error instanceof Error)
      Object.assign(error, { path, message: error.message.replace(name, () => path) });
    throw error;
  }
}

function discardingOnError<T>(disk: Disk, file: Temporary, path: string, action: () => T): T {
  return closingOnError({ close: () => discard(disk, file) }, path, action);
}

// Every call to the operating system goes through `Disk`, so that tests can fail each one.
//
// The code above this file relies on these invariants:
// - A handle has no cursor. Every read and write names its position.
// - A change to a file is durable only after `sync`, and a change to a name only after `syncFolder`.
// - The lock belongs to one handle, and not to the process or the path. A second handle in the same
//   process is refused it too, and closing that second handle does not release it.
// - Only `rename` replaces a file. `create` and `renameNew` fail where the name is taken.
import fs from "node:fs";
import paths from "node:path";
import { type LockAddOn, lockAddOn } from "./lock-add-on.js";
import { hasCode, systemError } from "./system-errors.js";
import { fileError } from "./file-errors.js";

/** An open file. */
export interface Handle {
  /** Reads up to `into.length` bytes and returns how many it read, which is 0 at the file's end. */
  read(into: Uint8Array, position: number): number;
  /** Writes some or all of `bytes`, and returns how many it wrote. */
  write(bytes: Uint8Array, position: number): number;
  /** Returns the file's length in bytes. */
  size(): number;
  /** Sets the file's length in bytes. */
  truncate(size: number): void;
  /** Returns once the file's bytes and length would survive a power cut. */
  sync(): void;
  /** Takes the writer's lock until `close` or the process's end. It is false if another has it. */
  tryLock(): boolean;
  /** Returns what `Disk.identity` gives for a path that names this file. */
  identity(): string;
  /** Returns false once the file has been removed from every folder. */
  hasName(): boolean;
  /** Releases the lock and closes the file, without a sync. */
  close(): void;
}

/** The calls on a file system that record files need. */
export interface Disk {
  /** Opens an existing file, and refuses a folder, a pipe, a socket or a device. */
  open(path: string, mode: "r" | "r+"): Handle;
  /** Fails if `path` exists. The file gets the permissions and owner of `like`, if that exists. */
  create(path: string, like: string): Handle;
  /** Returns a text that all names of one file share, or undefined if there is no such file. */
  identity(path: string): string | undefined;
  /** Reads some bytes of whatever `path` names, without asking for its status. Gives undefined if it cannot. */
  peek(path: string, position: number, length: number): Uint8Array | undefined;
  /** Follows symbolic links, also to a file that does not exist yet. */
  realPath(path: string): string;
  /** Moves a file in one step, and replaces whatever file `to` names. */
  rename(from: string, to: string): void;
  /** Moves a file as `rename` does, but fails with EEXIST if `to` exists. */
  renameNew(from: string, to: string): void;
  /** Removes a file's name. A missing file is no error. */
  remove(path: string): void;
  /** Makes the names in the folder `path` durable, where the system can. */
  syncFolder(path: string): void;
}

const IS_WINDOWS = process.platform === "win32";

/** Tells whether the add-on for the writer's lock loads here. */
export function canLock(): boolean {
  try {
    lockAddOn();
    return true;
  } catch {
    return false;
  }
}

/** Windows keeps readers out of a locked range, so there the lock is on a byte past all data. */
const LOCKED_RANGE = IS_WINDOWS ? [2 ** 52, 1] : [];
/** Node.js refuses a read or a write of 2 GiB. */
const LARGEST_CALL_BYTES = 2 ** 30;

/** On Windows some releases of Node.js give another `dev` for a path than for its descriptor. */
const identityOf = ({ dev, ino }: fs.BigIntStats): string => `${IS_WINDOWS ? 0 : dev}:${ino}`;

// Positions are numbers, because Node.js 20 takes a bigint for "the current position".
function handleOf(descriptor: number): Handle {
  let heldLock: LockAddOn | undefined;
  return {
    read: (into, position) =>
      fs.readSync(descriptor, into, 0, Math.min(into.length, LARGEST_CALL_BYTES), position),
    write: (bytes, position) =>
      fs.writeSync(descriptor, bytes, 0, Math.min(bytes.length, LARGEST_CALL_BYTES), position),
    size: () => fs.fstatSync(descriptor).size,
    truncate: (size) => fs.ftruncateSync(descriptor, size),
    sync: () => fs.fsyncSync(descriptor),
    tryLock() {
      const addOn = lockAddOn();
      if (addOn.tryLock(descriptor, ...LOCKED_RANGE)) heldLock = addOn;
      return heldLock !== undefined;
    },
    identity: () => identityOf(fs.fstatSync(descriptor, { bigint: true })),
    hasName: () => fs.fstatSync(descriptor).nlink > 0,
    close() {
      try {
        // A program that another thread is starting shares the descriptor, and so the lock.
        heldLock?.unlock(descriptor, ...LOCKED_RANGE);
      } catch {
        // Closing ends the lock too, if a moment later.
      }
      fs.closeSync(descriptor);
    },
  };
}

function open(path: string, mode: "r" | "r+"): Handle {
  // The check comes first, because opening succeeds on a folder, and on a pipe waits for its writer.
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isFile()) return handleOf(fs.openSync(path, mode));
  if (stats.isDirectory()) throw systemError("EISDIR", "open", path);
  throw fileError(
    "invalid-value",
    path,
    "expected an ordinary file, found a pipe, a socket or a device",
  );
}

function peek(path: string, position: number, length: number): Uint8Array | undefined {
  let descriptor: number | undefined;
  try {
    // Without the second flag, opening a pipe would wait for its writer.
    descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, position));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function create(path: string, like: string): Handle {
  const model = fs.statSync(like, { throwIfNoEntry: false });
  const descriptor = fs.openSync(path, "wx+", model ? model.mode & 0o777 : 0o666);
  if (model) copyAccess(model, descriptor);
  return handleOf(descriptor);
}

function copyAccess({ mode, uid, gid }: fs.Stats, descriptor: number): void {
  for (const change of [
    () => fs.fchownSync(descriptor, -1, gid),
    () => fs.fchmodSync(descriptor, mode & 0o777),
    () => fs.fchownSync(descriptor, uid, -1),
  ]) {
    try {
      change();
    } catch {
      // A group's member may set the group, only root the owner, and on FAT nobody anything.
    }
  }
}

/** Node's own version drops "link/.." before it follows the link, which only Windows does too. */
const resolveLinks = IS_WINDOWS ? fs.realpathSync : fs.realpathSync.native;

/** The path of `name` in the folder of `path`. `paths.join` would drop "link/.." as well. */
export function beside(path: string, name: string): string {
  return paths.format({ ...paths.parse(path), base: name });
}

/** Follows symbolic links, also to a file that does not exist yet. */
export function realPath(path: string): string {
  try {
    // This throws on a circle of links.
    if (fs.statSync(path, { throwIfNoEntry: false })) return resolveLinks(path);
  } catch (error) {
    // The file may have been removed between the two calls.
    if (!hasCode(error, "ENOENT")) throw error;
  }
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const target = fs.readlinkSync(path);
  if (paths.isAbsolute(target)) return realPath(target);
  return realPath(resolveLinks(paths.dirname(path)) + paths.sep + target);
}

function renameNew(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    // FAT, Android and some shared folders have no hard links, and each says so in its own way.
    if (!hasCode(error, "EPERM", "EACCES", "ENOTSUP", "ENOSYS", "EISDIR")) throw error;
    return claimAndRename(from, to);
  }
  fs.unlinkSync(from);
}

/** Claims the name `to` with an empty file, which others can see until the rename replaces it. */
function claimAndRename(from: string, to: string): void {
  fs.closeSync(fs.openSync(to, "wx"));
  try {
    fs.renameSync(from, to);
  } catch (error) {
    fs.unlinkSync(to);
    throw error;
  }
}

function syncFolder(path: string): void {
  // Windows cannot sync a folder, and keeps its renames in a journal.
  if (IS_WINDOWS) return;
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, "r");
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Some systems have no such call, and a folder that we may not list cannot be opened.
    if (!hasCode(error, "EINVAL", "EBADF", "ENOTSUP", "EACCES")) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** The operating system's own file system. */
export const systemDisk: Disk = {
  open,
  create,
  identity(path) {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && identityOf(stats);
  },
  peek,
  realPath,
  rename: (from, to) => fs.renameSync(from, to),
  renameNew,
  remove: (path) => fs.rmSync(path, { force: true }),
  syncFolder,
};

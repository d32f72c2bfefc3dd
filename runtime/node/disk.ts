// Every call to the operating system goes through this interface, so that tests can fail each one.
import fs from "node:fs";
import { createRequire } from "node:module";
import paths from "node:path";
import { FixrecError } from "../errors.js";
import { hasCode, systemError } from "./system-errors.js";

export interface Handle {
  /** Both may do less than all. They give the number of bytes done. */
  read(into: Uint8Array, position: number): number;
  write(bytes: Uint8Array, position: number): number;
  size(): number;
  truncate(size: number): void;
  sync(): void;
  /** The lock lasts until `close`, or the end of the process. */
  tryLock(): boolean;
  /** Equal to `Disk.identity` of a path that names this file. */
  identity(): string;
  /** False once the file has been removed from every folder. */
  hasName(): boolean;
  close(): void;
}

export interface Disk {
  /** Refuses all but an ordinary file. */
  open(path: string, mode: "r" | "r+"): Handle;
  /** Fails if `path` exists. The file gets the permissions and owner of `like`, if that exists. */
  create(path: string, like: string): Handle;
  /** Undefined if there is no such file. */
  identity(path: string): string | undefined;
  /** Follows symbolic links, also to a file that does not exist yet. */
  realPath(path: string): string;
  rename(from: string, to: string): void;
  /** As `rename`, but fails with EEXIST if `to` exists. */
  renameNew(from: string, to: string): void;
  remove(path: string): void;
  syncFolder(path: string): void;
}

const IS_WINDOWS = process.platform === "win32";

interface LockAddOn {
  tryLock(descriptor: number, offset?: number, length?: number): boolean;
  unlock(descriptor: number, offset?: number, length?: number): void;
}

function lockAddOn(): LockAddOn {
  try {
    return createRequire(import.meta.url)("fs-native-extensions") as LockAddOn;
  } catch (cause) {
    const reason = "the writer's lock needs the package fs-native-extensions, which did not load";
    const advice = "pass { lock: false } or --no-lock if no other writer can run";
    // Not `locked`, which tells the caller that another try may work.
    throw new FixrecError("read-only", `${reason}; ${advice}`, { cause });
  }
}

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
  // Before opening, which works on a folder, and on a pipe waits for its writer.
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isFile()) return handleOf(fs.openSync(path, mode));
  if (stats.isDirectory()) throw systemError("EISDIR", "open", path);
  throw new FixrecError(
    "invalid-value",
    `${path}: expected an ordinary file, found a pipe, a socket or a device`,
  );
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

/** `to` is an empty file for a moment. */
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

export const systemDisk: Disk = {
  open,
  create,
  identity(path) {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && identityOf(stats);
  },
  realPath,
  rename: (from, to) => fs.renameSync(from, to),
  renameNew,
  remove: (path) => fs.rmSync(path, { force: true }),
  syncFolder,
};

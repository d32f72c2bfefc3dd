// Every call to the operating system goes through this interface, so that tests can fail each one.
import fs from "node:fs";
import { createRequire } from "node:module";
import paths from "node:path";
import { FixrecError } from "../errors.js";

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
  close(): void;
}

export interface Disk {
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

export function errorCode(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

interface LockAddOn {
  tryLock(descriptor: number, offset?: number, length?: number): boolean;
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
const LOCKED_RANGE = process.platform === "win32" ? [2 ** 52, 1] : [];
/** Node.js refuses a read or a write of 2 GiB. */
const LARGEST_CALL_BYTES = 2 ** 30;

const identityOf = ({ dev, ino }: fs.BigIntStats): string => `${dev}:${ino}`;

// Positions are numbers, because Node.js 20 takes a bigint for "the current position".
function handleOf(descriptor: number): Handle {
  return {
    read: (into, position) =>
      fs.readSync(descriptor, into, 0, Math.min(into.length, LARGEST_CALL_BYTES), position),
    write: (bytes, position) =>
      fs.writeSync(descriptor, bytes, 0, Math.min(bytes.length, LARGEST_CALL_BYTES), position),
    size: () => fs.fstatSync(descriptor).size,
    truncate: (size) => fs.ftruncateSync(descriptor, size),
    sync: () => fs.fsyncSync(descriptor),
    tryLock: () => lockAddOn().tryLock(descriptor, ...LOCKED_RANGE),
    identity: () => identityOf(fs.fstatSync(descriptor, { bigint: true })),
    close: () => fs.closeSync(descriptor),
  };
}

function create(path: string, like: string): Handle {
  const model = fs.statSync(like, { throwIfNoEntry: false });
  if (model && !model.isFile()) {
    throw new FixrecError(
      "invalid-value",
      `${like} is not an ordinary file, so it cannot be replaced`,
    );
  }
  const descriptor = fs.openSync(path, "wx+", model ? model.mode & 0o777 : 0o666);
  try {
    if (model) fs.fchmodSync(descriptor, model.mode & 0o777);
    if (model) fs.fchownSync(descriptor, model.uid, model.gid);
  } catch {
    // Only root may give a file away, and some file systems have no permissions.
  }
  return handleOf(descriptor);
}

export function realPath(path: string): string {
  // This throws on a circle of links.
  if (fs.statSync(path, { throwIfNoEntry: false })) return fs.realpathSync(path);
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const target = fs.readlinkSync(path);
  if (paths.isAbsolute(target)) return realPath(target);
  // `paths.join` would drop "missing/..", which the system does not.
  return realPath(fs.realpathSync(paths.dirname(path)) + paths.sep + target);
}

function renameNew(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (!["EPERM", "ENOTSUP", "ENOSYS", "EISDIR"].includes(String(errorCode(error)))) throw error;
    // FAT has no hard links. There the name is claimed first, and is an empty file for a moment.
    fs.closeSync(fs.openSync(to, "wx"));
    return fs.renameSync(from, to);
  }
  fs.unlinkSync(from);
}

function syncFolder(path: string): void {
  // Windows cannot open a folder, and keeps its renames in a journal.
  if (process.platform === "win32") return;
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, "r");
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Some network file systems have no such call, and a folder that we may not list cannot be opened.
    if (errorCode(error) !== "EINVAL" && errorCode(error) !== "EACCES") throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export const systemDisk: Disk = {
  open: (path, mode) => handleOf(fs.openSync(path, mode)),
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

// What the rest of this folder does with an open file: reading, writing, locking and finding it again.
import paths from "node:path";
import { crc32, type InflateRaw, inflateRawSync } from "node:zlib";
import { FixrecError } from "../errors.js";
import { encodeHeader, type Header, headerPositions, PACKED_FLAG } from "../file/header.js";
import type { Io } from "../file/io.js";
import { type OpenedStore, openStore } from "../file/open.js";
import type { Entry } from "../keys/entries.js";
import { NEEDS_READ, type Scan } from "../keys/scan.js";
import type { Disk, Handle } from "./disk.js";
import { fileError, inFile } from "./file-errors.js";
import { systemError } from "./system-errors.js";
import { warn } from "./warnings.js";

export const PACKED_IS_READ_ONLY =
  "a packed file cannot be changed; `fixrec unpack` gives one that can";

/** A file system whose inode numbers do not hold still must not keep a writer opening for ever. */
export const MAX_OPEN_ATTEMPTS = 100;

/** Answers the format code's requests from an open file. */
export function runSync<T>(io: Io<T>, handle: Handle): T {
  let step = io.next();
  while (!step.done) {
    const request = step.value;
    if (request.kind === "read") step = io.next(readFully(handle, request.into, request.position));
    else
      step = io.next(
        request.kind === "size" ? handle.size() : inflate(request.stored, request.into),
      );
  }
  return step.value;
}

/** Gives a scan's next entry, after any reads that it needs, or undefined at its end. */
export function nextEntry(scan: Scan, handle: Handle): Entry | undefined {
  let entry;
  while ((entry = scan.next()) === NEEDS_READ) runSync(scan.read(), handle);
  return entry;
}

function inflate(stored: Uint8Array, into: Uint8Array): number {
  try {
    const { buffer, engine } = inflateRawSync(stored, {
      maxOutputLength: into.length,
      chunkSize: into.length + 64,
      info: true,
    }) as unknown as { buffer: Uint8Array; engine: InflateRaw };
    // zlib ignores bytes after the stream's end, where a browser refuses them.
    if (engine.bytesWritten < stored.length) return -1;
    into.set(buffer);
    return buffer.length;
  } catch {
    return -1;
  }
}

function readFully(handle: Handle, into: Uint8Array, position: number): number {
  let filled = handle.read(into, position);
  for (let more = filled; more > 0 && filled < into.length; filled += more) {
    more = handle.read(into.subarray(filled), position + filled);
  }
  return filled;
}

export function writeFully(handle: Handle, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    const written = handle.write(bytes.subarray(done), position + done);
    if (written === 0) throw systemError("EIO", "write");
    done += written;
  }
}

/** Writes every copy of the header at once, which is safe only in a file that nobody can see yet. */
export function writeAllHeaders(handle: Handle, header: Header): void {
  const bytes = encodeHeader(header);
  for (const position of headerPositions(header.formatVersion)) writeFully(handle, bytes, position);
}

export function openStoreIn(handle: Handle, salvage = false): OpenedStore {
  return runSync(openStore({ crc32, salvage }), handle);
}

export function openStoreToChange(handle: Handle, path: string): OpenedStore {
  const opened = openStoreIn(handle);
  if (opened.doubt) warn(`${path}: ${opened.doubt}`);
  if (!(opened.header.flags & PACKED_FLAG)) return opened;
  throw new FixrecError("read-only", PACKED_IS_READ_ONLY);
}

/** Runs `setUp`. If that fails the handle is closed, and the error names the file. */
export function closingOnError<T>(handle: Pick<Handle, "close">, path: string, setUp: () => T): T {
  try {
    return setUp();
  } catch (error) {
    handle.close();
    throw inFile(error, path);
  }
}

/**
 * Opens a file to write, and with `lock` takes the writer's lock. It starts again if the path then
 * names another file, since the last holder of that lock may have replaced the file.
 */
export function openLocked(disk: Disk, path: string, lock: boolean): Handle {
  for (let attempts = 0; attempts < MAX_OPEN_ATTEMPTS; attempts++) {
    const handle = disk.open(path, "r+");
    const isCurrent = closingOnError(handle, path, () => {
      if (lock && !handle.tryLock())
        throw new FixrecError("locked", "another writer has this file open");
      return isAtPath(disk, path, handle);
    });
    if (isCurrent) return handle;
    handle.close();
  }
  throw fileError("locked", path, "the path names another file each time it is opened");
}

/** Whether `path` leads to the open file. */
export function isAtPath(disk: Disk, path: string, handle: Handle): boolean {
  return disk.identity(path) === handle.identity();
}

/** Whether an open file has been removed or replaced. One that was only moved keeps its records. */
export function isLost(disk: Disk, path: string, handle: Handle): boolean {
  const named = disk.identity(path);
  return named === undefined ? !handle.hasName() : named !== handle.identity();
}

/**
 * Makes the file's name durable, since the process that named it may have died before it did so.
 */
export function syncFolderOf(disk: Disk, path: string): void {
  disk.syncFolder(paths.dirname(disk.realPath(path)));
}

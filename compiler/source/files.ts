import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { getSystemErrorMap } from "node:util";
import { realPath } from "../../runtime/node/disk.js";

/** Whether an error comes from a call to the operating system. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** The operating system's words for an error, such as "no such file or directory". */
export function causeOf(error: unknown): string {
  if (isSystemError(error)) return getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
  return error instanceof Error ? error.message : String(error);
}

/** Whether a path leads to a folder. Any failure to look gives false. */
export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** The bytes of each file that was read, by its path. Undefined stands for a missing file. */
export type FilesRead = Map<string, Buffer | undefined>;

let filesRead: FilesRead | undefined;

/** Runs a synchronous `action`, and also gives what it read through `readFile` and `readIfPresent`. */
export function recordingReads<Result>(action: () => Result): [Result, FilesRead] {
  const reads: FilesRead = new Map();
  filesRead = reads;
  try {
    return [action(), reads];
  } finally {
    filesRead = undefined;
  }
}

/** Reads a file. The compiler reads its inputs here, so that the cache learns of every one. */
export function readFile(file: string): Buffer {
  const bytes = fs.readFileSync(file);
  filesRead?.set(file, bytes);
  return bytes;
}

/** Reads a file, or gives undefined if it does not exist. Any other failure is thrown. */
export function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFile(file);
  } catch (error) {
    if (!isSystemError(error) || error.code !== "ENOENT") throw error;
    filesRead?.set(file, undefined);
    return undefined;
  }
}

/** Replaces a file, whose readers see the old text or the new, never a part. `durable` syncs it. */
export function writeAtomically(file: string, text: string, { durable = false } = {}): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const target = realPath(file);
  const temporary = `${target}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    fs.writeFileSync(temporary, text, { flag: "wx", flush: durable });
    if (fs.existsSync(target)) fs.chmodSync(temporary, fs.statSync(target).mode);
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Whether `file` is `folder` or lies under it. Both are absolute. */
export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** The nearest folder that holds all of these, or the root of the first one's drive. */
export function commonFolder(folders: readonly string[]): string {
  let common = folders[0] ?? ".";
  while (common !== path.dirname(common) && !folders.every((folder) => isInside(common, folder)))
    common = path.dirname(common);
  return common;
}

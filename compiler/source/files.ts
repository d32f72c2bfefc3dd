import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { getSystemErrorMap } from "node:util";
import { realPath } from "../../runtime/node/disk.js";

export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** The operating system's words for an error, such as "no such file or directory". */
export function causeOf(error: unknown): string {
  if (isSystemError(error)) return getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
  return error instanceof Error ? error.message : String(error);
}

export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file).isDirectory();
  } catch {
    return false;
  }
}

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (isSystemError(error) && error.code === "ENOENT") return undefined;
    throw error;
  }
}

/** A reader of `file` sees the old text or the new, never a part. */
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

// What a caller passes to the functions of `fixrec/node`.
import paths from "node:path";
import { fileURLToPath } from "node:url";
import { badValue } from "../buffer/faults.js";
import type { Compression } from "../file/header.js";
import type { RawRange } from "../file/raw-store.js";
import { type Disk, systemDisk } from "./disk.js";

/** A path, or a `file:` URL. */
export type FilePath = string | { readonly href: string };

export interface CacheOptions {
  /** The most memory for `get` and `search` to keep records in: 64 MiB by default. */
  readonly cacheBytes?: number | undefined;
}

interface LockOptions {
  /** False skips the writer's lock. Then it is for you to keep other writers away. */
  readonly lock?: boolean | undefined;
}

export interface CreateOptions extends CacheOptions, LockOptions {
  readonly overwrite?: boolean | undefined;
  /** True by default. */
  readonly checksums?: boolean | undefined;
}

export interface OpenOptions extends CacheOptions, LockOptions {
  readonly write?: boolean | undefined;
}

export interface OpenRawOptions extends CacheOptions, RawRange {}

export interface MigrateOptions extends LockOptions {
  /** Lets the migration drop a field, cut a string or round a float. */
  readonly allowLoss?: boolean | undefined;
}

export interface WriteArrayOptions extends LockOptions {
  /** `zeros` by default. */
  readonly compression?: Compression | undefined;
}

/** Tests give their own Disk under this key, which the package does not export. */
export const DISK: unique symbol = Symbol("disk");

export function diskOf(options: object): Disk {
  return (options as { [DISK]?: Disk })[DISK] ?? systemDisk;
}

/** Absolute, so that `refresh` finds the file after the working folder has changed. */
export function absolutePath(path: FilePath): string {
  if (typeof path !== "string" || path === "") {
    const href = (path as { href?: unknown } | undefined)?.href;
    if (typeof href === "string" && href.startsWith("file:")) return fileURLToPath(href);
    return badValue(href ?? path, "a file's path or a file: URL", "path");
  }
  // `resolve` drops "link/.." and a last "/", so outside Windows it could name another file.
  if (process.platform === "win32") return paths.resolve(path);
  return paths.isAbsolute(path) ? path : paths.join(process.cwd(), "/") + path;
}

// What a caller passes to the functions of `fixrec/node`.
import paths from "node:path";
import { fileURLToPath } from "node:url";
import { badValue } from "../buffer/faults.js";
import type { Compression } from "../file/header.js";
import type { RawRange } from "../file/raw-store.js";
import type { ReadOptions } from "../file/reading.js";
import type { ConversionOptions } from "../version/options.js";
import type { TypedArray } from "../layout/typed-arrays.js";
import { type Disk, systemDisk } from "./disk.js";

/** A path, or a `file:` URL. */
export type FilePath = string | { readonly href: string };

export interface CacheOptions {
  /**
   * The most memory for `get`, `search` and `find` to keep records in: 64 MiB by default. An index
   * may take about as much again.
   */
  readonly cacheBytes?: number | undefined;
}

interface LockOptions {
  /**
   * Whether to take the writer's lock: true by default. Without it, keep other writers away
   * yourself.
   */
  readonly lock?: boolean | undefined;
}

/** Whether a new file replaces one at its path, and when. */
export type Overwrite = boolean | "on-commit";

/** The options of `RecordFile.create`. */
export interface CreateOptions extends CacheOptions, LockOptions, ConversionOptions {
  /**
   * `"on-commit"` keeps an existing file until the first `commit` or `close`, and `true` replaces it
   * at once. Without either, an existing file is EEXIST.
   */
  readonly overwrite?: Overwrite | undefined;
  /** Whether each record gets a checksum, by which reading finds damage: true by default. */
  readonly checksums?: boolean | undefined;
}

/** The options of `RecordFile.open`. */
export interface OpenOptions extends CacheOptions, LockOptions, ReadOptions {
  /**
   * Opens the file to write, which takes the writer's lock. The file has to have the codec's
   * layout.
   */
  readonly write?: boolean | undefined;
  /** With `write`, makes the file if it is missing. A file that is there is never replaced. */
  readonly create?: boolean | undefined;
  /** Whether the records of a file that `create` makes get checksums: true by default. */
  readonly checksums?: boolean | undefined;
}

/** The options of `RecordFile.openRaw`. */
export interface OpenRawOptions extends CacheOptions, RawRange {}

/**
 * The options of `RecordFile.migrate`. Without them, a migration that would lose data is refused.
 */
export interface MigrateOptions extends LockOptions {
  /** Lets the migration drop these fields and no others, such as `["fax", "address.zip"]`. */
  readonly drop?: readonly string[] | undefined;
  /** Lets the migration drop any field or key, cut a string or round a float. */
  readonly allowLoss?: boolean | undefined;
}

/** The options of `RecordFile.compact`. */
export type CompactOptions = LockOptions;

/** The options of `writeArray`. */
export interface WriteArrayOptions extends LockOptions {
  /**
   * How blocks are compressed. `"zeros"`, the default, quickly leaves out the elements that are 0.
   * `"deflate"` is slower and finds other patterns too, and `"none"` stores the bytes as they are.
   */
  readonly compression?: Compression | undefined;
}

/** The options of `readArray`. */
export interface ReadArrayOptions<Elements extends TypedArray = TypedArray> {
  /** The array to fill in place of a new one. It must have the file's type of element and its length. */
  readonly into?: Elements | undefined;
}

/** A misspelt "on-commit" must not pass for `true`, which would drop the old records at once. */
export function checkOverwrite(overwrite: Overwrite = false): Overwrite {
  const given: unknown = overwrite;
  if (typeof given !== "string" || given === "on-commit" || given === "") return overwrite;
  return badValue(given, 'true, false or "on-commit"', "overwrite");
}

export function checkCreate({ create = false, write }: OpenOptions): boolean {
  if (typeof create !== "boolean") return badValue(create, "true or false", "create");
  return create && !write ? badValue(write, "true, since `create` is set", "write") : create;
}

/** Tests give their own Disk under this key, which the package does not export. */
export const DISK: unique symbol = Symbol("disk");

export function diskOf(options: object): Disk {
  return (options as { [DISK]?: Disk })[DISK] ?? systemDisk;
}

/** Makes a path absolute, so that `refresh` finds the file after the working folder has changed. */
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

import paths from "node:path";
import { invariant } from "../invariant.js";
import type { Disk, Handle } from "./disk.js";
import { openLocked } from "./handles.js";
import { refuseSchemaOrLockFile } from "./protected-files.js";
import { hasCode, systemError } from "./system-errors.js";
import { createTemporary, discard, type Temporary } from "./temporary.js";

interface NewFileOptions {
  readonly overwrite: boolean;
  readonly lock: boolean;
  /**
   * The open file at this path, if the caller holds its writer's lock. The NewFile closes it,
   * unless the constructor throws.
   */
  readonly replaced?: Handle;
}

/**
 * A file that is written under a temporary name, and takes its real one only when it is whole.
 *
 * These always hold:
 * - The path leads to the old file or to the new one, and the new one is synced before it is named.
 * - With `lock`, the writer's lock of the old file is held until the rename, so no commit is lost.
 * - The file is published at most once, and `close` removes it if it never was.
 */
export class NewFile {
  readonly handle: Handle;
  readonly #disk: Disk;
  readonly #path: string;
  readonly #options: NewFileOptions;
  readonly #temporary: Temporary;
  /**
   * After the rename, the temporary name may be another writer's, so `close` must not remove it.
   */
  #isRenamed = false;
  /** The file that is being replaced, locked until after the rename. */
  #replaced: Handle | undefined;

  constructor(disk: Disk, path: string, options: NewFileOptions) {
    const { overwrite, lock, replaced } = options;
    this.#disk = disk;
    this.#options = options;
    // As with the flag "wx", a link to nothing takes up the name unless it may be overwritten.
    this.#path = overwrite ? disk.realPath(path) : path;
    if (!overwrite && this.#exists()) throw systemError("EEXIST", "open", path);
    refuseSchemaOrLockFile(disk, path, this.#path);
    if (overwrite && !replaced) this.#lockExisting();
    try {
      this.#temporary = createTemporary(disk, this.#path, lock);
    } catch (error) {
      this.#unlockReplaced();
      throw error;
    }
    this.handle = this.#temporary.handle;
    this.#replaced ??= replaced;
  }

  /** Gives the file its name. The handle stays open, and holds the writer's lock. */
  publish(): void {
    invariant(!this.#isRenamed, "a new file is published once");
    this.handle.sync();
    while (!this.#replaced && !this.#takeFreeName()) this.#lockExisting();
    if (this.#replaced) this.#replace();
    this.#isRenamed = true;
    this.#disk.syncFolder(paths.dirname(this.#path));
    this.#unlockReplaced();
  }

  /** Closes the handle. If the file was not published, nothing is left of it. */
  close(): void {
    try {
      this.#unlockReplaced();
    } finally {
      if (this.#isRenamed) this.handle.close();
      else discard(this.#disk, this.#temporary);
    }
  }

  #exists(): boolean {
    return this.#disk.identity(this.#path) !== undefined;
  }

  /** Renames the file unless the path is taken. Gives false if a file to replace has appeared. */
  #takeFreeName(): boolean {
    try {
      this.#disk.renameNew(this.#temporary.name, this.#path);
      return true;
    } catch (error) {
      if (this.#options.overwrite && hasCode(error, "EEXIST") && this.#exists()) return false;
      throw error;
    }
  }

  #replace(): void {
    try {
      this.#disk.rename(this.#temporary.name, this.#path);
    } catch (error) {
      if (!hasCode(error, "EPERM")) throw error;
      // Windows replaces no open file, so our handle on the old one has to close. That is safe,
      // because the rename fails again if another writer opens the file in between.
      this.#unlockReplaced();
      this.#disk.rename(this.#temporary.name, this.#path);
    }
  }

  #lockExisting(): void {
    try {
      this.#replaced = openLocked(this.#disk, this.#path, this.#options.lock);
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
  }

  #unlockReplaced(): void {
    const replaced = this.#replaced;
    this.#replaced = undefined;
    replaced?.close();
  }
}

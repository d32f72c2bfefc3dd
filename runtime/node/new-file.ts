import { randomBytes } from "node:crypto";
import paths from "node:path";
import { type Disk, errorCode, type Handle } from "./disk.js";
import { closingOnError, openLocked } from "./handles.js";

interface NewFileOptions {
  readonly overwrite: boolean;
  readonly lock: boolean;
  /** The caller holds the lock of the file at this path. */
  readonly isLocked?: boolean;
}

/** A file that is written under a temporary name, and takes its real one only when it is whole. */
export class NewFile {
  readonly handle: Handle;
  readonly #disk: Disk;
  readonly #path: string;
  readonly #temporary: string;
  readonly #options: NewFileOptions;
  /** The file that is being replaced, locked until after the rename. */
  #replaced: Handle | undefined;

  constructor(disk: Disk, path: string, options: NewFileOptions) {
    this.#disk = disk;
    this.#options = options;
    // As with the flag "wx", a link to nothing takes up the name unless it may be overwritten.
    this.#path = options.overwrite ? disk.realPath(path) : path;
    this.#temporary = paths.join(
      paths.dirname(this.#path),
      `.fixrec-${randomBytes(6).toString("hex")}.tmp`,
    );
    if (!options.overwrite && disk.identity(this.#path) !== undefined) {
      const details = { code: "EEXIST", errno: -17, syscall: "open", path };
      throw Object.assign(new Error(`EEXIST: file already exists, open '${path}'`), details);
    }
    this.#lockExisting();
    try {
      this.handle = disk.create(this.#temporary, this.#path);
    } catch (error) {
      this.#replaced?.close();
      // The user knows the file by its real name.
      if (error instanceof Error)
        Object.assign(error, { path, message: error.message.replace(this.#temporary, path) });
      throw error;
    }
  }

  /** Gives the file its name. The handle stays open, and holds the writer's lock. */
  publish(): void {
    const disk = this.#disk;
    if (this.#options.lock) this.handle.tryLock();
    this.handle.sync();
    while (!this.#rename()) this.#lockExisting();
    disk.syncFolder(paths.dirname(this.#path));
    this.#release();
  }

  /** Closes the handle. If the file was not published, nothing is left of it. */
  close(): void {
    try {
      this.#release();
    } finally {
      try {
        this.handle.close();
      } finally {
        this.#disk.remove(this.#temporary);
      }
    }
  }

  /** Gives false if someone else has created the file since, whose lock is then needed too. */
  #rename(): boolean {
    try {
      if (this.#replaced || this.#options.isLocked) this.#disk.rename(this.#temporary, this.#path);
      else this.#disk.renameNew(this.#temporary, this.#path);
      return true;
    } catch (error) {
      const isTaken =
        errorCode(error) === "EEXIST" && this.#disk.identity(this.#path) !== undefined;
      if (isTaken && this.#options.overwrite) return false;
      throw error;
    }
  }

  #lockExisting(): void {
    const { overwrite, lock, isLocked } = this.#options;
    try {
      if (overwrite && !isLocked) this.#replaced = openLocked(this.#disk, this.#path, lock);
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error;
    }
  }

  #release(): void {
    const replaced = this.#replaced;
    this.#replaced = undefined;
    replaced?.close();
  }
}

/** Runs `fill` on a new file and publishes it. The caller closes the handle that `fill` was given. */
export function publishNew<T>(
  disk: Disk,
  path: string,
  options: NewFileOptions,
  fill: (handle: Handle) => T,
): T {
  const file = new NewFile(disk, path, options);
  return closingOnError(file, path, () => {
    const result = fill(file.handle);
    file.publish();
    return result;
  });
}

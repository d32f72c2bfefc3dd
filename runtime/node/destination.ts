// A writer's commits count only while its path leads to its file.
import { encodeHeader, publishingGroups } from "../file/header.js";
import { isSameBytes } from "../file/io.js";
import type { Disk, Handle } from "./disk.js";
import { isLost } from "./handles.js";
import type { NewFile } from "./new-file.js";
import { warn } from "./warnings.js";
import type { Writer } from "./writer.js";

/**
 * Commits for a writer, and sees to it that the commits are found at the path, or else warns.
 *
 * These always hold:
 * - A pending file replaces the one at the path only after its first commit is durable.
 * - If that replacement fails, the writer has failed too, and nothing more is committed.
 */
export class Destination {
  readonly #disk: Disk;
  readonly #path: string;
  readonly #handle: Handle;
  readonly #writer: Writer;
  /** A new file that takes the path at its first commit. */
  #pending: NewFile | undefined;
  #hasWarned = false;

  constructor(disk: Disk, path: string, handle: Handle, writer: Writer, pending?: NewFile) {
    this.#disk = disk;
    this.#path = path;
    this.#handle = handle;
    this.#writer = writer;
    this.#pending = pending;
  }

  /** Whether the path still leads to the file that this one is to replace. */
  get isPending(): boolean {
    return this.#pending !== undefined;
  }

  commit(): void {
    const writer = this.#writer;
    if (writer.hasFailed) return;
    const { isDirty } = writer;
    writer.commit();
    if (this.#pending) this.#publish(this.#pending);
    else if (isDirty && !this.#hasWarned && this.#isLost()) {
      this.#hasWarned = true;
      warn(
        `${this.#path}: the file was removed or replaced while it was open to write, so its commits are lost when it closes; backup() can still save them`,
      );
    }
  }

  #publish(file: NewFile): void {
    try {
      file.publish();
    } catch (cause) {
      this.#writer.fail(cause);
      throw cause;
    }
    this.#pending = undefined;
  }

  #isLost(): boolean {
    try {
      return !this.#showsLastCommit() && isLost(this.#disk, this.#path, this.#handle);
    } catch {
      // The commit has worked, so a path that cannot be looked up must not make it throw.
      return false;
    }
  }

  /**
   * Whether the path leads to the header that was just written. Linux records the time of the first
   * write after each `stat`, which would cost a padded file the very wait that its padding saves.
   */
  #showsLastCommit(): boolean {
    const header = this.#writer.paddedHeader;
    if (!header) return false;
    const expected = encodeHeader(header);
    const found = this.#disk.peek(this.#path, publishingGroups(header)[0]![0]!, expected.length);
    return found !== undefined && isSameBytes(found, expected);
  }
}

// Waiting for a file's next commit. It polls, since that works on every file system, and since a
// watch would need polling behind it anyway: watches run out, and miss changes on shared folders.
import { setImmediate, setTimeout } from "node:timers/promises";
import { badValue, describe } from "../buffer/faults.js";
import { FixrecError } from "../errors.js";
import { HEADER_BYTES, PAGE_BYTES } from "../file/header.js";
import { refuseOtherOptions } from "../misspelling.js";
import type { Attachment } from "./attach.js";
import type { Disk, Handle } from "./disk.js";
import { fileError } from "./file-errors.js";
import { hasCode } from "./system-errors.js";

const POLL_MS = 25;
/** A follower that is catching up lets timers and signals run after this many records. */
const RECORDS_PER_TURN = 4096;

/** The options of `RecordFile.follow`. */
export interface FollowOptions {
  /** An AbortSignal that ends the loop, without an error. */
  readonly signal?: { readonly aborted: boolean } | undefined;
}

/** A reader of a file that grows. */
export interface Followed {
  /** Gives the file that the reader has open now, or undefined once following is to end. */
  current(): { readonly handle: Handle; readonly store: { readonly count: number } } | undefined;
  /** Opens the file at the path again. If that throws, the reader stays as it was. */
  refresh(): void;
}

/** Refreshes a reader whenever its file has a new commit, or another file has taken its path. */
export class CommitWatch {
  readonly #disk: Disk;
  readonly #path: string;
  readonly #reader: Followed;
  /** Every commit changes one of the header's first two copies, in either format. */
  readonly #headers = Buffer.alloc(PAGE_BYTES + HEADER_BYTES);
  /** The file and its headers as they were just before the last refresh. */
  #seen: { readonly identity: string; readonly headers: Buffer } | undefined;
  #mostRecords = 0;

  constructor(disk: Disk, path: string, reader: Followed) {
    this.#disk = disk;
    this.#path = path;
    this.#reader = reader;
  }

  /**
   * Gives true once the reader has record `index`, and false if following ends first. Throws
   * `incompatible` if the file has lost records before that one.
   */
  async reach(index: number): Promise<boolean> {
    // The pause also keeps a busy writer from starving the follower's event loop.
    if (this.#seen) await setTimeout(POLL_MS);
    for (let open; (open = this.#reader.current()); await setTimeout(POLL_MS)) {
      this.#mostRecords = Math.max(this.#mostRecords, open.store.count);
      this.#refreshIfChanged(open.handle);
      const { count } = this.#reader.current()!.store;
      if (count > index) return true;
      const passed = Math.min(index, this.#mostRecords);
      if (count >= passed) continue;
      const reason = `the file was replaced by a shorter one: its length is ${count}, and following had reached ${passed}`;
      throw fileError("incompatible", this.#path, reason);
    }
    return false;
  }

  #refreshIfChanged(handle: Handle): void {
    const identity = this.#disk.identity(this.#path);
    if (identity === undefined) return;
    handle.read(this.#headers, 0);
    if (identity === this.#seen?.identity && this.#headers.equals(this.#seen.headers)) return;
    // The headers of a file that has been replaced say nothing about the new one.
    const headers = identity === handle.identity() ? Buffer.from(this.#headers) : Buffer.alloc(0);
    try {
      this.#reader.refresh();
      this.#seen = { identity, headers };
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
  }
}

/** Refuses a wrong call of `follow` at once, and not at the loop's first step. */
export function checkFollow(
  path: string,
  { isRaw, destination }: Attachment,
  start: number,
  options: FollowOptions,
): void {
  if (isRaw) throw fileError("invalid-value", path, "bare records have no commits to follow");
  if (destination?.isPending)
    throw fileError(
      "invalid-value",
      path,
      "the path leads to this file only after its first commit",
    );
  if (!Number.isSafeInteger(start) || start < 0)
    throw new FixrecError("out-of-bounds", `expected an index from 0 up, got ${describe(start)}`);
  refuseOtherOptions(options, "signal");
  const { signal } = options;
  if (signal !== undefined && typeof (signal as { aborted?: unknown })?.aborted !== "boolean")
    badValue(signal, "an AbortSignal", "signal");
}

/** Gives the reader's records from `start` on, and those of each later commit. */
export async function* followRecords<T>(
  disk: Disk,
  path: string,
  reader: Followed & { scan(start: number): Iterable<T> },
  start: number,
): AsyncGenerator<{ index: number; value: T }, void, undefined> {
  const watch = new CommitWatch(disk, path, reader);
  for (let index = start; await watch.reach(index);) {
    // Other code runs at each `await` and `yield`, and may close or refresh the reader.
    const isThere = (): boolean => index < (reader.current()?.store.count ?? 0);
    if (!isThere()) continue;
    for (const value of reader.scan(index)) {
      yield { index: index++, value };
      if (index % RECORDS_PER_TURN === 0) await setImmediate();
      if (!isThere()) break;
    }
  }
}

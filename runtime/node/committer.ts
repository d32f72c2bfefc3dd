// The order of a commit's writes and syncs. docs/file-format.md says why it is safe.
import type { Directory } from "../file/directory.js";
import { encodeHeader, type Header, publishingGroups } from "../file/header.js";
import type { Repair } from "../file/io.js";
import type { Journal } from "../file/journal.js";
import { endOf, type SlotMap } from "../file/slot-map.js";
import { invariant } from "../invariant.js";
import type { Handle } from "./disk.js";
import { writeFully } from "./handles.js";
import { Padding } from "./padding.js";

/**
 * Publishes what a Writer has put in its file. It alone writes headers and changes committed slots.
 *
 * These always hold:
 * - A header is written only after all that it describes is synced, and never over all of its
 *   sound copies at once.
 * - A committed slot is overwritten only while a committed journal has its new value.
 */
export class Committer {
  readonly #handle: Handle;
  readonly #slots: SlotMap;
  readonly #padding: Padding;
  #header: Header;

  constructor(handle: Handle, header: Header, slots: SlotMap) {
    this.#handle = handle;
    this.#header = header;
    this.#slots = slots;
    this.#padding = new Padding(handle);
  }

  /** The header of the last commit. */
  get header(): Header {
    return this.#header;
  }

  /** Whether the file is being kept longer than its commit, to make small commits faster. */
  get isPadded(): boolean {
    return this.#padding.end > endOf(this.#header);
  }

  /** Makes an opened file durable as it was found, with every copy sound. */
  repair(repairs: readonly Repair[]): void {
    // A killed writer's last bytes may be in the cache alone, and all that follows builds on them.
    this.#handle.sync();
    // A crash may tear the copy that is being written, so the damaged ones are made sound first.
    const damaged = repairs.filter(({ damage }) => damage);
    for (const { position, bytes } of [...damaged, ...repairs.filter(({ damage }) => !damage)]) {
      writeFully(this.#handle, bytes, position);
      this.#handle.sync();
    }
  }

  /**
   * Writes the journal after the records, and gives the header that would commit both. It touches
   * nothing that is committed, so after a full disk it can be called again.
   */
  prepare(count: number, directory: Directory | undefined, journal: Journal): Header {
    const { parts, journalCount, journalChecksum } = journal.encode();
    const header = { ...this.#header, count, directory, journalCount, journalChecksum };
    let position = endOf(header);
    for (const part of parts) {
      writeFully(this.#handle, part, position);
      position += part.length;
    }
    this.#padding.follow(endOf(this.#header), position);
    return header;
  }

  /** Syncs the file, and then writes the next header, with a sync after each group of its copies. */
  publish(next: Header): void {
    invariant(next.journalCount <= next.count, "a journal replaces only records that exist");
    this.#handle.sync();
    const header = { ...next, sequence: this.#header.sequence + 1 };
    const bytes = encodeHeader(header);
    for (const group of publishingGroups(header)) {
      for (const position of group) writeFully(this.#handle, bytes, position);
      this.#handle.sync();
    }
    this.#header = header;
  }

  /** Copies the committed journal's records to their slots, then publishes a header without it. */
  applyJournal(journal: Journal): void {
    for (const { index, bytes } of journal.runs()) this.writeSlots(index, bytes);
    this.publish({ ...this.#header, journalCount: 0, journalChecksum: 0 });
  }

  /** Writes the slots of the records from `first` on, in whichever extents they lie. */
  writeSlots(first: number, slots: Uint8Array): void {
    for (const { position, bytes } of this.#slots.partsOf(first, slots))
      writeFully(this.#handle, bytes, position);
  }

  /** Cuts the file off at the end of the commit, padding included. */
  trim(): void {
    this.#padding.forget();
    this.truncate();
  }

  /** Cuts off an applied journal or uncommitted records, unless they can serve as padding. */
  truncate(): void {
    invariant(this.#header.journalCount === 0, "a committed journal stays until it is applied");
    if (this.isPadded) return;
    const end = endOf(this.#header);
    try {
      if (this.#handle.size() > end) this.#handle.truncate(end);
    } catch {
      // Bytes past the last record mean nothing, and the next writer tries again.
    }
  }
}

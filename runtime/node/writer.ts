// The write side of a record file. docs/file-format.md gives the order of writes, and why it is safe.
import { crc32 } from "node:zlib";
import { FixrecError } from "../errors.js";
import {
  CHECKSUMS_FLAG,
  encodeHeader,
  type Header,
  HEADER_POSITIONS,
  positionOf,
} from "../file/header.js";
import { type Io, viewOn } from "../file/io.js";
import { Journal } from "../file/journal.js";
import type { OpenedStore } from "../file/open.js";
import { PlainStore } from "../file/plain-store.js";
import { newPreamble } from "../file/preamble.js";
import { recordsPerBlock } from "../file/reading.js";
import type { Layout } from "../layout/layout.js";
import type { Handle } from "./disk.js";
import { writeFully } from "./handles.js";

const APPEND_BUFFER_BYTES = 256 * 1024;

type WriteRecord<T> = (view: DataView, at: number, value: T) => void;

/** `header` is the last commit, `count` takes in the appended records, and `journal` the `set`s. */
export class Writer extends PlainStore {
  readonly #handle: Handle;
  readonly #buffer: Uint8Array;
  readonly #bufferView: DataView;
  /** The records before this one are in the file, and the rest in the buffer. */
  #flushed: number;
  #failure: { readonly cause: unknown } | undefined;

  private constructor(handle: Handle, header: Header, layout: Layout, journal: Journal) {
    super(header, layout, journal, crc32);
    this.#handle = handle;
    this.#buffer = new Uint8Array(recordsPerBlock(this, APPEND_BUFFER_BYTES) * this.stride);
    this.#bufferView = viewOn(this.#buffer);
    this.#flushed = header.count;
  }

  /** On an empty file that nobody can see yet. */
  static create(handle: Handle, layout: Layout, checksums: boolean): Writer {
    const { header, bytes } = newPreamble(layout, checksums ? CHECKSUMS_FLAG : 0);
    writeFully(handle, bytes, 0);
    return new Writer(handle, header, layout, new Journal(header.stride));
  }

  /** Finishes whatever a crash left half done. Each step can itself be cut off and run again. */
  static resume(handle: Handle, { store, header, repairs }: OpenedStore): Writer {
    const writer = new Writer(handle, header, store.layout, store.journal);
    // A killed writer's last bytes may be in the cache alone, and all that follows builds on them.
    handle.sync();
    for (const { position, bytes } of repairs) writeFully(handle, bytes, position);
    if (repairs.length > 0) handle.sync();
    if (header.journalCount > 0) writer.#copyJournalHome();
    writer.#trim();
    return writer;
  }

  /** Whether there is something to commit. */
  get isDirty(): boolean {
    return !this.#failure && (this.count !== this.header.count || this.journal.places.size > 0);
  }

  /** Whether a commit has failed, after which nothing more may be written. */
  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  /** Records that a commit has failed part of the way. */
  fail(cause: unknown): void {
    this.#failure = { cause };
  }

  /** Call before every change. */
  checkHealthy(path: string): void {
    if (!this.#failure) return;
    throw new FixrecError(
      "read-only",
      `${path}: a commit failed, so what the disk holds is unknown; open the file again`,
      this.#failure,
    );
  }

  append<T>(write: WriteRecord<T>, value: T): number {
    const index = this.count;
    if ((index - this.#flushed) * this.stride === this.#buffer.length) this.#flush();
    const at = (index - this.#flushed) * this.stride;
    write(this.#bufferView, at, value);
    this.checksum?.seal(this.#bufferView, at, index);
    this.count = index + 1;
    return index;
  }

  set<T>(index: number, write: WriteRecord<T>, value: T): void {
    this.journal.put(index, (view, at) => {
      write(view, at, value);
      this.checksum?.seal(view, at, index);
    });
  }

  /** Drops the appended records from `count` on, but none that are committed. */
  dropFrom(count: number): void {
    this.count = Math.min(this.count, Math.max(count, this.header.count));
    this.#flushed = Math.min(this.#flushed, this.count);
    this.journal = this.journal.below(this.count);
    this.revision++;
  }

  rollback(): void {
    this.journal = new Journal(this.stride);
    this.dropFrom(0);
    this.#trim();
  }

  commit(): void {
    if (!this.isDirty) return;
    // Up to the first sync nothing committed is touched, so after a full disk one can try again.
    this.#flush();
    const { parts, journalCount, journalChecksum } = this.journal.encode();
    let position = positionOf(this.header, this.count);
    for (const part of parts) {
      writeFully(this.#handle, part, position);
      position += part.length;
    }
    try {
      this.#handle.sync();
      this.#publish({ count: this.count, journalCount, journalChecksum });
      if (journalCount > 0) this.#copyJournalHome();
    } catch (cause) {
      this.fail(cause);
      throw cause;
    }
    this.#trim();
  }

  override *read(first: number, into: Uint8Array): Io<number> {
    const wanted = into.length / this.stride;
    const inFile = Math.max(0, Math.min(wanted, this.#flushed - first));
    const found = inFile > 0 ? yield* super.read(first, into.subarray(0, inFile * this.stride)) : 0;
    if (found < inFile || inFile === wanted) return found;
    const at = (first + inFile - this.#flushed) * this.stride;
    into.set(this.#buffer.subarray(at, at + (wanted - inFile) * this.stride), inFile * this.stride);
    return wanted;
  }

  #flush(): void {
    const bytes = this.#buffer.subarray(0, (this.count - this.#flushed) * this.stride);
    writeFully(this.#handle, bytes, positionOf(this.header, this.#flushed));
    this.#flushed = this.count;
  }

  /** One copy at a time, so that a sound one is always on the disk. */
  #publish(changes: Partial<Header>): void {
    const header = { ...this.header, ...changes, sequence: this.header.sequence + 1 };
    for (const position of HEADER_POSITIONS) {
      writeFully(this.#handle, encodeHeader(header), position);
      this.#handle.sync();
    }
    this.header = header;
  }

  #copyJournalHome(): void {
    for (const { index, bytes } of this.journal.runs())
      writeFully(this.#handle, bytes, positionOf(this.header, index));
    this.#handle.sync();
    this.#publish({ journalCount: 0, journalChecksum: 0 });
    this.journal = new Journal(this.stride);
    this.revision++;
  }

  #trim(): void {
    const end = positionOf(this.header, this.header.count);
    try {
      if (this.#handle.size() > end) this.#handle.truncate(end);
    } catch {
      // Bytes past the last record mean nothing, and the next writer tries again.
    }
  }
}

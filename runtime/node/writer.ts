import { crc32 } from "node:zlib";
import type { Codec, Key } from "../codec.js";
import type { RecordChecksum } from "../file/checksum.js";
import { CHECKSUMS_FLAG, type Header, TAILS_FLAG } from "../file/header.js";
import { type Io, viewOn } from "../file/io.js";
import { Journal } from "../file/journal.js";
import type { OpenedStore } from "../file/open.js";
import { PlainStore } from "../file/plain-store.js";
import { newPreamble } from "../file/preamble.js";
import { recordsPerBlock } from "../file/reading.js";
import { endOf, SlotMap } from "../file/slot-map.js";
import type { RecordStore } from "../file/store.js";
import { invariant } from "../invariant.js";
import type { StoredIndex } from "../keys/index-section.js";
import type { Layout } from "../layout/layout.js";
import { Committer } from "./committer.js";
import type { Handle } from "./disk.js";
import { fileError } from "./file-errors.js";
import { writeFully } from "./handles.js";
import { IndexWriter } from "./index-writer.js";
import { Space } from "./space.js";
import { droppedTailBytes, replacedTailBytes } from "./unused-tails.js";

const APPEND_BUFFER_BYTES = 256 * 1024;

type WriteRecord<T> = Codec<T>["$write"];

/**
 * Changes a record file in commits, and reads it with its own uncommitted changes.
 *
 * These always hold:
 * - `#committedCount <= #flushedCount <= count`. Records below the first are committed, those below
 *   the second are in the file, and the rest are in the buffer.
 * - Every index in `journal` is below `count`.
 * - In format 2, a slot refers only to a tail that `#space` has, and no committed tail is touched.
 * - Between calls the header on the disk has no journal, unless a commit has failed.
 * - After a failed commit nothing more is written, since what the disk holds is unknown.
 *
 * Only this class assigns its fields. `count`, `journal` and `revision` are public because readers
 * look at them for each record, through `RecordStore`, where they are read-only.
 */
export class Writer implements RecordStore {
  readonly layout: Layout;
  readonly stride: number;
  readonly recordsPerUnit = 1;
  readonly checksum: RecordChecksum | undefined;
  /** The number of records, with those that were appended since the last commit. */
  count: number;
  /** The records that `set` has replaced since the last commit. */
  journal: Journal;
  revision = 0;
  /** This is `#space`, if the records have tails. */
  readonly tails: Space | undefined;
  readonly index: IndexWriter | undefined;
  readonly #committer: Committer;
  /** Reads a damaged record again. Its own count and journal are not used. */
  readonly #rereader: PlainStore;
  readonly #slots: SlotMap;
  /** Only format 2 has anything but slots to find room for. */
  readonly #space: Space | undefined;
  readonly #handle: Handle;
  readonly #buffer: Uint8Array;
  readonly #bufferView: DataView;
  /** The records before this one are in the file, and the rest in the buffer. */
  #flushedCount: number;
  /** Dropped records may have reached the file, where they stay until it is cut off. */
  #hasDropped = false;
  #failure: { readonly cause: unknown } | undefined;

  private constructor(
    handle: Handle,
    header: Header,
    layout: Layout,
    journal: Journal,
    index: StoredIndex | undefined,
  ) {
    this.#rereader = new PlainStore(
      header,
      layout,
      endOf(header),
      new Journal(header.stride),
      crc32,
    );
    this.#slots = new SlotMap(header);
    this.#space = header.directory && new Space(handle, header, header.directory, this.#slots);
    this.tails = header.flags & TAILS_FLAG ? this.#space : undefined;
    this.layout = layout;
    this.stride = header.stride;
    this.checksum = this.#rereader.checksum;
    this.count = header.count;
    this.journal = journal;
    this.#committer = new Committer(handle, header, this.#slots);
    this.#handle = handle;
    this.#buffer = new Uint8Array(recordsPerBlock(this, APPEND_BUFFER_BYTES) * this.stride);
    this.#bufferView = viewOn(this.#buffer);
    this.#flushedCount = header.count;
    this.index = index && new IndexWriter(index, this.#space!, { store: this, handle });
  }

  /**
   * Writes the header and the layout into an empty file that nobody can see yet. With `indexesLater`
   * the records stay out of the index, which `buildIndex` makes after the commit.
   */
  static create(
    handle: Handle,
    layout: Layout,
    checksums: boolean,
    keys: readonly Key[] = [],
    { indexesLater = false } = {},
  ): Writer {
    const { header, bytes, index } = newPreamble(layout, checksums ? CHECKSUMS_FLAG : 0, keys);
    writeFully(handle, bytes, 0);
    const journal = new Journal(header.stride);
    return new Writer(handle, header, layout, journal, indexesLater ? undefined : index);
  }

  /**
   * Takes over an existing file, and finishes whatever a crash left half done. Each step can itself
   * be cut off and run again.
   */
  static resume(handle: Handle, { store, header, repairs }: OpenedStore): Writer {
    invariant(
      store.count === header.count && store.journal.offsets.size === header.journalCount,
      "a writer starts from a whole commit",
    );
    const writer = new Writer(handle, header, store.layout, store.journal, store.index?.stored);
    writer.#committer.repair(repairs);
    if (header.journalCount > 0) writer.#applyJournal();
    writer.#committer.truncate();
    return writer;
  }

  /** Whether there is something to commit. */
  get isDirty(): boolean {
    return !this.#failure && (this.count !== this.#committedCount || this.journal.offsets.size > 0);
  }

  /** The header of the last commit, while the file gets so many small ones that it is padded. */
  get paddedHeader(): Header | undefined {
    return this.#committer.isPadded ? this.#committer.header : undefined;
  }

  /** Whether a commit has failed, after which nothing more may be written. */
  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  /** Records that a commit has failed part of the way. */
  fail(cause: unknown): void {
    this.#failure = { cause };
  }

  /** Throws `read-only` if a commit has failed. Callers check this before every change. */
  checkHealthy(path: string): void {
    if (!this.#failure) return;
    throw fileError(
      "read-only",
      path,
      "a commit failed, so what the disk holds is unknown; open the file again",
      this.#failure,
    );
  }

  append<T>(write: WriteRecord<T>, value: T): number {
    const index = this.count;
    if ((index - this.#flushedCount) * this.stride === this.#buffer.length) this.#flush();
    const at = (index - this.#flushedCount) * this.stride;
    this.#fillSlot(write, this.#bufferView, at, value, index);
    this.count = index + 1;
    return index;
  }

  set<T>(index: number, write: WriteRecord<T>, value: T): void {
    const { tails, journal } = this;
    const earlier = tails && journal.offsets.get(index);
    const freedBytes = earlier === undefined ? 0 : tails!.references.sizeAt(journal.view, earlier);
    journal.put(index, (view, at) => this.#fillSlot(write, view, at, value, index));
    if (tails) tails.unusedBytes += freedBytes;
  }

  /** Drops the appended records from `count` on, but none that are committed. */
  dropFrom(count: number): void {
    this.#hasDropped = true;
    const kept = Math.min(this.count, Math.max(count, this.#committedCount));
    const journal = this.journal.below(kept);
    try {
      if (kept === this.#committedCount && journal.offsets.size === 0) {
        this.#resetSpace();
        this.index?.rollback();
      } else {
        if (this.tails) this.tails.unusedBytes += droppedTailBytes(this, this.#handle, kept);
        this.index?.dropFrom(kept);
      }
    } finally {
      this.count = kept;
      this.#flushedCount = Math.min(this.#flushedCount, kept);
      this.journal = journal;
      this.revision++;
    }
  }

  /** Drops all changes since the last commit, and gives back the space that they took. */
  rollback(): void {
    this.journal = new Journal(this.stride);
    this.dropFrom(0);
    this.trim();
  }

  /** Makes all changes durable as one: it writes them, syncs, and then publishes a header. */
  commit(): void {
    if (!this.isDirty) return;
    // Up to the first sync nothing committed is touched, so after a full disk one can try again.
    if (this.index) this.#space!.sections = [this.index.finish(this.count)];
    this.#flush();
    const directory = this.#space?.directory(replacedTailBytes(this, this.#handle));
    const header = this.#committer.prepare(this.#flushedCount, directory, this.journal);
    try {
      this.#committer.publish(header);
      this.#resetSpace();
      this.index?.markCommitted();
      if (header.journalCount > 0) this.#applyJournal();
    } catch (cause) {
      this.fail(cause);
      throw cause;
    }
    this.#committer.truncate();
  }

  /** Makes the file end with its last commit. It is for when nothing is left to commit. */
  trim(): void {
    if (!this.#failure && (this.#hasDropped || this.#committer.isPadded)) this.#committer.trim();
  }

  *read(first: number, into: Uint8Array): Io<number> {
    const wanted = into.length / this.stride;
    const inFile = Math.max(0, Math.min(wanted, this.#flushedCount - first));
    const found =
      inFile > 0 ? yield* this.#slots.read(first, into.subarray(0, inFile * this.stride)) : 0;
    if (found < inFile || inFile === wanted) return found;
    const at = (first + inFile - this.#flushedCount) * this.stride;
    into.set(this.#buffer.subarray(at, at + (wanted - inFile) * this.stride), inFile * this.stride);
    return wanted;
  }

  reread(index: number): Io<DataView> {
    return this.#rereader.reread(index);
  }

  /** Writes record `index` to the slot at `at`, with its tail, its keys and its checksum. */
  #fillSlot<T>(write: WriteRecord<T>, view: DataView, at: number, value: T, index: number): void {
    if (this.index) this.#writeWithKeys(this.index, write, view, at, value, index);
    else if (this.tails) this.tails.addRecord(write, view, at, value);
    else write(view, at, value);
    this.checksum?.write(view, at, index);
  }

  /** Writes a record and indexes it. If the index refuses the record, nothing is left of its tail. */
  #writeWithKeys<T>(
    keys: IndexWriter,
    write: WriteRecord<T>,
    view: DataView,
    at: number,
    value: T,
    index: number,
  ): void {
    keys.makeRoom(this.count);
    const tail = this.tails?.addRecord(write, view, at, value);
    if (!tail) write(view, at, value);
    try {
      if (index === this.count) keys.add(view, at, tail, index);
      else keys.replace(view, at, tail, index);
    } catch (error) {
      if (tail) this.tails!.dropTail(tail);
      throw error;
    }
  }

  /** Writes the buffered records to their slots, which lie past those of the last commit. */
  #flush(): void {
    invariant(
      this.#committedCount <= this.#flushedCount && this.#flushedCount <= this.count,
      "appended records lie past the committed ones",
    );
    const bytes = this.#buffer.subarray(0, (this.count - this.#flushedCount) * this.stride);
    this.#space?.flush(this.count);
    this.#committer.writeSlots(this.#flushedCount, bytes);
    this.#flushedCount = this.count;
  }

  #resetSpace(): void {
    this.#space?.reset(this.#committer.header.directory!);
  }

  #applyJournal(): void {
    this.#committer.applyJournal(this.journal);
    this.journal = new Journal(this.stride);
    this.revision++;
  }

  get #committedCount(): number {
    return this.#committer.header.count;
  }
}

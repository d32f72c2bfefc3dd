// The write side of a record file. docs/file-format.md gives the order of writes, and why it is safe.
import { crc32 } from "node:zlib";
import type { Tail } from "../buffer/tail.js";
import type { Key } from "../codec.js";
import type { RecordChecksum } from "../file/checksum.js";
import {
  CHECKSUMS_FLAG,
  encodeHeader,
  type Header,
  publishingGroups,
  TAILS_FLAG,
} from "../file/header.js";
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
import type { Handle } from "./disk.js";
import { fileError } from "./file-errors.js";
import { runSync, writeFully } from "./handles.js";
import { IndexWriter } from "./index-writer.js";
import { Space } from "./space.js";

const APPEND_BUFFER_BYTES = 256 * 1024;

type WriteRecord<T> = (view: DataView, at: number, value: T, tail?: Tail) => void;

/**
 * Changes a record file in commits, and reads it with its own uncommitted changes.
 *
 * These always hold:
 * - `#header.count <= #flushedCount <= count`. Records below the first are committed, those below
 *   the second are in the file, and the rest are in the buffer.
 * - Every index in `journal` is below `count`.
 * - A committed slot is overwritten only while a committed journal has its new value.
 * - A header is written only after all that it describes is synced, and never over all of its
 *   sound copies at once.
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
  /** The header of the last commit. */
  #header: Header;
  /** Reads a damaged record again. Its own count and journal are not used. */
  readonly #committed: PlainStore;
  readonly #slots: SlotMap;
  /** Only format 2 has anything but slots to find room for. */
  readonly #space: Space | undefined;
  readonly #handle: Handle;
  readonly #buffer: Uint8Array;
  readonly #bufferView: DataView;
  /** The records before this one are in the file, and the rest in the buffer. */
  #flushedCount: number;
  #failure: { readonly cause: unknown } | undefined;

  private constructor(
    handle: Handle,
    header: Header,
    layout: Layout,
    journal: Journal,
    index: StoredIndex | undefined,
  ) {
    this.#committed = new PlainStore(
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
    this.checksum = this.#committed.checksum;
    this.count = header.count;
    this.journal = journal;
    this.#header = header;
    this.#handle = handle;
    this.#buffer = new Uint8Array(recordsPerBlock(this, APPEND_BUFFER_BYTES) * this.stride);
    this.#bufferView = viewOn(this.#buffer);
    this.#flushedCount = header.count;
    this.index = index && new IndexWriter(index, this.#space!, { store: this, handle });
  }

  /** Writes the header and the layout into an empty file that nobody can see yet. */
  static create(
    handle: Handle,
    layout: Layout,
    checksums: boolean,
    keys: readonly Key[] = [],
  ): Writer {
    const { header, bytes, index } = newPreamble(layout, checksums ? CHECKSUMS_FLAG : 0, keys);
    writeFully(handle, bytes, 0);
    return new Writer(handle, header, layout, new Journal(header.stride), index);
  }

  /** The same, but the records stay out of the index, which `buildIndex` makes after the commit. */
  static createUnindexed(
    handle: Handle,
    layout: Layout,
    checksums: boolean,
    keys: readonly Key[],
  ): Writer {
    const { header, bytes } = newPreamble(layout, checksums ? CHECKSUMS_FLAG : 0, keys);
    writeFully(handle, bytes, 0);
    return new Writer(handle, header, layout, new Journal(header.stride), undefined);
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
    // A killed writer's last bytes may be in the cache alone, and all that follows builds on them.
    handle.sync();
    // A crash may tear the copy that is being written, so the damaged ones are made sound first.
    const damaged = repairs.filter(({ damage }) => damage);
    for (const { position, bytes } of [...damaged, ...repairs.filter(({ damage }) => !damage)]) {
      writeFully(handle, bytes, position);
      handle.sync();
    }
    if (header.journalCount > 0) writer.#applyJournal();
    writer.#truncateAfterRecords();
    return writer;
  }

  /** Whether there is something to commit. */
  get isDirty(): boolean {
    return !this.#failure && (this.count !== this.#header.count || this.journal.offsets.size > 0);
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
    if (this.index) this.#writeWithKeys(this.index, write, this.#bufferView, at, value, index);
    else if (this.tails) this.tails.addRecord(write, this.#bufferView, at, value);
    else write(this.#bufferView, at, value);
    this.checksum?.write(this.#bufferView, at, index);
    this.count = index + 1;
    return index;
  }

  set<T>(index: number, write: WriteRecord<T>, value: T): void {
    const { tails, journal } = this;
    const earlier = tails && journal.offsets.get(index);
    const freedBytes = earlier === undefined ? 0 : tails!.references.sizeAt(journal.view, earlier);
    journal.put(index, (view, at) => {
      if (this.index) this.#writeWithKeys(this.index, write, view, at, value, index);
      else if (tails) tails.addRecord(write, view, at, value);
      else write(view, at, value);
      this.checksum?.write(view, at, index);
    });
    if (tails) tails.unusedBytes += freedBytes;
  }

  /** Drops the appended records from `count` on, but none that are committed. */
  dropFrom(count: number): void {
    const kept = Math.min(this.count, Math.max(count, this.#header.count));
    const journal = this.journal.below(kept);
    try {
      if (kept === this.#header.count && journal.offsets.size === 0) {
        this.#resetSpace();
        this.index?.rollback();
      } else {
        this.#freeTailsFrom(kept);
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
    this.#truncateAfterRecords();
  }

  /** Makes all changes durable as one: it writes them, syncs, and then publishes a header. */
  commit(): void {
    if (!this.isDirty) return;
    // Up to the first sync nothing committed is touched, so after a full disk one can try again.
    if (this.index) this.#space!.sections = [this.index.finish(this.count)];
    this.#flush();
    const directory = this.#space?.directory(this.#replacedTailBytes());
    const { journalCount, journalChecksum } = this.#writeJournal();
    try {
      this.#handle.sync();
      this.#publishHeader({ count: this.count, journalCount, journalChecksum, directory });
      this.#resetSpace();
      this.index?.markCommitted();
      if (journalCount > 0) this.#applyJournal();
    } catch (cause) {
      this.fail(cause);
      throw cause;
    }
    this.#truncateAfterRecords();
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
    return this.#committed.reread(index);
  }

  /** Fills a slot and indexes it. If the index refuses the record, nothing is left of its tail. */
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

  /** Counts the tails of the records from `first` on as unused. */
  #freeTailsFrom(first: number): void {
    const { tails, journal } = this;
    if (!tails) return;
    for (const [index, at] of journal.offsets)
      if (index >= first) tails.unusedBytes += tails.references.sizeAt(journal.view, at);
    tails.unusedBytes += this.#tailBytesOf(first, this.count - first);
  }

  /** Writes the buffered records to their slots, which lie past those of the last commit. */
  #flush(): void {
    invariant(
      this.#header.count <= this.#flushedCount && this.#flushedCount <= this.count,
      "appended records lie past the committed ones",
    );
    const bytes = this.#buffer.subarray(0, (this.count - this.#flushedCount) * this.stride);
    this.#space?.flush(this.count);
    this.#writeSlots(this.#flushedCount, bytes);
    this.#flushedCount = this.count;
  }

  #writeSlots(first: number, slots: Uint8Array): void {
    for (const { position, bytes } of this.#slots.partsOf(first, slots))
      writeFully(this.#handle, bytes, position);
  }

  #resetSpace(): void {
    this.#space?.reset(this.#header.directory!);
  }

  /** Gives the size of the tails that the journal's records leave behind. */
  #replacedTailBytes(): number {
    if (!this.tails) return 0;
    const runs = this.journal.runs();
    return runs.reduce(
      (sum, { index, bytes }) => sum + this.#tailBytesOf(index, bytes.length / this.stride),
      0,
    );
  }

  /** Adds up the tails that these slots refer to, whatever the journal has. Damaged slots add nothing. */
  #tailBytesOf(first: number, count: number): number {
    const { stride, checksum } = this;
    const block = new Uint8Array(Math.min(count * stride, this.#buffer.length));
    const view = viewOn(block);
    let sum = 0;
    for (let start = first; start < first + count; start += block.length / stride) {
      const into = block.subarray(0, (first + count - start) * stride);
      const found = runSync(this.read(start, into), this.#handle);
      for (let i = 0; i < found; i++)
        if (checksum?.verify(view, i * stride, start + i) ?? true)
          sum += this.tails!.references.sizeAt(view, i * stride);
    }
    return sum;
  }

  /** Writes the journal after all else, and gives the header's fields that describe it. */
  #writeJournal(): Pick<Header, "journalCount" | "journalChecksum"> {
    const { parts, journalCount, journalChecksum } = this.journal.encode();
    let position = this.#space?.end ?? endOf({ ...this.#header, count: this.count });
    for (const part of parts) {
      writeFully(this.#handle, part, position);
      position += part.length;
    }
    return { journalCount, journalChecksum };
  }

  /** Writes the next header. It syncs one group of copies at a time, so a sound one always stays. */
  #publishHeader(changes: Partial<Header>): void {
    const header = { ...this.#header, ...changes, sequence: this.#header.sequence + 1 };
    invariant(
      header.count === this.#flushedCount && header.journalCount <= header.count,
      "a header describes only records that are in the file",
    );
    const bytes = encodeHeader(header);
    for (const group of publishingGroups(header)) {
      for (const position of group) writeFully(this.#handle, bytes, position);
      this.#handle.sync();
    }
    this.#header = header;
  }

  /** Copies the committed journal's records to their slots, then publishes a header without it. */
  #applyJournal(): void {
    for (const { index, bytes } of this.journal.runs()) this.#writeSlots(index, bytes);
    this.#handle.sync();
    this.#publishHeader({ journalCount: 0, journalChecksum: 0 });
    this.journal = new Journal(this.stride);
    this.revision++;
  }

  /** Cuts off what lies after the commit: an applied journal, or uncommitted records. */
  #truncateAfterRecords(): void {
    invariant(this.#header.journalCount === 0, "a committed journal stays until it is applied");
    const end = endOf(this.#header);
    try {
      if (this.#handle.size() > end) this.#handle.truncate(end);
    } catch {
      // Bytes past the last record mean nothing, and the next writer tries again.
    }
  }
}

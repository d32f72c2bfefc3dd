import type { Codec } from "../codec.js";
import {
  checkCacheBytes,
  checkIndex,
  checkRange,
  checkReadOptions,
  type ReadOptions,
  type ReadRecord,
  recordReaderFor,
} from "../file/reading.js";
import { atLayout, checkIsCodec, layoutsOf, originOf } from "../version/at-version.js";
import {
  type Attachment,
  attachNew,
  attachRaw,
  attachToRead,
  attachToWrite,
  whyReadOnly,
} from "./attach.js";
import { Cursor } from "./cursor.js";
import { fileError } from "./file-errors.js";
import { closingOnError } from "./handles.js";
import { migrateFile } from "./migrate.js";
import {
  absolutePath,
  checkOverwrite,
  type CreateOptions,
  diskOf,
  type FilePath,
  type MigrateOptions,
  type OpenOptions,
  type OpenRawOptions,
} from "./options.js";
import { type Column, lowerBound, readColumn, viewMaker } from "./queries.js";
import { RecordIterator } from "./record-iterator.js";
import { backUpFile } from "./repack.js";
import { stopWatching, warn, warnOfUncommitted, watchAtExit } from "./warnings.js";
import { Writer } from "./writer.js";

interface Open<T> extends Attachment {
  readonly read: ReadRecord<T>;
  readonly writer: Writer | undefined;
  cursor?: Cursor;
}

/** Records one after another in a file, found by index. */
export class RecordFile<T, View = unknown> implements Iterable<T> {
  readonly #codec: Codec<T, View>;
  readonly #path: string;
  readonly #cacheBytes: number;
  readonly #options: OpenOptions;
  readonly #readOptions: ReadOptions;
  readonly #write: Codec<T>["$write"];
  readonly #attach: (path: string) => Attachment;
  #open: Open<T> | undefined;

  private constructor(
    path: FilePath,
    codec: Codec<T, View>,
    options: OpenOptions,
    attach: (path: string) => Attachment,
  ) {
    checkIsCodec(codec);
    this.#codec = codec;
    this.#path = absolutePath(path);
    this.#cacheBytes = checkCacheBytes(options.cacheBytes);
    this.#options = { ...options };
    this.#readOptions = checkReadOptions(options);
    const today = originOf(codec);
    this.#write = (
      this.#readOptions.allowLoss ? codec : atLayout(today, codec.layout, this.#readOptions)
    ).$write;
    this.#attach = attach;
    this.#open = this.#openFile();
    if (this.#open.writer) watchAtExit(this.#open.writer, this.#path);
  }

  /** A new file, open to write. Fails with EEXIST unless `overwrite` is set. */
  static create<T, View>(
    path: FilePath,
    codec: Codec<T, View>,
    options: CreateOptions = {},
  ): RecordFile<T, View> {
    const { lock = true, checksums = true } = options;
    const overwrite = checkOverwrite(options.overwrite);
    return new RecordFile(path, codec, options, (name) =>
      attachNew(diskOf(options), name, codec.layout, { overwrite, lock, checksums }),
    );
  }

  /** Read-only unless `write` is set. A file of another version reads as the codec's type. */
  static open<T, View>(
    path: FilePath,
    codec: Codec<T, View>,
    options: OpenOptions = {},
  ): RecordFile<T, View> {
    const disk = diskOf(options);
    return new RecordFile(path, codec, options, (name) =>
      options.write
        ? attachToWrite(disk, name, codec.layout, options.lock ?? true)
        : attachToRead(disk, name),
    );
  }

  /** Bare records in a file without a fixrec header. Read-only. */
  static openRaw<T, View>(
    path: FilePath,
    codec: Codec<T, View>,
    options: OpenRawOptions = {},
  ): RecordFile<T, View> {
    return new RecordFile(path, codec, options, (name) =>
      attachRaw(diskOf(options), name, codec.layout, options),
    );
  }

  /** Rewrites the file in the codec's layout, atomically. */
  static migrate<T>(path: FilePath, codec: Codec<T>, options: MigrateOptions = {}): void {
    checkIsCodec(codec);
    const today = originOf(codec);
    // Every layout that today's codec records has been checked against the older ones.
    const target = { layout: codec.layout, history: layoutsOf(today), $read: codec.$read };
    Array.from(migrateFile(diskOf(options), absolutePath(path), target, options, warn));
  }

  /** For a writer, with what it has appended. For a reader, as of `open` or `refresh`. */
  get length(): number {
    return this.#current().store.count;
  }

  get(index: number): T {
    const open = this.#current();
    checkIndex(index, open.store.count);
    const cursor = this.#cachingCursor(open);
    const at = cursor.seek(index);
    return open.read(cursor.view, at, index);
  }

  /** The records from `start` up to, but not including, `end`. */
  scan(start = 0, end: number = this.length): IterableIterator<T> {
    checkRange(start, end, this.length);
    return new RecordIterator(
      start,
      end,
      () => this.#current(),
      (open) => open.read,
    );
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.scan();
  }

  /** One view, which shows each record in turn. Writing to it does not change the file. */
  views(start = 0, end: number = this.length): IterableIterator<View> {
    checkRange(start, end, this.length);
    const show = viewMaker(originOf(this.#codec), this.#readOptions);
    return new RecordIterator(
      start,
      end,
      () => this.#current(),
      (open) => show(open.store.layout),
    );
  }

  /**
   * One field of each record in the range, as the numbers that are stored: a timestamp's
   * milliseconds, a date's days, a decimal's smallest units, an enum's numbers, or 0 and 1.
   */
  column<Name extends keyof T & string>(
    field: Name,
    start = 0,
    end: number = this.length,
  ): Column<T[Name]> {
    const { store, handle } = this.#current();
    checkRange(start, end, store.count);
    const cursor = Cursor.forScan(store, handle, end - start);
    const { layout } = originOf(this.#codec);
    return readColumn(cursor, layout, field, start, end, this.#readOptions) as Column<T[Name]>;
  }

  /** In a file sorted by `field`: the index of the first record whose field is not below `key`. */
  search<Name extends keyof T & string>(field: Name, key: T[Name]): number {
    const { layout } = originOf(this.#codec);
    return lowerBound(this.#cachingCursor(this.#current()), layout, field, key, this.#readOptions);
  }

  /** Gives the record's index. It is durable after the next `commit`. */
  append(value: T): number {
    return this.#writer().append(this.#write, value);
  }

  /** Appends all of the values, or none. */
  appendAll(values: Iterable<T>): void {
    const writer = this.#writer();
    const start = writer.count;
    try {
      for (const value of values) this.append(value);
    } catch (error) {
      writer.dropFrom(start);
      throw error;
    }
  }

  set(index: number, value: T): void {
    const writer = this.#writer();
    checkIndex(index, writer.count);
    writer.set(index, this.#write, value);
  }

  /** Makes all changes since the last commit durable, as one. */
  commit(): void {
    this.#writer();
    this.#current().destination?.commit();
  }

  /**
   * Copies the last commit to `path`, and replaces a file there only once the copy is whole and
   * durable. It needs a file that is open to write, and leaves uncommitted changes as they are.
   */
  backup(path: FilePath): void {
    this.#writer();
    const { handle, destination } = this.#current();
    if (destination?.isPending)
      throw fileError("invalid-value", this.#path, "there is no commit to back up yet");
    const { lock = true } = this.#options;
    backUpFile(diskOf(this.#options), { path: this.#path, handle }, absolutePath(path), lock);
  }

  /** Drops all changes since the last commit. */
  rollback(): void {
    this.#writer().rollback();
  }

  /** Sees what a writer has committed since, or the file that has replaced this one. */
  refresh(): void {
    const { writer, handle } = this.#current();
    if (writer) return;
    this.#open = this.#openFile();
    handle.close();
  }

  /** Commits and closes. The file is closed even if the commit fails. */
  close(): void {
    this.#close(({ destination }) => destination?.commit());
  }

  /** Closes without committing, because `using` also gets here after an exception. */
  [Symbol.dispose](): void {
    this.#close(({ writer }) => {
      if (!writer?.isDirty) return;
      warnOfUncommitted(this.#path);
      writer.rollback();
    });
  }

  #close(settle: (open: Open<T>) => void): void {
    const open = this.#open;
    this.#open = undefined;
    if (open?.writer) stopWatching(open.writer);
    try {
      if (open) settle(open);
    } finally {
      open?.handle.close();
    }
  }

  #openFile(): Open<T> {
    const attachment = this.#attach(this.#path);
    const { handle, store } = attachment;
    const read = closingOnError(handle, this.#path, () =>
      recordReaderFor(store.layout, this.#codec, this.#readOptions),
    );
    return { ...attachment, read, writer: store instanceof Writer ? store : undefined };
  }

  #current(): Open<T> {
    if (this.#open) return this.#open;
    throw fileError("closed", this.#path, "the file is closed");
  }

  #writer(): Writer {
    const { writer, store } = this.#current();
    if (!writer) throw fileError("read-only", this.#path, whyReadOnly(store));
    writer.checkHealthy(this.#path);
    return writer;
  }

  #cachingCursor(open: Open<T>): Cursor {
    return (open.cursor ??= Cursor.forRandomAccess(open.store, open.handle, this.#cacheBytes));
  }
}

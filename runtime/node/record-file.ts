import type { Codec } from "../codec.js";
import { FixrecError } from "../errors.js";
import {
  checkCacheBytes,
  checkIndex,
  checkRange,
  type ReadRecord,
  recordReaderFor,
} from "../file/reading.js";
import { checkIsCodec, originOf } from "../version/at-version.js";
import {
  type Attachment,
  attachNew,
  attachRaw,
  attachToRead,
  attachToWrite,
  whyReadOnly,
} from "./attach.js";
import { Cursor } from "./cursor.js";
import { stopWatching, warnOfDrop, watchAtExit } from "./dropped.js";
import { closingOnError } from "./handles.js";
import { migrateFile } from "./migrate.js";
import {
  absolutePath,
  type CacheOptions,
  type CreateOptions,
  diskOf,
  type FilePath,
  type MigrateOptions,
  type OpenOptions,
  type OpenRawOptions,
} from "./options.js";
import { type Column, lowerBound, readColumn, viewMaker } from "./queries.js";
import { Walk } from "./walk.js";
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
  readonly #attach: (path: string) => Attachment;
  #open: Open<T> | undefined;

  private constructor(
    path: FilePath,
    codec: Codec<T, View>,
    options: CacheOptions,
    attach: (path: string) => Attachment,
  ) {
    checkIsCodec(codec);
    this.#codec = codec;
    this.#path = absolutePath(path);
    this.#cacheBytes = checkCacheBytes(options.cacheBytes);
    this.#attach = attach;
    this.#open = this.#attached();
    if (this.#open.writer) watchAtExit(this.#open.writer, this.#path);
  }

  /** A new file, open to write. Fails with EEXIST unless `overwrite` is set. */
  static create<T, View>(
    path: FilePath,
    codec: Codec<T, View>,
    options: CreateOptions = {},
  ): RecordFile<T, View> {
    const { overwrite = false, lock = true, checksums = true } = options;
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
    Array.from(migrateFile(diskOf(options), absolutePath(path), codec.layout, options));
  }

  /** For a writer, with what it has appended. For a reader, as of `open` or `refresh`. */
  get length(): number {
    return this.#current().store.count;
  }

  get(index: number): T {
    const open = this.#current();
    checkIndex(index, open.store.count);
    const cursor = this.#cache(open);
    const at = cursor.seek(index);
    return open.read(cursor.view, at, index);
  }

  /** The records from `start` up to, but not including, `end`. */
  scan(start = 0, end: number = this.length): IterableIterator<T> {
    checkRange(start, end, this.length);
    return new Walk(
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
    const show = viewMaker(originOf(this.#codec));
    return new Walk(
      start,
      end,
      () => this.#current(),
      (open) => show(open.store.layout),
    );
  }

  /** An integer or float field of each record in the range. */
  column<Name extends keyof T & string>(
    field: Name,
    start = 0,
    end: number = this.length,
  ): Column<T[Name]> {
    const { store, handle } = this.#current();
    checkRange(start, end, store.count);
    const cursor = Cursor.forScan(store, handle, end - start);
    return readColumn(cursor, originOf(this.#codec).layout, field, start, end) as Column<T[Name]>;
  }

  /** In a file sorted by `field`: the index of the first record whose field is not below `key`. */
  search<Name extends keyof T & string>(field: Name, key: T[Name]): number {
    return lowerBound(this.#cache(this.#current()), originOf(this.#codec).layout, field, key);
  }

  /** Gives the record's index. It is durable after the next `commit`. */
  append(value: T): number {
    return this.#writer().append(this.#codec.$write, value);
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
    writer.set(index, this.#codec.$write, value);
  }

  /** Makes all changes since the last commit durable, as one. */
  commit(): void {
    this.#writer().commit();
  }

  /** Drops all changes since the last commit. */
  rollback(): void {
    this.#writer().rollback();
  }

  /** Sees what a writer has committed since, or the file that has replaced this one. */
  refresh(): void {
    const { writer, handle } = this.#current();
    if (writer) return;
    this.#open = this.#attached();
    handle.close();
  }

  /** Commits and closes. The file is closed even if the commit fails. */
  close(): void {
    this.#close((writer) => writer.commit());
  }

  /** Closes without committing, because `using` also gets here after an exception. */
  [Symbol.dispose](): void {
    this.#close((writer) => {
      warnOfDrop(this.#path);
      writer.rollback();
    });
  }

  #close(settle: (writer: Writer) => void): void {
    const open = this.#open;
    this.#open = undefined;
    if (open?.writer) stopWatching(open.writer);
    try {
      if (open?.writer?.isDirty) settle(open.writer);
    } finally {
      open?.handle.close();
    }
  }

  #attached(): Open<T> {
    const { handle, store } = this.#attach(this.#path);
    const read = closingOnError(handle, this.#path, () =>
      recordReaderFor(store.layout, this.#codec),
    );
    return { handle, store, read, writer: store instanceof Writer ? store : undefined };
  }

  #current(): Open<T> {
    if (this.#open) return this.#open;
    throw new FixrecError("closed", `${this.#path}: the file is closed`);
  }

  #writer(): Writer {
    const { writer, store } = this.#current();
    if (!writer) throw new FixrecError("read-only", `${this.#path}: ${whyReadOnly(store)}`);
    writer.checkHealthy(this.#path);
    return writer;
  }

  #cache(open: Open<T>): Cursor {
    return (open.cursor ??= Cursor.forRandomAccess(open.store, open.handle, this.#cacheBytes));
  }
}

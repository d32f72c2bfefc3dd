import type { Codec, Ref } from "../codec.js";
import { FixrecError } from "../errors.js";
import {
  checkCacheBytes,
  checkIndex,
  checkRange,
  checkReadOptions,
  checkReverse,
  indexAt,
  type OrderOptions,
  type ReadOptions,
  type ReadRecord,
} from "../file/reading.js";
import type { Found } from "../keys/finder.js";
import { refuseOtherOptions } from "../misspelling.js";
import { atLayout, checkIsCodec, layoutsOf, originOf } from "../version/at-version.js";
import {
  type Attachment,
  attachNew,
  attachRaw,
  attachToRead,
  attachToWrite,
  openOrCreate,
  whyReadOnly,
} from "./attach.js";
import { Cursor } from "./cursor.js";
import { fileError } from "./file-errors.js";
import { checkFollow, type FollowOptions, followRecords } from "./follow.js";
import { closingOnError } from "./handles.js";
import { migrateFile } from "./migrate.js";
import { OpenFile } from "./open-file.js";
import {
  absolutePath,
  checkCreate,
  checkOverwrite,
  type CompactOptions,
  type CreateOptions,
  diskOf,
  type FilePath,
  type MigrateOptions,
  type OpenOptions,
  type OpenRawOptions,
} from "./options.js";
import { type Column, lowerBound, readColumn, viewMaker } from "./partial-reads.js";
import { RecordIterator } from "./record-iterator.js";
import { backUpFile } from "./repack.js";
import { compactFile } from "./rewrite.js";
import { Searcher } from "./searcher.js";
import { stopWatching, warn, warnOfUncommitted, watchAtExit } from "./warnings.js";
import type { Writer } from "./writer.js";

/**
 * A file of records of one type, which are found by their index. One writer and any number of
 * readers can have it open at once. Changes reach the file at `commit`, all of them or none.
 */
export class RecordFile<T, View = unknown, Query = unknown> implements Iterable<T> {
  readonly #codec: Codec<T, View>;
  readonly #path: string;
  readonly #cacheBytes: number;
  readonly #options: OpenOptions;
  readonly #readOptions: ReadOptions;
  readonly #write: Codec<T>["$write"];
  readonly #attach: (path: string) => Attachment;
  /** Undefined once the file is closed. Only `refresh` replaces it, and only for a reader. */
  #open: OpenFile<T> | undefined;

  private constructor(
    path: FilePath,
    codec: Codec<T, View>,
    options: OpenOptions,
    attach: (path: string) => Attachment,
  ) {
    // JavaScript does not know that the constructor is private.
    if (typeof attach !== "function")
      throw new FixrecError(
        "invalid-value",
        "use `RecordFile.open(…)` or `RecordFile.create(…)` in place of `new`",
      );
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

  /**
   * Makes a new file, open to write. Throws `EEXIST` if one is there, unless `overwrite` is set.
   */
  static create<T, View, Query = unknown>(
    path: FilePath,
    codec: Codec<T, View, Query>,
    options: CreateOptions = {},
  ): RecordFile<T, View, Query> {
    const { lock = true, checksums = true } = options;
    const overwrite = checkOverwrite(options.overwrite);
    return new RecordFile(path, codec, options, (name) =>
      attachNew(diskOf(options), name, codec.layout, {
        overwrite,
        lock,
        checksums,
        keys: codec.$keys,
      }),
    );
  }

  /**
   * Opens a file, read-only unless `write` is set. A file of another version reads as the codec's
   * type, or throws `incompatible`. With `write`, it throws `locked` if another writer has the
   * file.
   */
  static open<T, View, Query = unknown>(
    path: FilePath,
    codec: Codec<T, View, Query>,
    options: OpenOptions = {},
  ): RecordFile<T, View, Query> {
    const disk = diskOf(options);
    if (checkCreate(options)) {
      const plain = { ...options, create: false, overwrite: false };
      return openOrCreate(
        () => RecordFile.open(path, codec, plain),
        // As with the flag "a", a link to nothing says where the file is to be.
        () => RecordFile.create(disk.realPath(absolutePath(path)), codec, plain),
      );
    }
    return new RecordFile(path, codec, options, (name) =>
      options.write
        ? attachToWrite(disk, name, codec.layout, options.lock ?? true, codec.$keys)
        : attachToRead(disk, name),
    );
  }

  /** Opens a file of bare records, without a fixrec header, checksums or tails, to read. */
  static openRaw<T, View, Query = unknown>(
    path: FilePath,
    codec: Codec<T, View, Query>,
    options: OpenRawOptions = {},
  ): RecordFile<T, View, Query> {
    return new RecordFile(path, codec, options, (name) =>
      attachRaw(diskOf(options), name, codec.layout, options),
    );
  }

  /**
   * Rewrites the file with the codec's layout and keys, and replaces it atomically. If that would
   * lose what the options do not allow it to lose, or a unique key repeats, it throws and leaves the
   * file as it was.
   */
  static migrate<T>(path: FilePath, codec: Codec<T>, options: MigrateOptions = {}): void {
    checkIsCodec(codec);
    const today = originOf(codec);
    // Every layout that today's codec records has been checked against the older ones.
    const target = {
      layout: codec.layout,
      history: layoutsOf(today),
      $read: codec.$read,
      $keys: codec.$keys ?? [],
    };
    Array.from(migrateFile(diskOf(options), absolutePath(path), target, options, warn));
  }

  /**
   * Gives back the file's unused space, builds its indexes again from the records, and replaces it
   * atomically. No record's index changes. Throws `locked` if a writer has the file.
   */
  static compact(path: FilePath, options: CompactOptions = {}): void {
    Array.from(compactFile(diskOf(options), absolutePath(path), options.lock ?? true));
  }

  /**
   * The number of records. A writer counts those that it has not committed yet, and a reader those
   * that were committed at `open` or at the last `refresh`.
   */
  get length(): number {
    return this.#current().store.count;
  }

  /**
   * Reads one record. Throws `out-of-bounds` for a bad index, and `corrupt` for a damaged record.
   */
  get(index: Ref<T>): T {
    const open = this.#current();
    checkIndex(index, open.store.count);
    const { cursor } = open;
    const at = cursor.seek(index);
    return open.read(cursor.view, at, index, cursor.tailAt(at, index));
  }

  /** As `get`, but a negative index counts from the end, and past either end it gives undefined. */
  at(index: Ref<T>): T | undefined {
    const found = indexAt(index, this.length);
    return found < 0 ? undefined : this.get(found);
  }

  /** Goes through the records from `start` up to, but not including, `end`. */
  scan(start = 0, end: number = this.length, options: OrderOptions = {}): IterableIterator<T> {
    return this.#iterate(start, end, options, (open) => open.read);
  }

  /**
   * Gives each committed record from `start` on, once and in order, and then waits for more. It
   * refreshes the reader, and ends without an error at an abort or at `close`. Throws `incompatible`
   * if the file is replaced by one that is shorter than what it has given.
   */
  follow(
    start = 0,
    options: FollowOptions = {},
  ): AsyncGenerator<{ index: number; value: T }, void, undefined> {
    checkFollow(this.#path, this.#current(), start, options);
    return this.#follow(start, options);
  }

  /** Goes through all records in order, for `for...of`. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.scan();
  }

  /**
   * Goes through the range with one view, which shows each record in turn and decodes only the
   * fields that are read. Writing to the view does not change the file.
   */
  views(start = 0, end: number = this.length, options: OrderOptions = {}): IterableIterator<View> {
    const show = viewMaker(originOf(this.#codec), this.#readOptions);
    return this.#iterate(start, end, options, (open) => show(open.store.layout));
  }

  /**
   * One field of each record in the range, as the numbers that are stored: a timestamp's
   * count of its unit, a date's days, a decimal's smallest units, an enum's numbers, or 0 and 1.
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

  /**
   * In a file sorted by `field`, gives the index of the first record whose field is not below
   * `key`, or `length` if there is none. The order is not checked: for a file that is not sorted,
   * give the field an `@index` and use `find`.
   */
  search<Name extends keyof T & string>(field: Name, key: T[Name]): number {
    const { layout } = originOf(this.#codec);
    return lowerBound(this.#current().cursor, layout, field, key, this.#readOptions);
  }

  /**
   * Gives each record that matches the query, in the order of the key and then by index. Throws
   * `invalid-value` if no `@index` or `@unique` serves the query, and `incompatible` if the file
   * lacks that key or is of another version.
   */
  find(query: Query, options: OrderOptions = {}): IterableIterator<Found<T>> {
    refuseOtherOptions(options, "reverse");
    return Searcher.find(() => this.#current().searcher, query, checkReverse(options));
  }

  /** Gives the index of the first record that `find` would give, or -1. */
  indexOf(query: Query): number {
    return this.#current().searcher.indexOf(query);
  }

  /**
   * Adds a record at the end, and gives its index. The record is durable after the next `commit`.
   */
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

  /** Replaces the record at `index`. The change is durable after the next `commit`. */
  set(index: Ref<T>, value: T): void {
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

  /**
   * Lets a reader see what has been committed since it opened, or the file that replaced this one.
   */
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

  #iterate<Item>(
    start: number,
    end: number,
    options: OrderOptions,
    readerFor: (open: OpenFile<T>) => ReadRecord<Item>,
  ): IterableIterator<Item> {
    checkRange(start, end, this.length);
    return new RecordIterator(start, end, () => this.#current(), readerFor, checkReverse(options));
  }

  async *#follow(start: number, { signal }: FollowOptions): ReturnType<RecordFile<T>["follow"]> {
    if (!this.#open) return;
    // A writer reads its own uncommitted changes, so it follows through a reader.
    const file = this.#open.writer
      ? RecordFile.open(this.#path, this.#codec, { ...this.#options, write: false, create: false })
      : this;
    const reader = {
      current: () => (this.#open && !signal?.aborted ? file.#open : undefined),
      refresh: () => file.refresh(),
      scan: (first: number) => file.scan(first),
    };
    try {
      yield* followRecords(diskOf(this.#options), this.#path, reader, start);
    } finally {
      if (file !== this) file.close();
    }
  }

  #close(settle: (open: OpenFile<T>) => void): void {
    const open = this.#open;
    this.#open = undefined;
    if (open?.writer) stopWatching(open.writer);
    try {
      if (open) settle(open);
      open?.writer?.trim();
    } finally {
      open?.handle.close();
    }
  }

  #openFile(): OpenFile<T> {
    const attachment = this.#attach(this.#path);
    return closingOnError(
      attachment.handle,
      this.#path,
      () => new OpenFile(attachment, this.#codec, this.#readOptions, this.#cacheBytes),
    );
  }

  #current(): OpenFile<T> {
    if (this.#open) return this.#open;
    throw fileError("closed", this.#path, "the file is closed");
  }

  #writer(): Writer {
    const { writer, store } = this.#current();
    if (!writer) throw fileError("read-only", this.#path, whyReadOnly(store));
    writer.checkHealthy(this.#path);
    return writer;
  }
}

import type { Codec } from "../codec.js";
import { type ReadOptions, type ReadRecord, recordReaderFor } from "../file/reading.js";
import type { RecordStore } from "../file/store.js";
import type { Attachment } from "./attach.js";
import { Cursor } from "./cursor.js";
import type { Destination } from "./destination.js";
import type { Handle } from "./disk.js";
import { Searcher } from "./searcher.js";
import { Writer } from "./writer.js";

/** All that a RecordFile holds of one opening of its file, and that `refresh` replaces as a whole. */
export class OpenFile<T> implements Attachment {
  readonly handle: Handle;
  readonly store: RecordStore;
  readonly destination: Destination | undefined;
  readonly isRaw: boolean | undefined;
  /** This is `store`, if the file is open to write. */
  readonly writer: Writer | undefined;
  readonly read: ReadRecord<T>;
  readonly #codec: Codec<T>;
  readonly #cacheBytes: number;
  #cursor: Cursor | undefined;
  #searcher: Searcher<T> | undefined;

  /** Throws `incompatible` if the stored records cannot be read as the codec's type. */
  constructor(attachment: Attachment, codec: Codec<T>, options: ReadOptions, cacheBytes: number) {
    const { handle, store, destination, isRaw } = attachment;
    this.handle = handle;
    this.store = store;
    this.destination = destination;
    this.isRaw = isRaw;
    this.writer = store instanceof Writer ? store : undefined;
    this.read = recordReaderFor(store.layout, codec, options);
    this.#codec = codec;
    this.#cacheBytes = cacheBytes;
  }

  /** The cursor that has the cache. It is made on first use, so a file that is only scanned has none. */
  get cursor(): Cursor {
    return (this.#cursor ??= Cursor.forRandomAccess(this.store, this.handle, this.#cacheBytes));
  }

  get searcher(): Searcher<T> {
    return (this.#searcher ??= new Searcher(this, this.cursor, this.#codec, this.#cacheBytes));
  }
}

import { MAX_TAIL_BYTES, TailCursor } from "../buffer/tail.js";
import type { WriteWithTail } from "../buffer/whole.js";
import { viewOn } from "../file/io.js";
import { invariant } from "../invariant.js";
import type { Handle } from "./disk.js";
import { writeFully } from "./handles.js";

const BUFFER_BYTES = 1024 * 1024;
/** Tails are passed on while there is still room, since one that runs out is written twice. */
const TAIL_FLUSH_BYTES = BUFFER_BYTES / 2;

/** Takes the bytes that belong at `position`. If it throws, it gets them again. */
type Sink = (bytes: Uint8Array, position: number) => void;

/** Joins small writes that follow each other. A call that throws adds nothing. */
export class AppendBuffer {
  readonly #sink: Sink;
  readonly #usualBytes = new Uint8Array(BUFFER_BYTES);
  #bytes = this.#usualBytes;
  #view = viewOn(this.#bytes);
  #flushedEnd: number;
  #used = 0;

  constructor(position: number, sink: Sink) {
    this.#flushedEnd = position;
    this.#sink = sink;
  }

  /** Gives a buffer that writes to a file, from `position` on. */
  static inFile(handle: Handle, position: number): AppendBuffer {
    return new AppendBuffer(position, (bytes, at) => writeFully(handle, bytes, at));
  }

  /** Where the next bytes will lie. */
  get end(): number {
    return this.#flushedEnd + this.#used;
  }

  /** The bytes before this position have gone to the sink. */
  get flushedEnd(): number {
    return this.#flushedEnd;
  }

  add(bytes: Uint8Array): void {
    if (this.#used + bytes.length > this.#bytes.length) this.flush();
    if (bytes.length > this.#bytes.length) {
      this.#sink(bytes, this.#flushedEnd);
      this.#flushedEnd += bytes.length;
    } else {
      this.#bytes.set(bytes, this.#used);
      this.#used += bytes.length;
    }
  }

  /** Writes a value's fixed part at `at`, and adds its tail, which holds good until the next call. */
  addTail<T>(write: WriteWithTail<T>, view: DataView, at: number, value: T): TailCursor {
    if (this.#used > TAIL_FLUSH_BYTES) this.flush();
    for (;;) {
      const tail = new TailCursor(this.#view, this.#used, this.#bytes.length);
      try {
        write(view, at, value, tail);
        this.#used = tail.end = tail.next;
        return tail;
      } catch (error) {
        if (tail.neededBytes === 0) throw error;
      }
      // The value is written again into an empty buffer, which has to grow if it would not fit that.
      const needsMore = this.#used === 0 || tail.neededBytes > this.#bytes.length;
      this.flush();
      if (needsMore) {
        const size = Math.max(2 * tail.neededBytes, 4 * this.#bytes.length);
        this.#use(new Uint8Array(Math.min(size, MAX_TAIL_BYTES)));
      }
    }
  }

  /** Takes back the tail that `addTail` has just given. */
  dropTail(tail: TailCursor): void {
    this.#used = tail.start;
  }

  flush(): void {
    this.#sink(this.#bytes.subarray(0, this.#used), this.#flushedEnd);
    this.#flushedEnd += this.#used;
    this.#used = 0;
  }

  /** Drops what is buffered and any memory that a large tail took, and goes on at `position`. */
  restartAt(position: number): void {
    this.#flushedEnd = position;
    this.#used = 0;
    this.#use(this.#usualBytes);
  }

  /** Fills `into` with the buffered bytes from `position` on, and gives how many there were. */
  read(position: number, into: Uint8Array): number {
    invariant(position >= this.#flushedEnd, "only bytes that are still buffered can be read");
    const from = position - this.#flushedEnd;
    const bytes = this.#bytes.subarray(from, Math.min(this.#used, from + into.length));
    into.set(bytes);
    return bytes.length;
  }

  #use(bytes: Uint8Array<ArrayBuffer>): void {
    this.#bytes = bytes;
    this.#view = viewOn(bytes);
  }
}

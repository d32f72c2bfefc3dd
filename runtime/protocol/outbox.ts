// Gathers frames, so that messages which are sent together leave in one write.
import { invariant } from "../invariant.js";
import type { FrameWriter } from "./frames.js";
import { ignore, nextTask } from "./tasks.js";
import type { Transport } from "./transports/transport.js";

const BATCH_BYTES = 64 * 1024;
/** A long tail leaves in writes of this size, so that closing sees its progress. */
const PIECE_BYTES = 256 * 1024;

/**
 * Queues frames for a transport, and writes them in batches.
 *
 * These always hold:
 * - The batch holds whole frames only, since a frame counts only once it has been encoded.
 * - Calls to the transport are made in order and one at a time, and `end` is called once.
 * - After a failure the transport is not called again, and every later send hears of the failure.
 */
export class Outbox {
  readonly #transport: Transport;
  readonly #onProgress: () => void;
  readonly #onFailure: (error: unknown) => void;
  #bytes = new Uint8Array(256);
  #view = new DataView(this.#bytes.buffer);
  /** The bytes at the start of `#bytes` that have not been flushed. */
  #batchBytes = 0;
  /** The bytes that were flushed, and that the transport has not taken yet. */
  #unsentBytes = 0;
  #flushedBytes = 0;
  #takenBytes = 0;
  #isScheduled = false;
  #hasEnded = false;
  /** Settles when the transport has taken all that was flushed. Once it fails, it stays failed. */
  #written: Promise<void> = Promise.resolve();
  #failure: { readonly error: unknown } | undefined;
  /** Ends the wait for the one call to the transport that is under way. */
  #interrupt: (error: unknown) => void = ignore;

  /** `onProgress` is called whenever the transport has taken a write, and `onFailure` if one fails. */
  constructor(transport: Transport, onProgress: () => void, onFailure: (error: unknown) => void) {
    this.#transport = transport;
    this.#onProgress = onProgress;
    this.#onFailure = onFailure;
  }

  /** The size of all output so far, which is where the latest frame ends in it. */
  get addedBytes(): number {
    return this.#flushedBytes + this.#batchBytes;
  }

  /** How much of the output the transport has taken. */
  get takenBytes(): number {
    return this.#takenBytes;
  }

  /** Whether the transport has taken every byte so far. */
  get isEmpty(): boolean {
    return this.#batchBytes + this.#unsentBytes === 0;
  }

  /**
   * Adds a message's frame to the batch, or throws for a bad value. Gives a promise if the sender
   * should wait, or has to hear of a failure.
   */
  add<Message>(frames: FrameWriter<Message>, message: Message): Promise<void> | undefined {
    if (this.#failure) return this.#written;
    const plainSize = frames.plainSizeOfMessage(message);
    if (plainSize === 0) frames.encode(message, this.#addFrame);
    else {
      const end = this.#batchBytes + plainSize;
      if (end > this.#bytes.length) this.#grow(end);
      frames.writePlain(this.#view, this.#batchBytes, message);
      this.#batchBytes = end;
    }
    if (this.#batchBytes >= BATCH_BYTES) this.#flush();
    else if (!this.#isScheduled) {
      this.#isScheduled = true;
      // The flush waits for the next task, so that a loop of `await send()` makes one batch.
      void nextTask().then(() => {
        this.#isScheduled = false;
        this.#flush();
      });
    }
    return this.#unsentBytes >= BATCH_BYTES ? this.#written : undefined;
  }

  /** Queues bytes for the transport at once, ahead of any frames in the batch. */
  write(bytes: Uint8Array<ArrayBuffer>): void {
    this.#unsentBytes += bytes.length;
    const end = (this.#flushedBytes += bytes.length);
    this.#enqueue(async () => {
      await this.#transport.write(bytes);
      this.#takenBytes = end;
      // A sender whose reader keeps up would otherwise starve input and timers.
      if (bytes.length >= BATCH_BYTES) await nextTask();
      this.#unsentBytes -= bytes.length;
      this.#onProgress();
    });
  }

  /** Resolves once all has been sent, or has failed, and a task has passed with nothing added. */
  async idle(): Promise<void> {
    do await this.#written.catch(ignore).then(nextTask);
    while (!this.#failure && !this.isEmpty);
  }

  /** Sends all that is left, and ends the transport's output. */
  end(): Promise<void> {
    invariant(!this.#hasEnded, "an outbox is ended once");
    this.#flush();
    this.#hasEnded = true;
    this.#enqueue(() => this.#transport.end());
    return this.#written;
  }

  /** Fails every write that waits, since a transport that was destroyed may never answer. */
  cutOff(error: unknown): void {
    this.#failure ??= { error };
    this.#interrupt(error);
  }

  /** Copies an encoded frame. A long one passes the batch by, whose memory is kept for good. */
  readonly #addFrame = (frame: Uint8Array): void => {
    if (frame.length >= BATCH_BYTES) {
      this.#flush();
      for (let at = 0; at < frame.length; at += PIECE_BYTES)
        this.write(frame.slice(at, at + PIECE_BYTES));
      return;
    }
    const end = this.#batchBytes + frame.length;
    if (end > this.#bytes.length) this.#grow(end);
    this.#bytes.set(frame, this.#batchBytes);
    this.#batchBytes = end;
  };

  #flush(): void {
    if (this.#batchBytes > 0) this.write(this.#bytes.slice(0, this.#batchBytes));
    this.#batchBytes = 0;
  }

  #enqueue(step: () => Promise<void>): void {
    const run = (): Promise<void> =>
      new Promise((resolve, reject) => {
        if (this.#failure) throw this.#failure.error;
        this.#interrupt = reject;
        step().then(resolve, reject);
      });
    this.#written = this.#written.then(run);
    this.#written.catch((error: unknown) => {
      if (this.#failure) return;
      this.#failure = { error };
      this.#onFailure(error);
    });
  }

  #grow(size: number): void {
    const larger = new Uint8Array(Math.max(size, Math.min(2 * size, BATCH_BYTES + 1024)));
    larger.set(this.#bytes);
    this.#bytes = larger;
    this.#view = new DataView(larger.buffer);
  }
}

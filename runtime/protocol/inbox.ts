// Holds input for a reader. It stays bytes until the reader is near it, since objects take more room.
import { checkIsBytes } from "../buffer/memory.js";
import { FixrecError, isFixrecError } from "../errors.js";
import { invariant } from "../invariant.js";
import type { AnyCallFrame } from "./call-frames.js";
import type { Session, Sieve } from "./session.js";

const DECODE_BYTES = 64 * 1024;
const PAUSE_BYTES = 256 * 1024;
/** About what the engine spends on a chunk besides its bytes. */
const CHUNK_OVERHEAD_BYTES = 200;
/** Messages that come between calls are gathered in chunks of at least this size. */
const GATHER_BYTES = 4096;

/** How an input finished: with an error, or in good order. */
export type Outcome = { readonly error: unknown } | "ended";

/**
 * Queues chunks of input, and decodes them as the reader takes messages. If the protocol has calls,
 * their frames are taken out as the input arrives, and the chunks hold whole messages alone.
 *
 * These always hold:
 * - Chunks wait only behind a decoded message, so no message means that more input is needed.
 * - `#queuedBytes` is the size of the waiting chunks, with an overhead for each.
 * - The first ending counts, and chunks that come after it are ignored.
 * - `outcome` is set once, when no chunk is left to decode.
 */
export class Inbox<Message> {
  /** How the input finished. The messages before that are still there to be taken. */
  outcome: Outcome | undefined;
  readonly #session: Session<Message>;
  /** Only if the protocol has calls. */
  readonly #sieve: Sieve | undefined;
  /** The waiting chunks are two stacks, since `shift` takes time in proportion to a long array. */
  #newChunks: Uint8Array[] = [];
  /** These came before `#newChunks`, and the oldest is last. */
  #oldChunks: Uint8Array[] = [];
  #queuedBytes = 0;
  #messages: readonly Message[] = [];
  #next = 0;
  /** How the transport finished, which counts once the chunks before it have been decoded. */
  #ending: Outcome | undefined;

  /** `takeCall` gets each frame of a call. What it throws fails the input. */
  constructor(session: Session<Message>, takeCall: (frame: AnyCallFrame) => void) {
    this.#session = session;
    if (!session.hasCalls) return;
    this.#sieve = {
      messages: (frames) => {
        if (this.ending) return;
        if (this.hasMessage) this.#gather(frames);
        else this.#decode(frames);
      },
      call: (frame) => {
        if (!this.ending) takeCall(frame);
      },
    };
  }

  get hasMessage(): boolean {
    return this.#next < this.#messages.length;
  }

  get shouldPause(): boolean {
    return this.#queuedBytes >= PAUSE_BYTES;
  }

  /** How the input finishes, as soon as that is known. */
  get ending(): Outcome | undefined {
    return this.outcome ?? this.#ending;
  }

  get failure(): { readonly error: unknown } | undefined {
    return this.ending === "ended" ? undefined : this.ending;
  }

  /** Queues a chunk. The input fails instead if more than `limitBytes` are waiting already. */
  add(chunk: Uint8Array, limitBytes: number): void {
    if (this.ending) return;
    try {
      checkIsBytes(chunk, "the connection's data");
      this.#checkLimit(limitBytes);
      for (let at = 0; at < chunk.length && !this.ending; at += DECODE_BYTES) {
        const part = chunk.subarray(at, at + DECODE_BYTES);
        if (!this.#sieve) this.#queue(part);
        else {
          this.#checkLimit(limitBytes);
          this.#session.sift(part, this.#sieve);
        }
      }
    } catch (error) {
      return this.finish({ error });
    }
    this.#decode();
  }

  finish(ending: Outcome): void {
    this.#ending ??= ending;
    this.#decode();
  }

  /** Gives the next message. The caller has checked `hasMessage`. */
  take(): Message {
    const message = this.#messages[this.#next++]!;
    if (this.#next === this.#messages.length) this.#decode();
    return message;
  }

  #checkLimit(limitBytes: number): void {
    if (this.#queuedBytes <= limitBytes) return;
    const reason = `over ${limitBytes} bytes came faster than they were read, and the connection cannot pause, either at all or while a call waits; read faster, or raise maxBufferedBytes`;
    throw new FixrecError("closed", reason);
  }

  #queue(chunk: Uint8Array): void {
    this.#newChunks.push(chunk);
    this.#queuedBytes += chunk.length + CHUNK_OVERHEAD_BYTES;
  }

  /** Copies frames to the end of the queue, so that they keep none of the calls around them alive. */
  #gather(frames: Uint8Array): void {
    const last = this.#newChunks.at(-1);
    const fits = last !== undefined && last.length + frames.length <= last.buffer.byteLength;
    const start = fits ? last.length : 0;
    const buffer = fits ? last.buffer : new ArrayBuffer(Math.max(frames.length, GATHER_BYTES));
    const chunk = new Uint8Array(buffer, 0, start + frames.length);
    chunk.set(frames, start);
    if (!fits) return this.#queue(chunk);
    this.#newChunks[this.#newChunks.length - 1] = chunk;
    this.#queuedBytes += frames.length;
  }

  /**
   * Decodes `frames`, or else chunks until there is a message or none is left. An error becomes the
   * outcome.
   */
  #decode(frames?: Uint8Array): void {
    const session = this.#session;
    try {
      if (frames) this.#setMessages(session.decode(frames));
      while (!this.hasMessage && !this.outcome) {
        const chunk = this.#takeChunk();
        if (!chunk) {
          invariant(this.#queuedBytes === 0, "an inbox without chunks counts no bytes");
          if (this.#ending === "ended") session.end();
          this.outcome = this.#ending;
          return;
        }
        this.#queuedBytes -= chunk.length + CHUNK_OVERHEAD_BYTES;
        this.#setMessages(this.#sieve ? session.decode(chunk) : session.receive(chunk));
      }
    } catch (error) {
      this.#setMessages(((isFixrecError(error) && error.messages) || []) as Message[]);
      this.#newChunks.length = this.#oldChunks.length = this.#queuedBytes = 0;
      this.outcome = { error };
    }
  }

  #takeChunk(): Uint8Array | undefined {
    if (this.#oldChunks.length === 0)
      [this.#oldChunks, this.#newChunks] = [this.#newChunks.reverse(), this.#oldChunks];
    return this.#oldChunks.pop();
  }

  #setMessages(messages: readonly Message[]): void {
    this.#messages = messages;
    this.#next = 0;
  }
}

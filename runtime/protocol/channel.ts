import { FixrecError } from "../errors.js";
import { invariant } from "../invariant.js";
import type { KindOf } from "./call-frames.js";
import type { CallOptions } from "./caller.js";
import { Calls } from "./calls.js";
import type { ValueOf } from "./handlers.js";
import { encodeHello } from "./hello.js";
import { Inbox, type Outcome } from "./inbox.js";
import { Outbox } from "./outbox.js";
import type { ResponderSettings } from "./responder.js";
import type { Session } from "./session.js";
import type { SignalLike } from "./signal.js";
import { nextTask, markHandled } from "./tasks.js";
import type { Listener, Transport } from "./transports/transport.js";

/** A connection on which a version has been agreed. Iterate over it to receive. */
export interface Channel<Message> extends AsyncIterable<Message> {
  /** The version that both sides speak: the highest one that both offered. */
  readonly version: number;
  /**
   * Queues a message, and resolves when there is room for more. A bad value rejects, and the
   * channel stays usable.
   */
  send(message: Message): Promise<void>;
  /**
   * Sends what is left and ends this side. What the other side still sends can be read,
   * except over a WebSocket, which closes both ways at once. Once the other side has closed, and
   * this one has read all and has stopped sending, it closes by itself. Rejects if what is left
   * cannot be sent, or if closing makes no progress for `timeoutMs`.
   */
  close(): Promise<void>;
}

/** The channel that `connect` gives. Its `close` first waits for the calls that are under way. */
export interface ChannelWithCalls<
  Message,
  Request = never,
  Reply = never,
> extends Channel<Message> {
  /**
   * Calls the other side's handler, and resolves with its reply. Rejects with the code `remote` if
   * the other side gives none, and with `closed` if the channel ends first.
   */
  call<Kind extends KindOf<Request>>(
    kind: Kind,
    ...rest: [ValueOf<Request, Kind>] extends [undefined]
      ? [value?: undefined, options?: CallOptions]
      : [value: ValueOf<Request, Kind>, options?: CallOptions]
  ): Promise<ValueOf<Reply, Kind, void>>;
  /** Whether the agreed version has this call or message. */
  supports(kind: KindOf<Message | Request>): boolean;
}

interface ChannelSettings extends ResponderSettings {
  readonly timeoutMs: number;
  readonly signal: SignalLike | undefined;
}

/** After a failure our hello still has to reach the other side, so that it can say why too. */
const FAILURE_LINGER_MS = 500;
const MAX_TIMER_MS = 2 ** 31 - 1;
const READY = /* @__PURE__ */ Promise.resolve();

/**
 * Joins a session to a transport, through an inbox and an outbox, which it shares with its calls.
 *
 * These always hold:
 * - The hello is the first thing written, and `connect` hands the channel out only once a version
 *   is agreed.
 * - `#output` only moves forward: open, ending, ended. `send` refuses once `#closing` is set.
 * - The output stays open until no call waits and no handler runs.
 * - A reader gets every message that came before an end or a failure, and only then hears of that.
 * - There is one timer at most: for the hello, for closing, or for lingering after a failure.
 * - The transport is destroyed once, by `#release`, which leaves no timer or abort listener behind.
 */
export class OpenChannel<Message> implements Channel<Message> {
  readonly #session: Session<Message>;
  readonly #settings: ChannelSettings;
  readonly #transport: Transport;
  readonly #inbox: Inbox<Message>;
  readonly #outbox: Outbox;
  readonly #calls: Calls;
  readonly #waiters: (() => void)[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #closing: Promise<void> | undefined;
  #finishingCalls: Promise<void> | undefined;
  #isPaused = false;
  /** False once our own pause has held up the other side's end for `timeoutMs`. */
  #mayPause = true;
  #isFailing = false;
  /** Whether a message has been queued, after which a failed write may have lost something. */
  #hasMessagesOut = false;
  #output: "open" | "ending" | "ended" = "open";
  #isReleased = false;
  /** A loop over the messages is under way or has only just ended, so replies may yet come. */
  #isReading = false;

  constructor(
    session: Session<Message>,
    attach: (listener: Listener) => Transport,
    settings: ChannelSettings,
  ) {
    this.#session = session;
    this.#settings = settings;
    this.#inbox = new Inbox(session, (frame) => this.#calls.take(frame));
    this.#transport = attach({
      data: (chunk) => {
        const canPause = this.#canPause && this.#transport.setPaused;
        this.#inbox.add(chunk, canPause ? Infinity : settings.maxBufferedBytes);
        this.#onInboxChange();
      },
      progress: () => this.#watchClosing(),
      outputClosed: (error) => this.#calls.endOutput(error),
      end: () => this.#finishInput("ended"),
      fail: (error) => this.#finishInput({ error }),
    });
    this.#outbox = new Outbox(
      this.#transport,
      () => this.#watchClosing(),
      (error) => this.#calls.failOutput(error),
    );
    this.#calls = new Calls(session, this.#outbox, settings, () => this.#updatePause());
    this.#outbox.write(encodeHello(session.hello));
  }

  get version(): number {
    return this.#session.version!;
  }

  /**
   * Waits for the other side's hello. Rejects if that is late or wrong, or if the signal aborts.
   */
  async handshake(): Promise<void> {
    const { timeoutMs, signal } = this.#settings;
    this.#setTimer(timeoutMs, () =>
      this.#abort(
        new FixrecError("protocol", `the other side sent no hello within ${timeoutMs} ms`),
      ),
    );
    signal?.addEventListener("abort", this.#onAbort);
    if (signal?.aborted) this.#onAbort();
    while (this.#session.version === undefined) {
      const { outcome } = this.#inbox;
      if (typeof outcome === "object") throw outcome.error;
      await this.#nextInboxChange();
    }
    if (!this.#closing) clearTimeout(this.#timer);
    // A handler may use the channel, so none runs until the program has been given it.
    if (this.#session.hasCalls) void nextTask().then(() => this.#calls.start());
  }

  call(kind: string, value?: unknown, options?: CallOptions): Promise<unknown> {
    return this.#calls.call(kind, value, options);
  }

  supports(kind: string): boolean {
    return this.#session.supports(kind);
  }

  send(message: Message): Promise<void> {
    if (this.#closing) return markHandled(this.#rejectAsClosed());
    try {
      const room = this.#outbox.add(this.#session.frames(), message);
      this.#hasMessagesOut = true;
      return room ?? READY;
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  close(): Promise<void> {
    // A failure has been reported to the reader, and `finally` must not hide it with a second one.
    if (this.#inbox.failure) return READY;
    return (this.#closing ??= markHandled(this.#endOutput()));
  }

  [Symbol.asyncIterator](): AsyncIterator<Message, undefined> {
    return {
      next: () => this.#next(),
      // Leaving a loop keeps the channel open, so that another loop can go on.
      return: () => {
        this.#stopReading();
        return Promise.resolve({ done: true, value: undefined });
      },
    };
  }

  #next(): Promise<IteratorResult<Message, undefined>> {
    const inbox = this.#inbox;
    this.#isReading = true;
    if (inbox.hasMessage) {
      const value = inbox.take();
      if (this.#isPaused || inbox.outcome) this.#onInboxChange();
      return Promise.resolve({ done: false, value });
    }
    if (!inbox.outcome) return this.#nextInboxChange().then(() => this.#next());
    if (inbox.outcome !== "ended") return this.#rejectAsClosed();
    void this.#outbox.idle().then(() => this.#stopReading());
    return Promise.resolve({ done: true, value: undefined });
  }

  #stopReading(): void {
    this.#isReading = false;
    this.#onInboxChange();
  }

  #reasonForClosing(): unknown {
    return this.#inbox.failure?.error ?? new FixrecError("closed", "the channel is closed");
  }

  #rejectAsClosed(): Promise<never> {
    return Promise.reject(this.#reasonForClosing() as Error);
  }

  /** Resolves at the next call of `#onInboxChange`. */
  #nextInboxChange(): Promise<void> {
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  #finishInput(outcome: Outcome): void {
    this.#inbox.finish(outcome);
    this.#onInboxChange();
  }

  /** An answer may lie behind unread messages, so the input never pauses while a call waits. */
  get #canPause(): boolean {
    return this.#mayPause && !this.#calls.isWaiting;
  }

  #updatePause(): void {
    const shouldPause = this.#inbox.shouldPause && this.#canPause;
    if (this.#isPaused !== shouldPause && !this.#isReleased)
      this.#transport.setPaused?.((this.#isPaused = shouldPause));
  }

  /** Wakes readers after a change to the inbox, and pauses or closes the connection to match it. */
  #onInboxChange(): void {
    const inbox = this.#inbox;
    for (const wake of this.#waiters.splice(0)) wake();
    if (this.#isReleased) return;
    this.#updatePause();
    if (inbox.ending === "ended") this.#calls.endInput();
    if (inbox.failure) {
      if (this.#isFailing) return;
      this.#isFailing = true;
      this.#calls.fail(inbox.failure.error);
      this.#closing ??= markHandled(this.#endOutput());
      this.#setTimer(FAILURE_LINGER_MS, () => this.#release());
    } else if (inbox.outcome && !inbox.hasMessage) {
      void nextTask().then(() => {
        if (this.#isReading) return;
        // Until its handlers have ended, this side has not stopped sending.
        if (this.#calls.isBusy) void this.#finishCalls().then(() => void this.close());
        else void this.close();
      });
    }
    // Input is no progress while our own bytes are stuck, or a talker that never reads could stay.
    if (this.#output === "ended" || this.#outbox.isEmpty) this.#watchClosing();
  }

  /** Waits for the calls that are under way, and cuts the connection off after `timeoutMs`. */
  #finishCalls(): Promise<void> {
    if (this.#finishingCalls) return this.#finishingCalls;
    const { timeoutMs } = this.#settings;
    const reason = `calls were still under way after ${timeoutMs} ms of closing`;
    this.#setTimer(timeoutMs, () => this.#abort(new FixrecError("closed", reason)));
    return (this.#finishingCalls = this.#calls.idle());
  }

  async #endOutput(): Promise<void> {
    this.#calls.refuse();
    if (this.#calls.isBusy) await this.#finishCalls();
    this.#calls.endOutput();
    invariant(this.#output === "open", "a channel ends its output once");
    this.#output = "ending";
    this.#watchClosing();
    try {
      await this.#outbox.end();
    } catch (error) {
      // A side that has said everything and left may have missed our hello, which loses nothing.
      const isHarmless =
        !this.#hasMessagesOut && this.#inbox.ending === "ended" && !this.#isReleased;
      if (!isHarmless) throw error;
    } finally {
      this.#output = "ended";
      this.#watchClosing();
    }
  }

  /** Releases the connection once both sides have ended, and until then allows `timeoutMs` more. */
  #watchClosing(): void {
    if (this.#output === "open" || this.#isReleased) return;
    const hasEnded = this.#output === "ended";
    if (hasEnded && this.#inbox.ending) return this.#release();
    // A failure has a timer of its own.
    if (this.#isFailing) return;
    this.#setTimer(this.#settings.timeoutMs, () => this.#onClosingTimeout());
    // The timer keeps the process alive only while the promise of `close` depends on it.
    if (hasEnded) (this.#timer as { unref?(): void } | undefined)?.unref?.();
  }

  #onClosingTimeout(): void {
    const hasSentAll = this.#output === "ended" || this.#outbox.isEmpty;
    if (hasSentAll && this.#isPaused && !this.#inbox.ending) {
      // The other side may have ended long ago, behind messages that we have not taken in.
      this.#mayPause = false;
      return this.#onInboxChange();
    }
    const fault = hasSentAll ? "did not end" : "did not read what was left";
    const reason = `the other side ${fault} within ${this.#settings.timeoutMs} ms of close()`;
    this.#abort(new FixrecError("closed", reason));
  }

  #setTimer(delayMs: number, callback: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = delayMs <= MAX_TIMER_MS ? setTimeout(callback, delayMs) : undefined;
  }

  readonly #onAbort = (): void => this.#abort(this.#settings.signal!.reason);

  #abort(error: unknown): void {
    this.#inbox.finish({ error });
    this.#release(error);
    this.#onInboxChange();
  }

  /** Destroys the transport, and fails the writes that still wait with `error`. */
  #release(error = this.#reasonForClosing()): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    this.#closing ??= READY;
    clearTimeout(this.#timer);
    this.#settings.signal?.removeEventListener("abort", this.#onAbort);
    this.#transport.destroy();
    this.#outbox.cutOff(error);
    if (this.#calls.isBusy || this.#inbox.failure) this.#calls.fail(error);
    this.#calls.refuse();
  }
}

import { FixrecError } from "../errors.js";
import { encodeHello } from "./hello.js";
import { Inbox, type Outcome } from "./inbox.js";
import { Outbox } from "./outbox.js";
import type { Session } from "./session.js";
import { ignore, type Listener, type Transport } from "./transports/transport.js";

/** A connection on which a version has been agreed. Iterate over it to receive. */
export interface Channel<Message> extends AsyncIterable<Message> {
  readonly version: number;
  /** Resolves when there is room for more. A bad value rejects, and the channel stays usable. */
  send(message: Message): Promise<void>;
  /** Sends what is left and ends this side. What the other side still sends can be read. */
  close(): Promise<void>;
}

export interface SignalLike {
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface ChannelSettings {
  readonly timeoutMs: number;
  readonly maxBufferedBytes: number;
  readonly signal: SignalLike | undefined;
}

/** After a failure our hello still has to reach the other side, so that it can say why too. */
const FAILURE_LINGER_MS = 500;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const READY = /* @__PURE__ */ Promise.resolve();

/** A rejection that does not end the process if nobody is waiting for it. */
function quietly<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}

export class OpenChannel<Message> implements Channel<Message> {
  readonly #session: Session<Message>;
  readonly #settings: ChannelSettings;
  readonly #transport: Transport;
  readonly #inbox: Inbox<Message>;
  readonly #outbox: Outbox;
  readonly #waiters: (() => void)[] = [];
  /** Ends each wait for the transport, should the connection be cut off. */
  readonly #cutOff = new Set<(error: unknown) => void>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #closing: Promise<void> | undefined;
  #isPaused = false;
  #isFailing = false;
  #hasEndedOutput = false;
  #isReleased = false;
  /** The reader has a message in hand, and may yet reply to it. */
  #isHandling = false;

  constructor(
    session: Session<Message>,
    attach: (listener: Listener) => Transport,
    settings: ChannelSettings,
  ) {
    this.#session = session;
    this.#settings = settings;
    this.#inbox = new Inbox(session, settings.maxBufferedBytes);
    this.#transport = attach({
      data: (chunk) => {
        this.#inbox.add(chunk);
        this.#react();
      },
      end: () => this.#finish("ended"),
      fail: (error) => this.#finish({ error }),
    });
    this.#outbox = new Outbox(this.#transport);
    this.#outbox.write(encodeHello(session.hello));
  }

  get version(): number {
    return this.#session.version!;
  }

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
      await this.#change();
    }
    if (!this.#closing) clearTimeout(this.#timer);
  }

  send(message: Message): Promise<void> {
    if (this.#closing) return quietly(this.#refuse());
    try {
      const wait = this.#outbox.add(this.#session.frames(), message);
      return wait ? this.#unlessCutOff(wait) : READY;
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  close(): Promise<void> {
    // A failure has been reported to the reader, and `finally` must not hide it with a second one.
    if (this.#failure()) return READY;
    return (this.#closing ??= quietly(this.#endOutput()));
  }

  [Symbol.asyncIterator](): AsyncIterator<Message, undefined> {
    return {
      next: () => this.#next(),
      // Leaving a loop keeps the channel open, so that another loop can go on.
      return: () => {
        this.#isHandling = false;
        this.#react();
        return Promise.resolve({ done: true, value: undefined });
      },
    };
  }

  #next(): Promise<IteratorResult<Message, undefined>> {
    const inbox = this.#inbox;
    this.#isHandling = inbox.hasMessage;
    if (this.#isHandling) {
      const value = inbox.take();
      if (this.#isPaused || inbox.outcome) this.#react();
      return Promise.resolve({ done: false, value });
    }
    if (!inbox.outcome) return this.#change().then(() => this.#next());
    this.#react();
    return inbox.outcome === "ended"
      ? Promise.resolve({ done: true, value: undefined })
      : this.#refuse();
  }

  #failure(): { readonly error: unknown } | undefined {
    const { ending } = this.#inbox;
    return ending === "ended" ? undefined : ending;
  }

  #refuse(): Promise<never> {
    return Promise.reject(
      (this.#failure()?.error ?? new FixrecError("closed", "the channel is closed")) as Error,
    );
  }

  #change(): Promise<void> {
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  #finish(outcome: Outcome): void {
    this.#inbox.finish(outcome);
    this.#react();
  }

  /** Brings everything else into line with the inbox. */
  #react(): void {
    const inbox = this.#inbox;
    for (const wake of this.#waiters.splice(0)) wake();
    if (this.#isReleased) return;
    if (this.#isPaused !== inbox.shouldPause)
      this.#transport.setPaused((this.#isPaused = inbox.shouldPause));
    if (this.#failure()) {
      if (this.#isFailing) return;
      this.#isFailing = true;
      this.#closing ??= quietly(this.#endOutput());
      this.#setTimer(FAILURE_LINGER_MS, () => this.#release());
    } else if (inbox.outcome && !inbox.hasMessage && !this.#isHandling) void this.close();
    if (this.#hasEndedOutput) this.#linger();
  }

  async #endOutput(): Promise<void> {
    try {
      await this.#unlessCutOff(this.#outbox.end());
    } finally {
      this.#hasEndedOutput = true;
      this.#linger();
    }
  }

  /** Once this side has ended, the other has `timeoutMs` from each sign of life to end too. */
  #linger(): void {
    if (this.#inbox.ending) return this.#release();
    const { timeoutMs } = this.#settings;
    const reason = `the other side did not end within ${timeoutMs} ms of close()`;
    this.#setTimer(timeoutMs, () => this.#abort(new FixrecError("closed", reason)));
    (this.#timer as { unref?(): void } | undefined)?.unref?.();
  }

  #unlessCutOff(wait: Promise<void>): Promise<void> {
    const guarded = new Promise<void>((resolve, reject) => {
      if (this.#isReleased) return resolve(this.#refuse());
      this.#cutOff.add(reject);
      void wait.then(resolve, reject).then(() => this.#cutOff.delete(reject));
    });
    return quietly(guarded);
  }

  #setTimer(delayMs: number, callback: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = delayMs <= LONGEST_TIMER_MS ? setTimeout(callback, delayMs) : undefined;
  }

  readonly #onAbort = (): void => this.#abort(this.#settings.signal!.reason);

  #abort(error: unknown): void {
    this.#inbox.finish({ error });
    this.#release(error);
    this.#react();
  }

  #release(error = this.#failure()?.error): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    this.#closing ??= READY;
    clearTimeout(this.#timer);
    this.#settings.signal?.removeEventListener("abort", this.#onAbort);
    this.#transport.destroy();
    for (const reject of this.#cutOff) reject(error);
  }
}

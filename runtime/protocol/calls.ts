// The calls of one channel in both directions, and what becomes of them as the channel ends.
import { FixrecError } from "../errors.js";
import type { AnyCallFrame } from "./call-frames.js";
import { Caller, type CallOptions } from "./caller.js";
import type { Outbox } from "./outbox.js";
import { Responder, type ResponderSettings } from "./responder.js";
import type { Session } from "./session.js";

/** After a failed write, answers that are on their way have this long to come in. */
const LAST_ANSWERS_MS = 500;

type CallSession = Pick<Session<unknown>, "calls" | "hello">;

/** Why no call can be made, and the failure behind that if there is one. */
interface Ending {
  readonly reason: string;
  readonly details?: { readonly cause: unknown };
}

function failedWith(cause: unknown): Ending {
  const detail = cause instanceof Error ? `: ${cause.message}` : "";
  return { reason: `the channel has failed${detail}`, details: { cause } };
}

function closedError(kind: string, { reason, details }: Ending): FixrecError {
  return new FixrecError("closed", `the call "${kind}" got no reply, since ${reason}`, details);
}

/**
 * Hands each frame to the caller or the responder, and tells both of each ending.
 *
 * These always hold:
 * - No call is sent once `#ending` is set.
 * - After `fail` nothing waits or runs, and no timer is left.
 */
export class Calls {
  readonly #session: CallSession;
  readonly #caller: Caller;
  readonly #responder: Responder;
  #ending: Ending | undefined;
  #hasFailed = false;
  #lastAnswersTimer: ReturnType<typeof setTimeout> | undefined;
  #onIdle: (() => void) | undefined;

  /** `onWaitingChange` is called whenever `isWaiting` has changed. */
  constructor(
    session: CallSession,
    outbox: Outbox,
    settings: ResponderSettings,
    onWaitingChange: () => void,
  ) {
    const checkIdle = (): void => {
      if (this.#onIdle && !this.isBusy) this.#onIdle();
    };
    this.#session = session;
    this.#responder = new Responder(outbox, settings, checkIdle);
    this.#caller = new Caller(outbox, () => {
      onWaitingChange();
      checkIdle();
    });
  }

  /** Whether one of this side's calls waits for its answer. */
  get isWaiting(): boolean {
    return this.#caller.isWaiting;
  }

  /** Whether a call waits or a handler runs. */
  get isBusy(): boolean {
    return this.#caller.isWaiting || this.#responder.isRunning;
  }

  /** Resolves when `isBusy` next turns false. Only one promise of this can be pending. */
  idle(): Promise<void> {
    return new Promise((resolve) => (this.#onIdle = resolve));
  }

  call(kind: string, value: unknown, options: CallOptions | undefined): Promise<unknown> {
    const frames = this.#session.calls;
    if (!frames) {
      const reason = `${this.#session.hello.name} has no calls`;
      return Promise.reject(new FixrecError("invalid-value", reason));
    }
    if (this.#ending) return Promise.reject(closedError(kind, this.#ending));
    return this.#caller.call(frames, kind, value, options);
  }

  /** Acts on a frame from the other side. What it throws fails the channel. */
  take(frame: AnyCallFrame): void {
    if (frame.call !== undefined) this.#responder.takeCall(this.#session.calls!, frame.call, frame);
    else if (frame.reply !== undefined) this.#caller.takeAnswer(frame.reply, frame);
    else this.#responder.takeCancel(frame.cancel!, frame);
  }

  /** Lets handlers run. Until then their calls are held. */
  start(): void {
    this.#responder.start();
  }

  /** Refuses new calls in both directions, and lets the others finish. */
  refuse(): void {
    this.#ending ??= { reason: "the channel is closed" };
    this.#responder.refuseCalls();
  }

  /** Says that no more input will come, so no waiting call can be answered. */
  endInput(): void {
    const ending = { reason: "the other side has ended" };
    this.#ending ??= ending;
    this.#rejectWaiting(ending);
  }

  /** Says that the output is over, so no handler can answer. */
  endOutput(cause?: unknown): void {
    this.#responder.stop(cause);
  }

  /** Says that a write has failed. The input may still hold answers, but may also never end. */
  failOutput(cause: unknown): void {
    if (this.#hasFailed) return;
    this.#ending = failedWith(cause);
    this.#responder.stop(cause);
    if (this.isWaiting)
      this.#lastAnswersTimer ??= setTimeout(() => this.fail(cause), LAST_ANSWERS_MS);
  }

  /** Says that the connection has failed or has been cut off. */
  fail(cause: unknown): void {
    if (this.#hasFailed) return;
    this.#hasFailed = true;
    this.#rejectWaiting((this.#ending = failedWith(cause)));
    this.#responder.stop(cause);
  }

  #rejectWaiting(ending: Ending): void {
    clearTimeout(this.#lastAnswersTimer);
    this.#caller.rejectAll((kind) => closedError(kind, ending));
  }
}

// The half of a channel that makes calls, and waits for their answers.
import { type CallFailure, FixrecError } from "../errors.js";
import { refuseOtherOptions } from "../misspelling.js";
import { type AnyCallFrame, type CallFrames, MAX_CALL_ID } from "./call-frames.js";
import type { Outbox } from "./outbox.js";
import { checkIsSignal, type SignalLike } from "./signal.js";

/** The options of one call. */
export interface CallOptions {
  /** An AbortSignal that gives the call up. The call then rejects with the signal's `reason`. */
  readonly signal?: SignalLike | undefined;
}

interface Waiting {
  readonly kind: string;
  readonly id: number;
  readonly signal: SignalLike | undefined;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** The calls that share a signal share a listener too, since Node.js warns of more than ten. */
interface Watch {
  readonly calls: Set<Waiting>;
  readonly listener: () => void;
}

const FAILURE_REASONS: Record<CallFailure, string> = {
  failed: "the other side's handler failed",
  unhandled: "the other side has no handler for it",
  busy: "the other side is busy or closing",
};

/**
 * Sends calls, and settles each one's promise once.
 *
 * These always hold:
 * - An id that has been sent and not answered is in `#waiting` or in `#abandoned`, never in both.
 * - A signal has a listener just as long as a waiting call has that signal.
 */
export class Caller {
  readonly #outbox: Outbox;
  readonly #onChange: () => void;
  readonly #waiting = new Map<number, Waiting>();
  /** The kind of each call that was given up, until its answer comes. */
  readonly #abandoned = new Map<number, string>();
  readonly #watches = new Map<SignalLike, Watch>();
  readonly #largestId: number;
  #lastId = -1;

  /** `onChange` is called whenever `isWaiting` has changed. Ids start again after `largestId`. */
  constructor(outbox: Outbox, onChange: () => void, largestId = MAX_CALL_ID) {
    this.#largestId = largestId;
    this.#outbox = outbox;
    this.#onChange = onChange;
  }

  get isWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  /** Sends a call. For a bad value or an aborted signal it sends nothing, and rejects. */
  call(frames: CallFrames, kind: string, value: unknown, options?: CallOptions): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (options) refuseOtherOptions(options, "signal");
      const signal = options?.signal;
      checkIsSignal(signal);
      if (signal?.aborted) throw signal.reason as Error;
      const id = this.#takeId();
      void this.#outbox.add(frames, { kind, call: id, value });
      const call = { kind, id, signal, resolve, reject };
      this.#waiting.set(id, call);
      if (signal) this.#watch(frames, signal).calls.add(call);
      if (this.#waiting.size === 1) this.#onChange();
    });
  }

  /** Settles the call that a reply or a failure answers. Throws `protocol` if there is none. */
  takeAnswer(id: number, { kind, value, failure }: AnyCallFrame): void {
    const call = this.#waiting.get(id);
    const askedKind = call?.kind ?? this.#abandoned.get(id);
    if (askedKind !== kind) {
      const fault = askedKind ? `that call was "${askedKind}"` : "no call with that id is open";
      throw new FixrecError(
        "protocol",
        `the other side answered "${kind}" with the id ${id}, and ${fault}`,
      );
    }
    if (!call) return void this.#abandoned.delete(id);
    this.#stopWaiting(call);
    if (!failure) return call.resolve(value);
    const reason = `the call "${kind}" got no reply: ${FAILURE_REASONS[failure]}`;
    call.reject(new FixrecError("remote", reason, { failure }));
  }

  /** Rejects each waiting call. An answer that still comes is dropped. */
  rejectAll(errorFor: (kind: string) => unknown): void {
    for (const call of this.#waiting.values()) this.#abandon(call, errorFor(call.kind));
  }

  #takeId(): number {
    do this.#lastId = this.#lastId === this.#largestId ? 0 : this.#lastId + 1;
    while (this.#waiting.has(this.#lastId) || this.#abandoned.has(this.#lastId));
    return this.#lastId;
  }

  #watch(frames: CallFrames, signal: SignalLike): Watch {
    const known = this.#watches.get(signal);
    if (known) return known;
    const calls = new Set<Waiting>();
    const listener = (): void => {
      for (const call of calls) {
        void this.#outbox.add(frames, { kind: call.kind, cancel: call.id });
        this.#abandon(call, signal.reason);
      }
    };
    signal.addEventListener("abort", listener);
    const watch = { calls, listener };
    this.#watches.set(signal, watch);
    return watch;
  }

  #abandon(call: Waiting, error: unknown): void {
    this.#abandoned.set(call.id, call.kind);
    this.#stopWaiting(call);
    call.reject(error);
  }

  #stopWaiting(call: Waiting): void {
    const { id, signal } = call;
    this.#waiting.delete(id);
    if (signal) {
      const { calls, listener } = this.#watches.get(signal)!;
      calls.delete(call);
      if (calls.size === 0) {
        signal.removeEventListener("abort", listener);
        this.#watches.delete(signal);
      }
    }
    if (this.#waiting.size === 0) this.#onChange();
  }
}

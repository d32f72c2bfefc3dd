// The half of a channel that runs handlers, and sends their answers.
import { type CallFailure, FixrecError } from "../errors.js";
import { CALL_HEAD_BYTES } from "../layout/calls.js";
import type { AnyCallFrame, CallFrames } from "./call-frames.js";
import { type Handler, LazyContext } from "./handlers.js";
import type { Outbox } from "./outbox.js";

export interface ResponderSettings {
  readonly handlers: ReadonlyMap<string, Handler>;
  readonly onError: ((error: unknown) => unknown) | undefined;
  readonly maxCalls: number;
  readonly maxBufferedBytes: number;
}

interface Running {
  readonly frames: CallFrames;
  readonly kind: string;
  readonly id: number;
  readonly context: LazyContext;
}

/** Counts the frames of one sort that the transport has not taken yet. */
class UnsentFrames {
  readonly #outbox: Outbox;
  /** Where each frame ends in the output. Those before `#first` have been taken. */
  readonly #ends: number[] = [];
  #first = 0;

  constructor(outbox: Outbox) {
    this.#outbox = outbox;
  }

  /** Counts the frame that was last added to the outbox. */
  addLatest(): void {
    this.#ends.push(this.#outbox.addedBytes);
  }

  count(): number {
    const ends = this.#ends;
    while (this.#first < ends.length && ends[this.#first]! <= this.#outbox.takenBytes)
      this.#first++;
    if (2 * this.#first > ends.length) {
      ends.splice(0, this.#first);
      this.#first = 0;
    }
    return ends.length - this.#first;
  }
}

/**
 * Gives each call one answer, for as long as the output can carry it.
 *
 * These always hold:
 * - The running handlers and their unsent answers are together at most `maxCalls`.
 * - Whatever a handler or `onError` throws ends here, and none of it is sent.
 * - After `stop`, no handler starts and nothing is added to the outbox.
 */
export class Responder {
  readonly #outbox: Outbox;
  readonly #settings: ResponderSettings;
  readonly #onIdle: () => void;
  readonly #running = new Set<Running>();
  /** If the other side uses an id twice, both calls are answered, and it can give up the later. */
  readonly #runningById = new Map<number, Running>();
  readonly #unsentAnswers: UnsentFrames;
  readonly #unsentRefusals: UnsentFrames;
  /** The handlers of the calls that came before `start`. */
  #held: (() => void)[] | undefined = [];
  #state: "open" | "refusing" | "stopped" = "open";

  /** `onIdle` is called whenever the last running handler has ended. */
  constructor(outbox: Outbox, settings: ResponderSettings, onIdle: () => void) {
    this.#outbox = outbox;
    this.#settings = settings;
    this.#onIdle = onIdle;
    this.#unsentAnswers = new UnsentFrames(outbox);
    this.#unsentRefusals = new UnsentFrames(outbox);
  }

  get isRunning(): boolean {
    return this.#running.size > 0;
  }

  /** Lets handlers run. */
  start(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const run of held) if (this.#state !== "stopped") run();
  }

  /** Answers further calls as busy, and lets the running handlers go on. */
  refuseCalls(): void {
    if (this.#state === "open") this.#state = "refusing";
  }

  /** Aborts the running handlers, and answers nothing from now on. */
  stop(reason?: unknown): void {
    this.#state = "stopped";
    const running = [...this.#running];
    this.#running.clear();
    this.#runningById.clear();
    for (const { context } of running) context.abort(reason);
    if (running.length > 0) this.#onIdle();
  }

  /** Runs or refuses a call. Throws `closed` if the other side leaves too many refusals unread. */
  takeCall(frames: CallFrames, id: number, { kind, value }: AnyCallFrame): void {
    if (this.#state === "stopped") return;
    const { handlers, maxCalls } = this.#settings;
    const handler = handlers.get(kind);
    if (!handler) return this.#refuse(frames, kind, id, "unhandled");
    if (this.#state === "refusing" || this.#running.size + this.#unsentAnswers.count() >= maxCalls)
      return this.#refuse(frames, kind, id, "busy");
    const call = { frames, kind, id, context: new LazyContext() };
    this.#running.add(call);
    this.#runningById.set(id, call);
    if (this.#held) this.#held.push(() => this.#run(call, handler, value));
    else this.#run(call, handler, value);
  }

  /** Aborts a call's handler, unless it has answered. Throws `protocol` for another call's number. */
  takeCancel(id: number, { kind }: AnyCallFrame): void {
    const call = this.#runningById.get(id);
    if (!call || call.kind === kind) return call?.context.abort();
    throw new FixrecError(
      "protocol",
      `the other side gave up "${kind}" with the id ${id}, and that call was "${call.kind}"`,
    );
  }

  #refuse(frames: CallFrames, kind: string, id: number, failure: CallFailure): void {
    const { maxBufferedBytes } = this.#settings;
    if (this.#unsentRefusals.count() * CALL_HEAD_BYTES > maxBufferedBytes)
      throw new FixrecError(
        "closed",
        `the other side goes on calling, and has left over ${maxBufferedBytes} bytes of failures unread, which is maxBufferedBytes`,
      );
    void this.#outbox.add(frames, { kind, reply: id, failure });
    this.#unsentRefusals.addLatest();
  }

  #run(call: Running, handler: Handler, value: unknown): void {
    try {
      const reply = handler(value, call.context);
      if (typeof (reply as Partial<PromiseLike<unknown>> | undefined)?.then !== "function")
        return this.#reply(call, reply);
      Promise.resolve(reply).then(
        (resolved) => this.#reply(call, resolved),
        (error: unknown) => this.#fail(call, error),
      );
    } catch (error) {
      this.#fail(call, error);
    }
  }

  #reply(call: Running, value: unknown): void {
    try {
      this.#answer(call, { kind: call.kind, reply: call.id, value });
    } catch (error) {
      this.#fail(call, error);
    }
  }

  #fail(call: Running, error: unknown): void {
    this.#answer(call, { kind: call.kind, reply: call.id, failure: "failed" });
    if (call.context.isAbortError(error)) return;
    const log = (what: string, thrown: unknown): void =>
      console.error(`fixrec: ${what} failed in the call "${call.kind}":`, thrown);
    const { onError } = this.#settings;
    if (!onError) return log("the handler", error);
    new Promise((resolve) => resolve(onError(error))).catch((thrown) => log("onError", thrown));
  }

  #answer(call: Running, frame: AnyCallFrame): void {
    if (this.#state === "stopped") return;
    void this.#outbox.add(call.frames, frame);
    this.#unsentAnswers.addLatest();
    this.#running.delete(call);
    if (this.#runningById.get(call.id) === call) this.#runningById.delete(call.id);
    if (this.#running.size === 0) this.#onIdle();
  }
}

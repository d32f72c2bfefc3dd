// What a program gives a channel to answer calls with, and what each of its handlers is given.
import { object } from "../buffer/checks.js";
import { badValue } from "../buffer/faults.js";
import { FixrecError } from "../errors.js";
import { isMisspelling } from "../misspelling.js";
import type { KindOf } from "./call-frames.js";
import type { PlatformSignal } from "./signal.js";

/** The value of one kind in a union of `{ kind, value }`, or `Missing` if that kind has none. */
export type ValueOf<Union, Kind, Missing = undefined> = Union extends { kind: Kind }
  ? Union extends { value: infer Value }
    ? Value
    : Missing
  : never;

/** The second argument of a handler. */
export interface CallContext {
  /** Aborts when the caller gives up, and when the connection fails or is released. */
  readonly signal: PlatformSignal;
}

/** A function for each call that this side answers, which gives the reply or a promise of it. */
export type Handlers<Request, Reply> = {
  readonly [Kind in KindOf<Request>]?:
    | ((
        value: ValueOf<Request, Kind>,
        context: CallContext,
      ) => ValueOf<Reply, Kind, unknown> | PromiseLike<ValueOf<Reply, Kind, unknown>>)
    | undefined;
};

export type Handler = (value: unknown, context: CallContext) => unknown;

/** Finds the handler of each kind that has one. `handlers` may be an instance of a class. */
export function handlersByKind(handlers: object, kinds: readonly string[]): Map<string, Handler> {
  object(handlers, "handlers");
  const found = new Map<string, Handler>();
  for (const kind of kinds) {
    const handler = (handlers as Record<string, unknown>)[kind];
    // Every object inherits a few names, such as `toString`, and a call may have one of them.
    const isBuiltIn =
      kind === "constructor" || kind === "__proto__"
        ? !Object.hasOwn(handlers, kind)
        : handler === ({} as Record<string, unknown>)[kind];
    if (handler === undefined || isBuiltIn) continue;
    if (typeof handler !== "function") badValue(handler, "a function", `handlers.${kind}`);
    found.set(kind, (handler as Handler).bind(handlers));
  }
  refuseMisspeltHandlers(handlers, kinds);
  return found;
}

/**
 * Throws `invalid-value` for a function that nearly has the name of a call without a handler. Any
 * other member may be a helper, or the handler of a call that only another version has.
 */
function refuseMisspeltHandlers(handlers: object, kinds: readonly string[]): void {
  const missing = kinds.filter((kind) => !(kind in handlers));
  if (missing.length === 0) return;
  for (const name of methodNamesOf(handlers)) {
    const meant = !kinds.includes(name) && missing.find((kind) => isMisspelling(name, kind));
    if (!meant) continue;
    throw new FixrecError(
      "invalid-value",
      `there is no such call; did you mean "${meant}"? To leave that call unhandled, set ${meant} to undefined`,
      { path: `handlers.${name}` },
    );
  }
}

/** Gives the names of an object's functions, with those of its classes. It runs no getter. */
function methodNamesOf(owner: object | null): string[] {
  if (owner === null || owner === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(owner))
    .filter(([name, { value }]) => typeof value === "function" && name !== "constructor")
    .map(([name]) => name);
  return [...own, ...methodNamesOf(Object.getPrototypeOf(owner) as object | null)];
}

/** A handler's context. Its signal is made when it is first read, since that costs more than a call. */
export class LazyContext implements CallContext {
  #controller: AbortController | undefined;
  #aborted: { readonly reason: unknown } | undefined;

  get signal(): PlatformSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      if (this.#aborted) this.#controller.abort(this.#aborted.reason);
    }
    return this.#controller.signal;
  }

  /** Without a reason, the signal has the platform's `AbortError`. */
  abort(reason?: unknown): void {
    this.#aborted ??= { reason };
    this.#controller?.abort(reason);
  }

  /** Whether an error only says that the handler stopped because its signal told it to. */
  isAbortError(error: unknown): boolean {
    const signal = this.#controller?.signal;
    if (!signal?.aborted) return false;
    return error === signal.reason || (error instanceof Error && error.cause === signal.reason);
  }
}

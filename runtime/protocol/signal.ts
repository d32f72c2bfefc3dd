import { badValue } from "../buffer/faults.js";

/** The parts of an AbortSignal that are used, since a program may have no types for it. */
export interface SignalLike {
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** The type `AbortSignal`, where the program has the types of Node.js or of the DOM. */
export type PlatformSignal = typeof globalThis extends { AbortSignal: { prototype: infer Signal } }
  ? Signal
  : SignalLike;

export function checkIsSignal(signal: SignalLike | undefined): void {
  if (signal && typeof signal.addEventListener !== "function")
    badValue(signal, "an AbortSignal", "signal");
}

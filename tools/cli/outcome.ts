// How a command ends.
import type { Diagnostic } from "../../compiler/internal/basics.js";

/** The call is wrong, whatever the files hold. */
export class UsageError extends Error {}

/** What a command has to print, and whether it failed. Commands print nothing themselves. */
export interface Outcome {
  /** For standard output. Chunks are asked for only as fast as its reader takes them. */
  readonly output?: string | AsyncIterable<string | Uint8Array>;
  readonly diagnostics?: readonly Diagnostic[];
  /** Lines for standard error. They are asked for after the output has been written. */
  readonly notes?: Iterable<string>;
  /** For a command that goes on: further things to do and report, whose failures do not end it. */
  readonly updates?: AsyncIterable<() => Promise<Outcome>>;
  /** Makes the exit status 1. */
  readonly failed?: boolean;
}

import { FixrecError } from "../../errors.js";

/** What a transport tells the channel. The input is over at the first `end` or `fail`. */
export interface Listener {
  data(chunk: Uint8Array): void;
  /** Says that part of a long write has left, where the transport can tell. */
  progress(): void;
  /** Says that nothing more can be written, where the transport can tell without a write. */
  outputClosed(error: unknown): void;
  end(): void;
  fail(error: unknown): void;
}

/** A connection of any kind, as the channel uses it. */
export interface Transport {
  /** Resolves when the transport is ready for more. It may keep `bytes`. */
  write(bytes: Uint8Array<ArrayBuffer>): Promise<void>;
  /** Sends what is left, and tells the other side that no more will come. */
  end(): Promise<void>;
  /** Lets go of the connection at once. */
  destroy(): void;
  /** Absent where the input cannot be paused. */
  readonly setPaused: ((paused: boolean) => void) | undefined;
}

/** A connection of the right kind, in a state in which it cannot be used. */
export function unusable(reason: string): Error {
  return new FixrecError("invalid-value", reason, { path: "connection" });
}

export function closed(detail = ""): Error {
  return new FixrecError("closed", `the connection was closed${detail}`);
}

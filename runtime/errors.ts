/** The kind of a fault. Programs branch on this, since the words of a message can change. */
export type FixrecErrorCode =
  | "invalid-value"
  | "invalid-bytes"
  | "out-of-bounds"
  | "incompatible"
  | "corrupt"
  | "locked"
  | "read-only"
  | "closed"
  | "protocol"
  | "remote";

/** Why the other side gave a call no reply: its handler failed, it has none, or it is busy. */
export type CallFailure = "failed" | "unhandled" | "busy";

/** What an error may carry beside its code and reason. Each becomes a property of the error. */
export interface FixrecErrorDetails {
  readonly path?: string;
  readonly index?: number;
  readonly messages?: readonly unknown[];
  readonly failure?: CallFailure;
  readonly cause?: unknown;
}

/** Every error that the runtime and generated code throw themselves. */
export class FixrecError extends Error {
  /** The kind of the fault. */
  declare readonly code: FixrecErrorCode;
  /** The field at fault, such as `Order.lines[3].number`. The message starts with it. */
  declare readonly path?: string;
  /** The record at fault, in a file or among those of `serializeAll` or `deserializeAll`. */
  declare readonly index?: number;
  /** From `Peer.receive`: the good messages that came before the fault. */
  declare readonly messages?: readonly unknown[];
  /** With the code `remote`: why the other side gave no reply. */
  declare readonly failure?: CallFailure;

  constructor(code: FixrecErrorCode, reason: string, details: FixrecErrorDetails = {}) {
    super(details.path === undefined ? reason : `${details.path}: ${reason}`);
    Object.assign(this, details, { code, name: "FixrecError" });
  }
}

/** Goes by the name, since `fixrec`, `fixrec-runtime` and `--standalone` code each have the class. */
export function isFixrecError(error: unknown): error is FixrecError {
  return error instanceof Error && error.name === "FixrecError";
}

/** Returns an error's message without the path at its start. */
export function reasonOf(error: FixrecError): string {
  return error.path === undefined ? error.message : error.message.slice(error.path.length + 2);
}

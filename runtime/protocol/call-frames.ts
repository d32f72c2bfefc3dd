// The frames of calls, as docs/protocols.md specifies them.
import { integer } from "../buffer/checks.js";
import { badValue } from "../buffer/faults.js";
import { type CallFailure, FixrecError, isFixrecError, reasonOf } from "../errors.js";
import { CALL_HEAD_BYTES } from "../layout/calls.js";
import type { Frames, FrameWriter } from "./frames.js";

const STATE_AT = 2;
const ID_AT = 3;
export const MAX_CALL_ID = 0xffffffff;

const [CALL, REPLY, FIRST_FAILURE, CANCEL] = [0, 1, 2, 5];
/** The failures in the order of their states. */
const FAILURES: readonly CallFailure[] = ["failed", "unhandled", "busy"];

/** The names in a union of `{ kind, value }`. */
export type KindOf<Union> = Union extends { kind: infer Kind extends string } ? Kind : never;

interface Asking {
  /** The id that the caller chose for this call. */
  call: number;
}

interface Replying {
  /** The id of the call that this answers. */
  reply: number;
  /** A reply has no failure. */
  failure?: undefined;
}

interface Failing<Kind> {
  /** The call's name. */
  kind: Kind;
  /** The id of the call that this answers. */
  reply: number;
  /** Why the call gets no reply. */
  failure: CallFailure;
}

interface Cancelling<Kind> {
  /** The call's name. */
  kind: Kind;
  /** The id of the call that the caller gives up. */
  cancel: number;
}

/** What a `Peer` sends and receives for calls: a request, a reply, a failure or a cancellation. */
export type CallFrame<Request, Reply> =
  | (Request & Asking)
  | (Reply & Replying)
  | (Request extends { kind: infer Kind } ? Failing<Kind> | Cancelling<Kind> : never);

/** A call's frame of any protocol. It has one of `call`, `reply` and `cancel`. */
export interface AnyCallFrame {
  readonly kind: string;
  readonly call?: number;
  readonly reply?: number;
  readonly cancel?: number;
  readonly failure?: CallFailure;
  readonly value?: unknown;
}

/**
 * Reads and writes the frames of one connection's calls. It adds the state and the id to what the
 * frames of requests and of replies do, and keeps no record of which calls are open.
 */
export class CallFrames implements FrameWriter<AnyCallFrame> {
  readonly requests: Frames<AnyCallFrame>;
  readonly #replies: Frames<AnyCallFrame>;

  constructor(requests: Frames<AnyCallFrame>, replies: Frames<AnyCallFrame>) {
    this.requests = requests;
    this.#replies = replies;
  }

  /** As `Frames.sizeAt`, for a frame with a call's number. Throws `protocol` for an unknown state. */
  sizeAt(view: DataView, at: number, end: number): number {
    if (at + STATE_AT >= end) return STATE_AT + 1;
    const state = view.getUint8(at + STATE_AT);
    if (state <= CANCEL) return this.#valuesIn(state)?.sizeAt(view, at, end) ?? CALL_HEAD_BYTES;
    throw new FixrecError(
      "protocol",
      `a frame of the call "${this.requests.kindAt(view, at)}" has the state ${state}, and the states are 0 to ${CANCEL}`,
    );
  }

  /** Reads the whole frame at `at`, whose size `sizeAt` gave. */
  read(view: DataView, at: number, size: number): AnyCallFrame {
    const state = view.getUint8(at + STATE_AT);
    const id = view.getUint32(at + ID_AT, true);
    const values = this.#valuesIn(state);
    if (!values) {
      const kind = this.requests.kindAt(view, at);
      if (state === CANCEL) return { kind, cancel: id };
      return { kind, reply: id, failure: FAILURES[state - FIRST_FAILURE]! };
    }
    try {
      const { kind, value } = values.plainSizeOfNumber(view.getUint16(at, true))
        ? values.readPlain(view, at)
        : values.read(view, at, size);
      if (value === undefined) return state === CALL ? { kind, call: id } : { kind, reply: id };
      return state === CALL ? { kind, call: id, value } : { kind, reply: id, value };
    } catch (error) {
      throw inCall(error, this.requests.kindAt(view, at), state);
    }
  }

  plainSizeOfMessage(frame: AnyCallFrame): number {
    return this.#valuesIn(stateOf(frame))?.plainSizeOfMessage(frame) ?? CALL_HEAD_BYTES;
  }

  readonly writePlain = (view: DataView, at: number, frame: AnyCallFrame): void => {
    const state = stateOf(frame);
    const values = this.#valuesIn(state);
    try {
      if (values) values.writePlain(view, at, frame);
      else view.setUint16(at, this.requests.numberOf(frame), true);
    } catch (error) {
      throw inCall(error, frame.kind, state);
    }
    view.setUint8(at + STATE_AT, state);
    view.setUint32(at + ID_AT, idOf(frame), true);
  };

  encode<Result>(frame: AnyCallFrame, use: (bytes: Uint8Array) => Result): Result {
    const state = stateOf(frame);
    const id = idOf(frame);
    try {
      return this.#valuesIn(state)!.encode(frame, (bytes) => {
        bytes[STATE_AT] = state;
        for (let i = 0; i < 4; i++) bytes[ID_AT + i] = id >>> (8 * i);
        return use(bytes);
      });
    } catch (error) {
      throw inCall(error, frame.kind, state);
    }
  }

  /** Gives the frames whose value follows the head in this state, if one does. */
  #valuesIn(state: number): Frames<AnyCallFrame> | undefined {
    return state === CALL ? this.requests : state === REPLY ? this.#replies : undefined;
  }
}

/** Names the call in an error about its value, whose path, such as `Store.value.key`, does not. */
function inCall(error: unknown, kind: string, state: number): unknown {
  if (!isFixrecError(error) || !error.path?.includes(".")) return error;
  const place = state === CALL ? "the call" : "the reply to";
  return new FixrecError(error.code, `${reasonOf(error)} (in ${place} "${kind}")`, { ...error });
}

function stateOf({ kind, call, reply, cancel, failure }: AnyCallFrame): number {
  const idCount = +(call !== undefined) + +(reply !== undefined) + +(cancel !== undefined);
  if (idCount !== 1)
    throw new FixrecError(
      "invalid-value",
      `"${kind}" is a call, so its frame needs an id in exactly one of call, reply and cancel`,
    );
  if (failure === undefined)
    return call !== undefined ? CALL : reply !== undefined ? REPLY : CANCEL;
  if (reply === undefined) badValue(failure, "no failure, which only a reply has", "failure");
  if (!FAILURES.includes(failure)) badValue(failure, `one of ${FAILURES.join(", ")}`, "failure");
  return FIRST_FAILURE + FAILURES.indexOf(failure);
}

function idOf({ call, reply, cancel }: AnyCallFrame): number {
  if (call !== undefined) return integer(call, 0, MAX_CALL_ID, "call");
  if (reply !== undefined) return integer(reply, 0, MAX_CALL_ID, "reply");
  return integer(cancel, 0, MAX_CALL_ID, "cancel");
}

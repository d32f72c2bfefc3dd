import type { Tail } from "../buffer/tail.js";
import type { OlderReaders } from "../codec.js";
import type { Layout } from "../layout/layout.js";

/** What a `protocol` declaration generates. `Message` is its union of `{ kind, value }`. */
export interface Protocol<Message> {
  /** The protocol's name in the schema. Both sides have to have the same one. */
  readonly name: string;
  /** The schema's version, or 0 for a draft. */
  readonly version: number;
  /** 16 hex digits that change whenever the meaning of the frames does. */
  readonly fingerprint: string;
  /** The number and type of each message, as plain data that can be stored as JSON. */
  readonly layout: Layout;
  /** The layouts of the earlier versions that the lock file records, oldest first. */
  readonly history?: readonly Layout[];
  /** For the runtime: the generated readers of the messages of those layouts. */
  readonly $readers?: OlderReaders<Message>;
  /** For the runtime: reads one frame, whose bounds it has checked. */
  $read(this: void, view: DataView, at: number, tail?: Tail): Message;
  /** For the runtime: writes one frame, whose bounds it has checked. */
  $write(this: void, view: DataView, at: number, message: Message, tail?: Tail): void;
}

/**
 * What a `protocol` declaration with calls generates. `Request` and `Reply` are unions of
 * `{ kind, value }` too, with one member for each call.
 */
export interface ProtocolWithCalls<Message, Request, Reply> extends Protocol<Message> {
  /** For the runtime: as `$read` and `$write`, for the frames of calls, without their state and id. */
  readonly $calls: {
    readonly readRequest: Protocol<Request>["$read"];
    readonly writeRequest: Protocol<Request>["$write"];
    readonly readReply: Protocol<Reply>["$read"];
    readonly writeReply: Protocol<Reply>["$write"];
    readonly requestReaders?: OlderReaders<Request>;
    readonly replyReaders?: OlderReaders<Reply>;
  };
}

/** A protocol with or without calls. For one without, `Request` and `Reply` are `never`. */
export type AnyProtocol<Message, Request = unknown, Reply = unknown> = Protocol<Message> &
  Partial<Pick<ProtocolWithCalls<Message, Request, Reply>, "$calls">>;

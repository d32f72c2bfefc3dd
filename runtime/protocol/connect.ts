import { badValue } from "../buffer/faults.js";
import { requestsOf } from "../layout/calls.js";
import { rootOf } from "../layout/link.js";
import type { UnionShape } from "../layout/shape.js";
import { type ChannelWithCalls, OpenChannel } from "./channel.js";
import { type Handlers, handlersByKind } from "./handlers.js";
import type { AnyProtocol } from "./protocol.js";
import { checkIsAboveZero, type PeerOptions, Session } from "./session.js";
import { checkIsSignal, type SignalLike } from "./signal.js";
import {
  type DuplexLike,
  type NodeStreamPairLike,
  nodeStreamsTransport,
} from "./transports/node-streams.js";
import type { Listener, Transport } from "./transports/transport.js";
import { type WebSocketLike, webSocketTransport } from "./transports/web-socket.js";
import { type StreamPairLike, webStreamsTransport } from "./transports/web-streams.js";

/** The options of `connect`. */
export interface ConnectOptions<Request = never, Reply = never> extends PeerOptions {
  /** How long to wait for the hello, and for each step of closing: 10 s by default. */
  readonly timeoutMs?: number | undefined;
  /** An AbortSignal that cuts the connection off, also after the handshake. */
  readonly signal?: SignalLike | undefined;
  /**
   * The most unread messages to hold where the connection cannot pause, and the most unsent
   * failures of calls: 16 MiB of each by default.
   */
  readonly maxBufferedBytes?: number | undefined;
  /** The functions that answer the other side's calls, by the name of each call. */
  readonly handlers?: Handlers<Request, Reply> | undefined;
  /** Gets what a handler throws, and the error for a bad reply. By default the console does. */
  readonly onError?: ((error: unknown) => unknown) | undefined;
  /** The most calls to handle at once, until their replies are written: 1,024 by default. */
  readonly maxCalls?: number | undefined;
}

type Connection = DuplexLike | NodeStreamPairLike | StreamPairLike | WebSocketLike;

/**
 * Exchanges hellos over a connection, which it then owns: a Node Duplex, a WebSocket, or
 * `{ readable, writable }` of Node streams or of web streams.
 */
export async function connect<Message, Request = never, Reply = never>(
  protocol: AnyProtocol<Message, Request, Reply>,
  connection: Connection,
  options: ConnectOptions<Request, Reply> = {},
): Promise<ChannelWithCalls<Message, Request, Reply>> {
  const { timeoutMs = 10_000, maxBufferedBytes = 16 * 1024 * 1024, signal } = options;
  const { handlers = {}, onError, maxCalls = 1024 } = options;
  checkIsAboveZero(timeoutMs, "timeoutMs");
  checkIsAboveZero(maxBufferedBytes, "maxBufferedBytes");
  checkIsAboveZero(maxCalls, "maxCalls");
  checkIsSignal(signal);
  if (onError !== undefined && typeof onError !== "function")
    badValue(onError, "a function", "onError");
  const session = new Session(protocol, options);
  const calls = session.hasCalls ? requestsOf(rootOf(protocol.layout) as UnionShape).arms : [];
  const attach = (listener: Listener): Transport => transportFor(connection, listener);
  const channel = new OpenChannel(session, attach, {
    timeoutMs,
    maxBufferedBytes,
    signal,
    handlers: handlersByKind(
      handlers,
      calls.map(({ name }) => name),
    ),
    onError,
    maxCalls,
  });
  await channel.handshake();
  return channel as ChannelWithCalls<Message, Request, Reply>;
}

function transportFor(connection: Connection, listener: Listener): Transport {
  if (hasMethods<DuplexLike>(connection, "on", "write", "resume"))
    return nodeStreamsTransport({ readable: connection, writable: connection }, listener);
  if (hasMethods<WebSocketLike>(connection, "send", "addEventListener"))
    return webSocketTransport(connection, listener);
  const { readable, writable } = connection ?? {};
  if (hasMethods(readable, "getReader") && hasMethods(writable, "getWriter"))
    return webStreamsTransport(connection as StreamPairLike, listener);
  if (hasMethods(readable, "on", "resume") && hasMethods(writable, "on", "write"))
    return nodeStreamsTransport(connection as NodeStreamPairLike, listener);
  const expected =
    "a Node Duplex, a WebSocket, or { readable, writable } of web streams or of Node streams";
  return badValue(connection, expected, "connection");
}

function hasMethods<T>(value: unknown, ...names: string[]): value is T {
  return names.every((name) => typeof (value as Record<string, unknown>)?.[name] === "function");
}

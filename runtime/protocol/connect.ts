import { badValue } from "../buffer/faults.js";
import { type Channel, OpenChannel, type SignalLike } from "./channel.js";
import type { Protocol } from "./protocol.js";
import { checkIsAboveZero, type PeerOptions, Session } from "./session.js";
import {
  type DuplexLike,
  type NodeStreamPairLike,
  nodeStreamsTransport,
} from "./transports/node-streams.js";
import type { Listener, Transport } from "./transports/transport.js";
import { type WebSocketLike, webSocketTransport } from "./transports/web-socket.js";
import { type StreamPairLike, webStreamsTransport } from "./transports/web-streams.js";

/** The options of `connect`. */
export interface ConnectOptions extends PeerOptions {
  /** How long to wait for the hello, and for each step of closing: 10 s by default. */
  readonly timeoutMs?: number | undefined;
  /** An AbortSignal that cuts the connection off, also after the handshake. */
  readonly signal?: SignalLike | undefined;
  /** The most unread input to hold where the connection cannot pause: 16 MiB by default. */
  readonly maxBufferedBytes?: number | undefined;
}

type Connection = DuplexLike | NodeStreamPairLike | StreamPairLike | WebSocketLike;

/**
 * Exchanges hellos over a connection, which it then owns: a Node Duplex, a WebSocket, or
 * `{ readable, writable }` of Node streams or of web streams.
 */
export async function connect<Message>(
  protocol: Protocol<Message>,
  connection: Connection,
  options: ConnectOptions = {},
): Promise<Channel<Message>> {
  const { timeoutMs = 10_000, maxBufferedBytes = 16 * 1024 * 1024, signal } = options;
  checkIsAboveZero(timeoutMs, "timeoutMs");
  checkIsAboveZero(maxBufferedBytes, "maxBufferedBytes");
  if (signal && !hasMethods(signal, "addEventListener"))
    badValue(signal, "an AbortSignal", "signal");
  const attach = (listener: Listener): Transport => transportFor(connection, listener);
  const channel = new OpenChannel(new Session(protocol, options), attach, {
    timeoutMs,
    maxBufferedBytes,
    signal,
  });
  await channel.handshake();
  return channel;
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

import { badValue } from "../buffer/faults.js";
import { type Channel, OpenChannel, type SignalLike } from "./channel.js";
import type { Protocol } from "./protocol.js";
import { type PeerOptions, Session } from "./session.js";
import { type DuplexLike, duplexTransport } from "./transports/duplex.js";
import type { Listener, Transport } from "./transports/transport.js";
import { type WebSocketLike, webSocketTransport } from "./transports/web-socket.js";
import { type StreamPairLike, webStreamsTransport } from "./transports/web-streams.js";

export interface ConnectOptions extends PeerOptions {
  /** How long to wait for the hello, and after `close` for the other side's end: 10 s by default. */
  readonly timeoutMs?: number | undefined;
  /** Cuts the connection off, also after the handshake. */
  readonly signal?: SignalLike | undefined;
  /** The most unread input to hold where the connection cannot pause: 16 MiB by default. */
  readonly maxBufferedBytes?: number | undefined;
}

type Connection = DuplexLike | StreamPairLike | WebSocketLike;

/** Exchanges hellos over a Node Duplex, a pair of web streams or a WebSocket, which it then owns. */
export async function connect<Message>(
  protocol: Protocol<Message>,
  connection: Connection,
  options: ConnectOptions = {},
): Promise<Channel<Message>> {
  const { timeoutMs = 10_000, maxBufferedBytes = 16 * 1024 * 1024, signal } = options;
  for (const [name, value] of Object.entries({ timeoutMs, maxBufferedBytes })) {
    if (typeof value !== "number" || !(value > 0)) badValue(value, "a number above 0", name);
  }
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
    return duplexTransport(connection, listener);
  if (hasMethods<WebSocketLike>(connection, "send", "addEventListener"))
    return webSocketTransport(connection, listener);
  if (hasMethods(connection?.readable, "getReader") && hasMethods(connection.writable, "getWriter"))
    return webStreamsTransport(connection, listener);
  const expected = "a Node Duplex, { readable, writable } of web streams or a WebSocket";
  return badValue(connection, expected, "connection");
}

function hasMethods<T>(value: unknown, ...names: string[]): value is T {
  return names.every((name) => typeof (value as Record<string, unknown>)?.[name] === "function");
}

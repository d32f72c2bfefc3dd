import { closed, type Listener, type Transport, unusable } from "./transport.js";

/** The part of Node's Duplex that is used. It is spelled out, since this runs without Node too. */
export interface DuplexLike {
  readonly destroyed: boolean;
  readonly errored?: unknown;
  readonly readableEncoding?: string | null;
  readonly readableEnded: boolean;
  readonly writableFinished: boolean;
  allowHalfOpen: boolean;
  on(event: "data" | "end" | "close" | "error", listener: (argument: unknown) => void): unknown;
  write(bytes: Uint8Array, callback: (error?: Error | null) => void): unknown;
  end(callback: (error?: Error | null) => void): unknown;
  pause(): unknown;
  resume(): unknown;
  destroy(): unknown;
  setNoDelay?(noDelay: boolean): unknown;
}

export function duplexTransport(stream: DuplexLike, listener: Listener): Transport {
  if (stream.readableEncoding)
    throw unusable(`the stream gives ${stream.readableEncoding} text; do not set its encoding`);
  const waiting = new Set<(error: unknown) => void>();
  /** Not every stream calls back once it is destroyed. */
  const untilCallback = (
    start: (callback: (error?: Error | null) => void) => void,
  ): Promise<void> =>
    new Promise((resolve, reject) => {
      if (stream.destroyed) return reject(closed());
      waiting.add(reject);
      start((error) => {
        waiting.delete(reject);
        if (error) reject(error);
        else resolve();
      });
    });
  const fail = (error: unknown): void => {
    listener.fail(error);
    for (const reject of waiting) reject(error);
  };

  // Replies to the last messages still have to go out after the other side has ended.
  stream.allowHalfOpen = true;
  // The channel joins small messages itself, so Nagle's algorithm would only delay them.
  stream.setNoDelay?.(true);
  // This listener stays for good: an error without one would end the process.
  stream.on("error", fail);
  stream.on("close", () => fail(closed()));
  stream.on("end", () => listener.end());
  stream.on("data", (chunk) => listener.data(chunk as Uint8Array));
  stream.resume();
  if (stream.destroyed || stream.readableEnded)
    queueMicrotask(() => fail(stream.errored ?? closed()));
  return {
    write: (bytes) => untilCallback((callback) => stream.write(bytes, callback)),
    async end() {
      // Every write has been confirmed by now, so a stream that is gone has lost nothing.
      if (stream.writableFinished || stream.destroyed) return;
      await untilCallback((callback) => stream.end(callback));
    },
    destroy: () => void stream.destroy(),
    setPaused: (paused) => void (paused ? stream.pause() : stream.resume()),
  };
}

import { FixrecError } from "../../errors.js";
import type { Listener, Transport } from "./transport.js";

/** The part of Node's Duplex that is used. It is spelled out, since this runs without Node too. */
export interface DuplexLike {
  readonly destroyed: boolean;
  readonly readableEnded: boolean;
  readonly writableFinished: boolean;
  allowHalfOpen: boolean;
  on(event: "data" | "end" | "close" | "error", listener: (argument: never) => void): unknown;
  write(bytes: Uint8Array, callback: (error?: Error | null) => void): unknown;
  end(callback: (error?: Error | null) => void): unknown;
  pause(): unknown;
  resume(): unknown;
  destroy(): unknown;
  setNoDelay?(noDelay: boolean): unknown;
}

export function duplexTransport(stream: DuplexLike, listener: Listener): Transport {
  const closed = (): Error => new FixrecError("closed", "the connection was closed");
  const waiting = new Set<(error: Error) => void>();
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
  const fail = (error: Error): void => {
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
  stream.on("data", (chunk: Uint8Array) => listener.data(chunk));
  stream.resume();
  if (stream.destroyed || stream.readableEnded) queueMicrotask(() => fail(closed()));
  return {
    write: (bytes) => untilCallback((callback) => stream.write(bytes, callback)),
    end: async () =>
      stream.writableFinished ? undefined : untilCallback((callback) => stream.end(callback)),
    destroy: () => void stream.destroy(),
    setPaused: (paused) => void (paused ? stream.pause() : stream.resume()),
  };
}

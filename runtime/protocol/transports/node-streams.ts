// The parts of Node's streams that are used are spelled out, since this code runs without Node too.
import { ignore } from "../tasks.js";
import { closed, type Listener, type Transport, unusable } from "./transport.js";

type Callback = (error?: Error | null) => void;

interface StreamLike {
  readonly destroyed: boolean;
  readonly errored?: unknown;
  on(event: "data" | "end" | "close" | "error", listener: (argument: unknown) => void): unknown;
  destroy(): unknown;
}

interface ReadableLike extends StreamLike {
  readonly readableEncoding?: string | null;
  readonly readableEnded: boolean;
  read?(): unknown;
  pause(): unknown;
  resume(): unknown;
}

interface WritableLike extends StreamLike {
  readonly writableFinished: boolean;
  write(bytes: Uint8Array, callback: Callback): unknown;
  end(callback: Callback): unknown;
  setNoDelay?(noDelay: boolean): unknown;
}

/** A Node `Duplex`, such as a socket. */
export interface DuplexLike extends ReadableLike, WritableLike {
  allowHalfOpen: boolean;
}

/** Two Node streams, such as a child process's `stdout` and `stdin`. */
export interface NodeStreamPairLike {
  readonly readable: ReadableLike;
  readonly writable: WritableLike;
}

/** The codes with which a writable says that nothing reads from it any more. */
const READER_GONE_CODES: unknown[] = ["closed", "EPIPE", "ENOTCONN", "ERR_STREAM_DESTROYED"];

/**
 * Joins two Node streams, which may be one `Duplex`. Only the readable ends the input, since a
 * child's `stdin` closes when it exits, while its last messages are still in its `stdout`.
 */
export function nodeStreamsTransport(
  { readable, writable }: NodeStreamPairLike,
  listener: Listener,
): Transport {
  if (readable.readableEncoding)
    throw unusable(`the stream gives ${readable.readableEncoding} text; do not set its encoding`);
  const isDuplex = Object.is(readable, writable);
  // Replies to the last messages still have to go out after the other side has ended.
  if (isDuplex) (readable as DuplexLike).allowHalfOpen = true;
  // The channel joins small messages itself, so Nagle's algorithm would only delay them.
  writable.setNoDelay?.(true);
  const setPaused = startReading(readable, listener);
  const untilCallback = watchWritable(writable);
  onFailure(writable, (error) => listener.outputClosed(error));
  return {
    write: (bytes) => untilCallback((callback) => writable.write(bytes, callback)),
    async end() {
      // Every write has been confirmed by now, so a stream that is gone has lost nothing.
      if (writable.writableFinished || writable.destroyed) return;
      try {
        await untilCallback((callback) => writable.end(callback));
      } catch (error) {
        if (isDuplex || !READER_GONE_CODES.includes((error as { code?: unknown }).code))
          throw error;
      }
    },
    destroy() {
      readable.destroy();
      if (!isDuplex) writable.destroy();
    },
    setPaused,
  };
}

/** Calls `fail` at the stream's error and at its close. */
function onFailure(stream: StreamLike, fail: (error: unknown) => void): void {
  // This listener stays for good: an error without one would end the process.
  stream.on("error", fail);
  stream.on("close", () => fail(closed()));
}

/** Passes the stream's input to the listener, and gives the function that pauses it. */
function startReading(stream: ReadableLike, listener: Listener): (paused: boolean) => void {
  let isPaused = false;
  let onData = (chunk: unknown): void => {
    listener.data(chunk as Uint8Array);
    // Node.js resumes a child's output by itself when the child exits.
    if (isPaused) stream.pause();
  };
  function fail(error: unknown): void {
    // A failed stream stops flowing, but `read` still gives what it had received.
    onData = ignore;
    for (let chunk = stream.read?.(); chunk; chunk = stream.read?.())
      listener.data(chunk as Uint8Array);
    listener.fail(error);
  }
  onFailure(stream, fail);
  stream.on("end", () => listener.end());
  stream.on("data", (chunk) => onData(chunk));
  stream.resume();
  if (stream.destroyed || stream.readableEnded)
    queueMicrotask(() => fail(stream.errored ?? closed()));
  return (paused) => {
    isPaused = paused;
    if (paused) stream.pause();
    else stream.resume();
  };
}

/** Gives a function that awaits a callback, which not every stream calls once it is destroyed. */
function watchWritable(
  stream: WritableLike,
): (start: (callback: Callback) => void) => Promise<void> {
  const waiting = new Set<(error: unknown) => void>();
  onFailure(stream, (error) => waiting.forEach((reject) => reject(error)));
  return (start) =>
    new Promise((resolve, reject) => {
      if (stream.destroyed) throw (stream.errored ?? closed()) as Error;
      waiting.add(reject);
      start((error) => {
        waiting.delete(reject);
        if (error) reject(error);
        else resolve();
      });
    });
}

import { ignore } from "../tasks.js";
import { closed, type Listener, type Transport, unusable } from "./transport.js";

export interface StreamPairLike {
  readonly readable: {
    readonly locked?: boolean;
    getReader(): {
      read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
      cancel(reason?: unknown): Promise<void>;
    };
  };
  readonly writable: {
    readonly locked?: boolean;
    getWriter(): {
      readonly closed: Promise<unknown>;
      readonly desiredSize: number | null;
      write(bytes: Uint8Array<ArrayBuffer>): Promise<void>;
      close(): Promise<void>;
      abort(reason?: unknown): Promise<void>;
    };
  };
}

/** After a failed write, the input counts as over once it has been silent for this long. */
const LAST_INPUT_MS = 500;

export function webStreamsTransport(
  { readable, writable }: StreamPairLike,
  listener: Listener,
): Transport {
  if (readable.locked || writable.locked)
    throw unusable(`its ${readable.locked ? "readable" : "writable"} is locked; release it first`);
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let resumed: Promise<void> | undefined;
  let resume = ignore;
  let hasInputEnded = false;
  let isReading = true;
  let writeError: unknown;
  let silenceTimer: ReturnType<typeof setTimeout> | undefined;

  /**
   * After a failed write, fails the input once it falls silent. The readable may never hear of that
   * failure, but may still hold messages, so it is not failed at once.
   */
  function restartSilenceTimer(): void {
    clearTimeout(silenceTimer);
    if (writeError !== undefined && isReading && !resumed)
      silenceTimer = setTimeout(() => listener.fail(writeError), LAST_INPUT_MS);
  }

  async function pump(): Promise<void> {
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        listener.data(next.value!);
        restartSilenceTimer();
        await resumed;
      }
    } finally {
      isReading = false;
      clearTimeout(silenceTimer);
    }
    hasInputEnded = true;
    listener.end();
  }
  writer.closed.catch((error: unknown) => listener.outputClosed(error ?? closed()));
  // A stream may be aborted with no reason.
  pump().catch((error: unknown) => listener.fail(error ?? closed()));

  return {
    write: (bytes) =>
      writer.write(bytes).catch((cause: unknown) => {
        writeError = cause ?? closed();
        restartSilenceTimer();
        throw writeError;
      }),
    async end() {
      // A socket with no half-open state fails its writable when the other side ends in good order.
      if (hasInputEnded && writer.desiredSize === null) return;
      try {
        await writer.close();
      } catch (error) {
        // On a stream that has failed already, `close` gives a TypeError and `closed` the cause.
        const cause = await writer.closed.then(
          () => error,
          (reason: unknown) => reason,
        );
        throw (cause ?? closed()) as Error;
      }
    },
    destroy() {
      resume();
      reader.cancel(closed()).catch(ignore);
      writer.abort(closed()).catch(ignore);
    },
    setPaused(paused) {
      resume();
      resumed = paused ? new Promise((resolve) => (resume = resolve)) : undefined;
      restartSilenceTimer();
    },
  };
}

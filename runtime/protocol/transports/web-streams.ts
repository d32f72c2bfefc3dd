import { ignore, nextTask } from "../tasks.js";
import { closed, type Listener, type Transport } from "./transport.js";

export interface StreamPairLike {
  readonly readable: {
    getReader(): {
      read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
      cancel(reason?: unknown): Promise<void>;
    };
  };
  readonly writable: {
    getWriter(): {
      write(bytes: Uint8Array<ArrayBuffer>): Promise<void>;
      close(): Promise<void>;
      abort(reason?: unknown): Promise<void>;
    };
  };
}

export function webStreamsTransport(
  { readable, writable }: StreamPairLike,
  listener: Listener,
): Transport {
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let resumed: Promise<void> | undefined;
  let resume = ignore;

  async function pump(): Promise<void> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      listener.data(next.value!);
      await resumed;
    }
    listener.end();
  }
  pump().catch((error: unknown) => listener.fail(error));

  return {
    write: (bytes) =>
      writer.write(bytes).catch((cause: unknown) => {
        const error = cause ?? closed();
        // The readable may never hear of this. What it holds already is read first.
        void nextTask().then(() => listener.fail(error));
        throw error as Error;
      }),
    end: () => writer.close(),
    destroy() {
      resume();
      reader.cancel(closed()).catch(ignore);
      writer.abort(closed()).catch(ignore);
    },
    setPaused(paused) {
      resume();
      resumed = paused ? new Promise((resolve) => (resume = resolve)) : undefined;
    },
  };
}

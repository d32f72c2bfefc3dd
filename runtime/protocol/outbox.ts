// Gathers frames, so that messages which are sent together leave in one write.
import type { Frames } from "./frames.js";
import { ignore, type Transport } from "./transports/transport.js";

const BATCH_BYTES = 64 * 1024;

/** After all pending promise callbacks, so that a loop of `await send()` counts as together. */
function afterThisTask(callback: () => void): void {
  if (typeof setImmediate === "function") return void setImmediate(callback);
  // Browsers hold back timers, in a hidden tab by a second or more.
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener("message", () => {
    port1.close();
    callback();
  });
  port1.start();
  port2.postMessage(null);
}

export class Outbox {
  readonly #transport: Transport;
  #bytes = new Uint8Array(256);
  #view = new DataView(this.#bytes.buffer);
  #used = 0;
  #unsent = 0;
  #isScheduled = false;
  /** Settles when the transport has taken all that was flushed. Once it fails, it stays failed. */
  #written: Promise<void> = Promise.resolve();
  #hasFailed = false;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Throws for a bad value. Gives a promise if the sender should wait, or has to hear of a failure. */
  add<Message>(frames: Frames<Message>, message: Message): Promise<void> | undefined {
    if (this.#hasFailed) return this.#written;
    const end = this.#used + frames.sizeOfMessage(message);
    if (end > this.#bytes.length) this.#grow(end);
    frames.write(this.#view, this.#used, message);
    this.#used = end;
    if (end >= BATCH_BYTES) this.flush();
    else if (!this.#isScheduled) {
      this.#isScheduled = true;
      afterThisTask(() => {
        this.#isScheduled = false;
        this.flush();
      });
    }
    return this.#unsent >= BATCH_BYTES ? this.#written : undefined;
  }

  write(bytes: Uint8Array<ArrayBuffer>): void {
    this.#unsent += bytes.length;
    this.#written = this.#written.then(async () => {
      await this.#transport.write(bytes);
      this.#unsent -= bytes.length;
    });
    this.#written.catch(() => (this.#hasFailed = true));
  }

  flush(): void {
    if (this.#used > 0) this.write(this.#bytes.slice(0, this.#used));
    this.#used = 0;
  }

  /** Sends all that is left, and ends the transport's output. */
  end(): Promise<void> {
    this.flush();
    const ended = this.#written.then(() => this.#transport.end());
    ended.catch(ignore);
    return ended;
  }

  #grow(size: number): void {
    const larger = new Uint8Array(Math.max(size, Math.min(2 * size, BATCH_BYTES + 1024)));
    larger.set(this.#bytes);
    this.#bytes = larger;
    this.#view = new DataView(larger.buffer);
  }
}

import { FixrecError } from "../../errors.js";
import { closed, type Listener, type Transport } from "./transport.js";

/** A browser's WebSocket, or one from the package `ws`, which has the optional methods too. */
export interface WebSocketLike {
  readonly readyState: number;
  readonly bufferedAmount: number;
  binaryType: string;
  send(bytes: Uint8Array<ArrayBuffer>): void;
  close(code?: number): void;
  addEventListener(
    type: "open" | "message" | "close" | "error",
    listener: (event: unknown) => void,
  ): void;
  readonly isPaused?: boolean;
  pause?(): void;
  resume?(): void;
  terminate?(): void;
}

const [CONNECTING, OPEN, CLOSING] = [0, 1, 2];
/** Normal, going away, and no code given (RFC 6455, section 7.4.1). */
const ORDERLY_CLOSE_CODES = [1000, 1001, 1005];
const MAX_UNSENT_BYTES = 1024 * 1024;
const MAX_POLL_MS = 50;
const CLOSING_GRACE_MS = 500;

export function webSocketTransport(socket: WebSocketLike, listener: Listener): Transport {
  const opened = new Promise<void>((resolve) => {
    if (socket.readyState !== CONNECTING) return resolve();
    for (const type of ["open", "close", "error"] as const)
      socket.addEventListener(type, () => resolve());
  });
  /** Waits until at most `bytes` are unsent. It polls, since a WebSocket has no event for that. */
  async function drainTo(bytes: number): Promise<void> {
    for (let delay = 1; socket.bufferedAmount > bytes; delay = Math.min(2 * delay, MAX_POLL_MS)) {
      if (socket.readyState !== OPEN) throw closed(" before all was sent");
      const before = socket.bufferedAmount;
      await new Promise((resolve) => setTimeout(resolve, delay));
      if (socket.bufferedAmount < before) listener.progress();
    }
  }

  /** `ws` throws if it is resumed after a `close` that came before it had opened. */
  function resumeIfPaused(): void {
    if (socket.isPaused) socket.resume?.();
  }

  socket.binaryType = "arraybuffer";
  socket.addEventListener("message", (event) => {
    const { data } = event as { data: ArrayBuffer | string };
    if (typeof data !== "string") listener.data(new Uint8Array(data));
    else listener.fail(new FixrecError("protocol", "expected bytes from the WebSocket, got text"));
  });
  let hasOpened = socket.readyState !== CONNECTING;
  socket.addEventListener("open", () => (hasOpened = true));
  socket.addEventListener("error", (event) => {
    // Only `ws` says why. A browser gives no error, and Node's own WebSocket an empty one.
    const { error } = event as { error?: Error };
    if (error?.message) listener.fail(error);
    else listener.fail(closed(hasOpened ? " by an error" : " before the WebSocket had opened"));
  });
  socket.addEventListener("close", (event) => {
    const { code, reason } = event as { code: number; reason: string };
    if (ORDERLY_CLOSE_CODES.includes(code)) listener.end();
    else listener.fail(closed(` with code ${code}${reason ? `: ${JSON.stringify(reason)}` : ""}`));
    listener.outputClosed(closed());
  });
  // A socket of `ws` may have been paused, so as not to miss the hello.
  resumeIfPaused();
  if (socket.readyState > OPEN) queueMicrotask(() => listener.fail(closed()));

  return {
    async write(bytes) {
      await opened;
      if (socket.readyState !== OPEN) throw closed();
      socket.send(bytes);
      await drainTo(MAX_UNSENT_BYTES);
    },
    async end() {
      await opened;
      if (socket.readyState !== OPEN) return;
      await drainTo(0);
      socket.close(1000);
    },
    destroy() {
      if (socket.readyState > CLOSING) return;
      // A browser can only close in good order. A code of our own says that this is not the end.
      if (!socket.terminate) return socket.close(4000);
      if (socket.readyState !== CLOSING) return socket.terminate();
      // A closing handshake tells the other side more, but `ws` would wait 30 s for its answer.
      resumeIfPaused();
      const timer = setTimeout(() => socket.terminate?.(), CLOSING_GRACE_MS);
      socket.addEventListener("close", () => clearTimeout(timer));
    },
    setPaused: socket.pause
      ? (paused) => (paused ? socket.pause?.() : socket.resume?.())
      : undefined,
  };
}

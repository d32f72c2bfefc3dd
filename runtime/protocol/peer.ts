import { writeCopy } from "../buffer/memory.js";
import { isPooled, pooledBytes } from "../buffer/pool.js";
import type { AnyCallFrame, CallFrame } from "./call-frames.js";
import type { FrameWriter } from "./frames.js";
import { encodeHello } from "./hello.js";
import type { AnyProtocol } from "./protocol.js";
import { type PeerOptions, Session } from "./session.js";

function pooledCopy(frame: Uint8Array): Uint8Array<ArrayBuffer> {
  const copy = pooledBytes(frame.length);
  copy.set(frame);
  return copy;
}

function frameOf<Message>(
  frames: FrameWriter<Message>,
  message: Message,
  size: number,
): Uint8Array<ArrayBuffer> {
  if (size === 0) return frames.encode(message, pooledCopy);
  const bytes = pooledBytes(size);
  if (isPooled(size)) writeCopy(frames.writePlain, bytes, 0, size, message);
  else frames.writePlain(new DataView(bytes.buffer), 0, message);
  return bytes;
}

/**
 * One side of a protocol. It does no I/O: you carry its bytes. It sends and receives the frames of
 * calls as it does messages, and leaves it to you to choose ids and to match answers to them.
 */
export class Peer<Message, Request = never, Reply = never> {
  readonly #session: Session<Message>;

  /** Throws `incompatible` if the options leave no version of the protocol to offer. */
  constructor(protocol: AnyProtocol<Message, Request, Reply>, options: PeerOptions = {}) {
    this.#session = new Session(protocol, options);
  }

  /** The agreed version, once the other side's hello is in. */
  get version(): number | undefined {
    return this.#session.version;
  }

  /** Gives the bytes to send first, without waiting for the other side. */
  hello(): Uint8Array<ArrayBuffer> {
    return encodeHello(this.#session.hello);
  }

  /**
   * The messages that `chunk` completes. It may be cut anywhere, and reused afterwards.
   * After an error the peer stays failed, and the error's `messages` are the good ones before it.
   */
  receive(chunk: Uint8Array): (Message | CallFrame<Request, Reply>)[] {
    return this.#session.receive(chunk);
  }

  /**
   * Gives the message's frame, or throws `protocol` before the other side's hello is in. As with
   * `pooledBytes`, the frame's `buffer` holds other bytes too.
   */
  send(message: Message | CallFrame<Request, Reply>): Uint8Array<ArrayBuffer> {
    const frames = this.#session.frames();
    const size = frames.plainSizeOfMessage(message as Message);
    const calls = size === 0 ? this.#session.calls : undefined;
    if (!calls?.requests.isKnownToday(message)) return frameOf(frames, message as Message, size);
    const frame = message as AnyCallFrame;
    return frameOf(calls, frame, calls.plainSizeOfMessage(frame));
  }

  /** Says that the input is over. Throws `protocol` if it stopped inside a frame or the hello. */
  end(): void {
    this.#session.end();
  }
}

// One side of a conversation, with no I/O. Peer and Channel are both built on it.
import { badValue } from "../buffer/faults.js";
import { bytesAt, cheapView, checkIsBytes, readCopy } from "../buffer/memory.js";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import { invariant } from "../invariant.js";
import type { Layout } from "../layout/layout.js";
import { layoutsOf } from "../version/at-version.js";
import { checkAllowLoss, type ConversionOptions } from "../version/options.js";
import { type AnyCallFrame, CallFrames } from "./call-frames.js";
import { type FramePlan, NUMBER_BYTES, protocolPlanOf } from "./frame-plan.js";
import { Frames } from "./frames.js";
import { agree, decodeHello, type Hello, helloSize, maxOffers } from "./hello.js";
import type { AnyProtocol } from "./protocol.js";

/** The options of a `Peer`, which `connect` takes too. */
export interface PeerOptions extends ConversionOptions {
  /** The oldest version to offer. By default every recorded one is offered. */
  readonly minVersion?: number | undefined;
  /** The newest version to offer. */
  readonly maxVersion?: number | undefined;
  /** The longest frame to send or receive: by default 16 MiB more than the largest fixed part. */
  readonly maxMessageBytes?: number | undefined;
}

/** What `sift` hands the input to, in the order in which it came. */
export interface Sieve {
  /** Takes whole frames of messages, for `decode`. The bytes are only lent. */
  messages(frames: Uint8Array): void;
  call(frame: AnyCallFrame): void;
}

const FIRST_PARTIAL_BYTES = 64;
/** Beyond this, the memory that a tail took is let go once its frame has been read. */
const LARGEST_KEPT_PARTIAL_BYTES = 256 * 1024;

export function checkIsAboveZero(value: unknown, option: string): void {
  if (typeof value !== "number" || !(value > 0)) badValue(value, "a number above 0", option);
}

function checkIsProtocol(protocol: { readonly layout?: Layout } | undefined): void {
  const layout = protocol?.layout;
  if (layout?.types[layout.name]?.kind !== "protocol")
    badValue(layout?.name ?? protocol, "a generated protocol", "protocol");
}

/**
 * Turns the other side's bytes into a version and then into messages, however they are cut.
 *
 * These always hold:
 * - `#frames` is set once, by the other side's hello, to a version that this side offered.
 * - `#partial` holds the start of at most one hello or frame. It is a copy, so a caller may reuse
 *   its chunk.
 * - After a `FixrecError` in the input, every call throws that error again.
 */
export class Session<Message> {
  readonly hello: Hello;
  readonly #protocol: AnyProtocol<Message>;
  readonly #offered: Layout[];
  readonly #allowLoss: boolean;
  readonly #maxMessageBytes: number | undefined;
  #frames: Frames<Message> | undefined;
  #calls: CallFrames | undefined;
  #failure: FixrecError | undefined;
  /** The start of a hello or a frame whose rest is still to come. */
  #partial = new Uint8Array(FIRST_PARTIAL_BYTES);
  #partialView = new DataView(this.#partial.buffer);
  #partialBytes = 0;
  /** How many bytes `#readFrames` has to read, from wherever `readCopy` says that they start. */
  #unreadBytes = 0;

  constructor(protocol: AnyProtocol<Message>, options: PeerOptions) {
    const { minVersion = 0, maxVersion = Infinity, maxMessageBytes } = options;
    checkIsProtocol(protocol);
    for (const [option, value] of Object.entries({ minVersion, maxVersion })) {
      if (typeof value !== "number" || Number.isNaN(value)) badValue(value, "a number", option);
    }
    if (maxMessageBytes !== undefined) checkIsAboveZero(maxMessageBytes, "maxMessageBytes");
    this.#maxMessageBytes = maxMessageBytes;
    this.#allowLoss = checkAllowLoss(options);
    const { name } = protocol;
    const layouts = layoutsOf(protocol);
    this.#protocol = protocol;
    this.#offered = layouts
      .filter(({ version }) => version >= minVersion && version <= maxVersion)
      .slice(-maxOffers(name));
    this.hello = { name, offers: this.#offered };
    if (this.#offered.length > 0) return;
    const recorded = layouts.map(({ version }) => version).join(", ");
    throw new FixrecError(
      "incompatible",
      `${name} has no version from ${minVersion} to ${maxVersion} to offer; it has ${recorded}`,
    );
  }

  get version(): number | undefined {
    return this.#frames?.version;
  }

  /** Whether today's version has calls. */
  get hasCalls(): boolean {
    return this.#protocol.$calls !== undefined;
  }

  /** The frames of calls, once a version is agreed, if today's version has calls. */
  get calls(): CallFrames | undefined {
    return this.#calls;
  }

  /** Whether the agreed version has the message or call that today's names `kind`. */
  supports(kind: string): boolean {
    return Boolean(this.#frames?.hasKind(kind) || this.#calls?.requests.hasKind(kind));
  }

  /** Gives the frames of the agreed version. Throws before the hello, and after a failure. */
  frames(): Frames<Message> {
    if (this.#failure) throw this.#failure;
    if (this.#frames) return this.#frames;
    throw new FixrecError(
      "protocol",
      "cannot send before the other side's hello has been received",
    );
  }

  /** Gives the messages that the chunk completes, and the frames of calls among them. */
  receive(chunk: Uint8Array): Message[] {
    if (this.#failure) throw this.#failure;
    checkIsBytes(chunk, "chunk");
    const messages: Message[] = [];
    try {
      const start = this.#completePartial(chunk, this.#readPartial, messages);
      return start === chunk.length ? messages : this.#readChunk(chunk, start, messages);
    } catch (error) {
      throw this.#fail(error, messages);
    }
  }

  /** As `receive`, but reads only the frames of calls, and leaves those of messages as bytes. */
  sift(chunk: Uint8Array, sieve: Sieve): void {
    if (this.#failure) throw this.#failure;
    try {
      const start = this.#completePartial(chunk, this.#siftFrames, sieve);
      if (start === chunk.length) return;
      const view = new DataView(chunk.buffer, chunk.byteOffset + start, chunk.length - start);
      this.#siftFrames(view, view.byteLength, sieve);
    } catch (error) {
      throw this.#fail(error, []);
    }
  }

  /** Reads frames that `sift` has left as bytes, also if the input behind them has failed since. */
  decode(frames: Uint8Array): Message[] {
    const messages: Message[] = [];
    try {
      return this.#readChunk(frames, 0, messages);
    } catch (error) {
      throw this.#fail(error, messages);
    }
  }

  end(): void {
    if (this.#failure) throw this.#failure;
    if (this.#frames && this.#partialBytes === 0) return;
    const place = this.#frames
      ? "inside a frame"
      : this.#partialBytes > 0
        ? "inside the other side's hello"
        : "before the other side's hello";
    throw this.#fail(new FixrecError("protocol", `the input ended ${place}`), []);
  }

  /** Marks the session as failed, and gives the error to throw, with the messages before it. */
  #fail(error: unknown, messages: Message[]): unknown {
    if (!isFixrecError(error)) return error;
    this.#failure = new FixrecError(error.code, reasonOf(error), { ...error, messages: [] });
    return new FixrecError(error.code, reasonOf(error), { ...error, messages });
  }

  #readChunk(chunk: Uint8Array, start: number, messages: Message[]): Message[] {
    this.#unreadBytes = chunk.length - start;
    const view = cheapView(chunk, 0, chunk.length, "chunk");
    if (view) return this.#readFrames(view, start, messages);
    return readCopy(this.#readFrames, chunk, start, messages);
  }

  /** Gives the frames of calls, if the frame at `at` is one of them. */
  #callsAt(view: DataView, at: number): CallFrames | undefined {
    return this.#calls?.requests.hasNumber(view.getUint16(at, true)) ? this.#calls : undefined;
  }

  #sizeAt(view: DataView, at: number, end: number): number {
    return (this.#callsAt(view, at) ?? this.#frames!).sizeAt(view, at, end);
  }

  #read(view: DataView, at: number, size: number): Message {
    return (this.#callsAt(view, at) ?? this.#frames!).read(view, at, size) as Message;
  }

  /** Decodes a chunk's whole frames from `start` on, and keeps what is left over in `#partial`. */
  readonly #readFrames = (view: DataView, start: number, messages: Message[]): Message[] => {
    const frames = this.#frames!;
    const end = start + this.#unreadBytes;
    let at = start;
    while (at + NUMBER_BYTES <= end) {
      const plainSize = frames.plainSizeOfNumber(view.getUint16(at, true));
      const size = plainSize || this.#sizeAt(view, at, end);
      if (at + size > end) break;
      messages.push(plainSize ? frames.readPlain(view, at) : this.#read(view, at, size));
      at += size;
    }
    if (at < end) this.#addToPartial(bytesAt(view, at, end - at));
    return messages;
  };

  /** Hands on the whole frames before `end`, and keeps what is left over in `#partial`. */
  readonly #siftFrames = (view: DataView, end: number, sieve: Sieve): void => {
    const frames = this.#frames!;
    let at = 0;
    let messagesStart = 0;
    try {
      while (at + NUMBER_BYTES <= end) {
        const plainSize = frames.plainSizeOfNumber(view.getUint16(at, true));
        const size = plainSize || this.#sizeAt(view, at, end);
        if (at + size > end) break;
        const calls = plainSize ? undefined : this.#callsAt(view, at);
        if (calls) {
          if (messagesStart < at) sieve.messages(bytesAt(view, messagesStart, at - messagesStart));
          messagesStart = at + size;
          sieve.call(calls.read(view, at, size));
        }
        at += size;
      }
    } finally {
      if (messagesStart < at) sieve.messages(bytesAt(view, messagesStart, at - messagesStart));
    }
    if (at < end) this.#addToPartial(bytesAt(view, at, end - at));
  };

  /** Adds to the partial hello or frame, and gives a whole frame to `use`. Gives the bytes it took. */
  #completePartial<Target>(
    chunk: Uint8Array,
    use: (view: DataView, size: number, target: Target) => void,
    target: Target,
  ): number {
    if (this.#partialBytes === 0 && this.#frames) return 0;
    let taken = 0;
    for (let missing = this.#missingBytes(); missing > 0; missing = this.#missingBytes()) {
      if (taken === chunk.length) return taken;
      const part = chunk.subarray(taken, taken + missing);
      this.#addToPartial(part);
      taken += part.length;
    }
    const view = this.#partialView;
    const size = this.#partialBytes;
    this.#partialBytes = 0;
    if (!this.#frames) this.#agreeOnVersion(decodeHello(this.#partial.subarray(0, size)));
    else {
      const isLarge = this.#partial.length > LARGEST_KEPT_PARTIAL_BYTES;
      if (isLarge && !this.#frames.plainSizeOfNumber(view.getUint16(0, true)))
        this.#setPartial(new Uint8Array(FIRST_PARTIAL_BYTES));
      use(view, size, target);
    }
    return taken;
  }

  readonly #readPartial = (view: DataView, size: number, messages: Message[]): void => {
    const frames = this.#frames!;
    const isPlain = frames.plainSizeOfNumber(view.getUint16(0, true)) > 0;
    messages.push(isPlain ? frames.readPlain(view, 0) : this.#read(view, 0, size));
  };

  /** Gives how many more bytes the partial hello or frame needs, as far as its start tells. */
  #missingBytes(): number {
    const held = this.#partialBytes;
    if (!this.#frames) return helloSize(this.#partial.subarray(0, held)) - held;
    if (held < NUMBER_BYTES) return NUMBER_BYTES - held;
    const view = this.#partialView;
    const plainSize = this.#frames.plainSizeOfNumber(view.getUint16(0, true));
    return (plainSize || this.#sizeAt(view, 0, held)) - held;
  }

  /** Appends to `#partial`, which grows with the bytes that came and never with a claimed size. */
  #addToPartial(bytes: Uint8Array): void {
    const size = this.#partialBytes + bytes.length;
    if (size > this.#partial.length) {
      const larger = new Uint8Array(Math.max(size, 2 * this.#partial.length));
      larger.set(this.#partial);
      this.#setPartial(larger);
    }
    this.#partial.set(bytes, this.#partialBytes);
    this.#partialBytes = size;
  }

  #setPartial(bytes: Uint8Array<ArrayBuffer>): void {
    this.#partial = bytes;
    this.#partialView = new DataView(bytes.buffer);
  }

  #agreeOnVersion(theirs: Hello): void {
    const version = agree(this.hello, theirs);
    const layout = this.#offered.find((offer) => offer.version === version);
    invariant(layout !== undefined, "the agreed version is one that this side offered");
    const { messages, calls } = protocolPlanOf(this.#protocol, layout, this.#allowLoss);
    const framesOf = <T>(plan: FramePlan<unknown>): Frames<T> =>
      new Frames(plan as FramePlan<T>, layout, this.#maxMessageBytes);
    this.#frames = framesOf(messages);
    this.#calls = calls && new CallFrames(framesOf(calls.requests), framesOf(calls.replies));
  }
}

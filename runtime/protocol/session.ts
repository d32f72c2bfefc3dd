// One side of a conversation, with no I/O. Peer and Channel are both built on it.
import { badValue } from "../buffer/faults.js";
import { cheapView, checkIsBytes, readCopy } from "../buffer/memory.js";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import { invariant } from "../invariant.js";
import type { Layout } from "../layout/layout.js";
import { layoutsOf } from "../version/at-version.js";
import { checkAllowLoss, type ConversionOptions } from "../version/options.js";
import { NUMBER_BYTES } from "./frame-plan.js";
import { Frames } from "./frames.js";
import { agree, decodeHello, type Hello, helloSize, maxOffers } from "./hello.js";
import type { Protocol } from "./protocol.js";

/** The options of a `Peer`, which `connect` takes too. */
export interface PeerOptions extends ConversionOptions {
  /** The oldest version to offer. By default every recorded one is offered. */
  readonly minVersion?: number | undefined;
  /** The newest version to offer. */
  readonly maxVersion?: number | undefined;
  /** The longest frame to send or receive: by default 16 MiB more than the largest fixed part. */
  readonly maxMessageBytes?: number | undefined;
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
  readonly #protocol: Protocol<Message>;
  readonly #offered: Layout[];
  readonly #allowLoss: boolean;
  readonly #maxMessageBytes: number | undefined;
  #frames: Frames<Message> | undefined;
  #failure: FixrecError | undefined;
  /** The start of a hello or a frame whose rest is still to come. */
  #partial = new Uint8Array(FIRST_PARTIAL_BYTES);
  #partialView = new DataView(this.#partial.buffer);
  #partialBytes = 0;
  #chunkBytes = 0;

  constructor(protocol: Protocol<Message>, options: PeerOptions) {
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

  /** Gives the frames of the agreed version. Throws before the hello, and after a failure. */
  frames(): Frames<Message> {
    if (this.#failure) throw this.#failure;
    if (this.#frames) return this.#frames;
    throw new FixrecError(
      "protocol",
      "cannot send before the other side's hello has been received",
    );
  }

  receive(chunk: Uint8Array): Message[] {
    if (this.#failure) throw this.#failure;
    checkIsBytes(chunk, "chunk");
    const messages: Message[] = [];
    try {
      const start =
        this.#partialBytes > 0 || !this.#frames ? this.#completePartial(chunk, messages) : 0;
      if (start === chunk.length) return messages;
      const size = (this.#chunkBytes = chunk.length);
      const view = cheapView(chunk, 0, size, "chunk");
      if (view) this.#readFrames(view, start, messages);
      else readCopy(this.#readFrames, chunk, start, messages);
      return messages;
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

  /** Decodes a chunk's whole frames from `start` on, and keeps what is left over in `#partial`. */
  readonly #readFrames = (view: DataView, start: number, messages: Message[]): Message[] => {
    const frames = this.#frames!;
    const end = this.#chunkBytes;
    let at = start;
    while (at + NUMBER_BYTES <= end) {
      const plainSize = frames.plainSizeOfNumber(view.getUint16(at, true));
      const size = plainSize || frames.sizeAt(view, at, end);
      if (at + size > end) break;
      messages.push(plainSize ? frames.readPlain(view, at) : frames.read(view, at, size));
      at += size;
    }
    if (at < end) this.#addToPartial(new Uint8Array(view.buffer, view.byteOffset + at, end - at));
    return messages;
  };

  /** Adds to the partial hello or frame, and decodes it if it is whole. Gives the bytes it took. */
  #completePartial(chunk: Uint8Array, messages: Message[]): number {
    let taken = 0;
    for (let missing = this.#missingBytes(); missing > 0; missing = this.#missingBytes()) {
      if (taken === chunk.length) return taken;
      const part = chunk.subarray(taken, taken + missing);
      this.#addToPartial(part);
      taken += part.length;
    }
    if (this.#frames) messages.push(this.#readPartial(this.#frames));
    else this.#agreeOnVersion(decodeHello(this.#partial.subarray(0, this.#partialBytes)));
    this.#partialBytes = 0;
    return taken;
  }

  #readPartial(frames: Frames<Message>): Message {
    const view = this.#partialView;
    if (frames.plainSizeOfNumber(view.getUint16(0, true))) return frames.readPlain(view, 0);
    if (this.#partial.length > LARGEST_KEPT_PARTIAL_BYTES)
      this.#setPartial(new Uint8Array(FIRST_PARTIAL_BYTES));
    return frames.read(view, 0, this.#partialBytes);
  }

  /** Gives how many more bytes the partial hello or frame needs, as far as its start tells. */
  #missingBytes(): number {
    const held = this.#partialBytes;
    if (!this.#frames) return helloSize(this.#partial.subarray(0, held)) - held;
    if (held < NUMBER_BYTES) return NUMBER_BYTES - held;
    const view = this.#partialView;
    const plainSize = this.#frames.plainSizeOfNumber(view.getUint16(0, true));
    return (plainSize || this.#frames.sizeAt(view, 0, held)) - held;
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
    this.#frames = new Frames(this.#protocol, layout, this.#allowLoss, this.#maxMessageBytes);
  }
}

import { object } from "../buffer/checks.js";
import { badKind } from "../buffer/choices.js";
import { checkTailIsUsedUp, MAX_TAIL_BYTES, TAIL_SIZE_BYTES, TailCursor } from "../buffer/tail.js";
import { stage, unstage } from "../buffer/whole.js";
import { FixrecError } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { nameList } from "../layout/shape.js";
import type { FrameAccess, FrameForm, FramePlan } from "./frame-plan.js";

/** By default a frame may be this much longer than the largest fixed part. */
const DEFAULT_TAIL_ROOM_BYTES = 16 * 1024 * 1024;

const kindOf = (message: unknown): unknown => (message as { kind?: unknown } | undefined)?.kind;

/** What writes frames: those of messages, or those of calls. */
export type FrameWriter<Message> = Pick<
  Frames<Message>,
  "plainSizeOfMessage" | "writePlain" | "encode"
>;

/**
 * Reads and writes one connection's frames, converting from and to today's messages. A caller first
 * asks for a plain size, and takes the general methods where that is 0. Those alone throw for an
 * unknown message, or for a frame past the limit.
 */
export class Frames<Message> {
  readonly version: number;
  readonly readPlain: FrameAccess<Message>["read"];
  readonly writePlain: FrameAccess<Message>["write"];
  readonly #plan: FramePlan<Message>;
  readonly #plainSizesByNumber: Int32Array;
  readonly #plainSizesByKind: ReadonlyMap<unknown, number>;
  readonly #maxBytes: number;

  constructor(
    plan: FramePlan<Message>,
    layout: Layout,
    maxBytes = layout.size + DEFAULT_TAIL_ROOM_BYTES,
  ) {
    this.#plan = plan;
    this.version = layout.version;
    this.readPlain = plan.plain.read;
    this.writePlain = plan.plain.write;
    this.#maxBytes = maxBytes;
    // A plain frame past the limit takes the general route, so that the others need no check.
    const allFit = layout.size <= maxBytes;
    this.#plainSizesByNumber = allFit
      ? plan.plainSizesByNumber
      : plan.plainSizesByNumber.map((size) => (size <= maxBytes ? size : 0));
    this.#plainSizesByKind = allFit
      ? plan.plainSizesByKind
      : new Map([...plan.plainSizesByKind].filter(([, size]) => size <= maxBytes));
  }

  /** Whether the agreed version has this number. */
  hasNumber(number: number): boolean {
    return this.#plan.formsByNumber.has(number);
  }

  /** Whether the agreed version has what today's calls `kind`. */
  hasKind(kind: unknown): boolean {
    return this.#plan.formsByKind.has(kind);
  }

  /** Whether today's version has the message's kind. */
  isKnownToday(message: unknown): boolean {
    const kind = kindOf(message);
    return this.hasKind(kind) || this.#plan.today.arms.some(({ name }) => name === kind);
  }

  /** Gives today's name for the frame at `at`. */
  kindAt(view: DataView, at: number): string {
    return this.#formAt(view, at).kind;
  }

  /** Gives the message's number in the agreed version. Throws `invalid-value` if it has none. */
  numberOf(message: Message): number {
    return this.#formOf(message).number;
  }

  /** Gives the size of a frame with this message number, if `readPlain` reads it, and otherwise 0. */
  plainSizeOfNumber(number: number): number {
    return this.#plainSizesByNumber[number] ?? 0;
  }

  /** Gives the size of the message's frame, if `writePlain` writes it, and otherwise 0. */
  plainSizeOfMessage(message: Message): number {
    return this.#plainSizesByKind.get(kindOf(message)) ?? 0;
  }

  /**
   * Gives the size of the frame at `at`, as far as the bytes before `end` tell it. They hold at
   * least its number. Throws `protocol` for an unknown number, and for a frame that is too long.
   */
  sizeAt(view: DataView, at: number, end: number): number {
    const { fixedBytes, hasTail } = this.#formAt(view, at);
    const headBytes = fixedBytes + (hasTail ? TAIL_SIZE_BYTES : 0);
    const tailBytes = hasTail && at + headBytes <= end ? view.getUint32(at + fixedBytes, true) : 0;
    const size = headBytes + tailBytes;
    if (size <= this.#maxBytes && tailBytes <= MAX_TAIL_BYTES) return size;
    const limit =
      size > this.#maxBytes ? `maxMessageBytes is ${this.#maxBytes}` : "a tail has at most 256 MiB";
    throw new FixrecError(
      "protocol",
      `a frame of ${this.#plan.today.name} with message number ${view.getUint16(at, true)} claims ${size} bytes, and ${limit}`,
    );
  }

  /** Reads the whole frame at `at`, whose size `sizeAt` gave. */
  read(view: DataView, at: number, size: number): Message {
    const { general, today } = this.#plan;
    const { fixedBytes, hasTail } = this.#formAt(view, at);
    if (!hasTail) return general.read(view, at);
    const tail = new TailCursor(view, at + fixedBytes + TAIL_SIZE_BYTES, at + size);
    const message = general.read(view, at, tail);
    checkTailIsUsedUp(tail, `${today.name}.value`);
    return message;
  }

  /** Lends the message's frame to `use`, which copies what it keeps. Throws `invalid-value`. */
  encode<Result>(message: Message, use: (frame: Uint8Array) => Result): Result {
    const { general, noun, today } = this.#plan;
    const { fixedBytes, hasTail } = this.#formOf(message);
    const staged = stage(general.write, message, fixedBytes);
    try {
      const size = hasTail ? staged.tail.end : fixedBytes;
      if (size <= this.#maxBytes) return use(staged.bytes.subarray(0, size));
      throw new FixrecError(
        "invalid-value",
        `the ${noun} "${kindOf(message) as string}" takes ${size} bytes, and maxMessageBytes is ${this.#maxBytes}`,
        { path: today.name },
      );
    } finally {
      unstage(staged);
    }
  }

  #formOf(message: Message): FrameForm {
    return this.#plan.formsByKind.get(kindOf(message)) ?? this.#unknownKind(message);
  }

  #formAt(view: DataView, at: number): FrameForm {
    const number = view.getUint16(at, true);
    const form = this.#plan.formsByNumber.get(number);
    if (form) return form;
    throw new FixrecError(
      "protocol",
      `version ${this.version} of ${this.#plan.today.name} has no message number ${number}`,
    );
  }

  #unknownKind(message: Message): never {
    const { name: path, arms } = this.#plan.today;
    object(message, path);
    const arm =
      this.#plan.allArms.find(({ name }) => name === kindOf(message)) ??
      badKind(message, nameList(arms) || "none", path);
    const { noun } = this.#plan;
    const [otherNoun, method] = noun === "call" ? ["message", "send"] : ["call", "call"];
    throw new FixrecError(
      "invalid-value",
      arms.some(({ name }) => name === arm.name)
        ? `the agreed version, ${this.version}, has no ${noun} "${arm.name}"`
        : `"${arm.name}" is a ${otherNoun}, so use \`${method}\` for it`,
      { path },
    );
  }
}

import { object } from "../buffer/checks.js";
import { badKind } from "../buffer/choices.js";
import { FixrecError } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { armSize, nameList, type UnionShape } from "../layout/shape.js";
import { match } from "../version/match.js";
import { convertingReader, convertingWriter } from "../version/plan.js";
import type { Protocol } from "./protocol.js";

export const NUMBER_BYTES = 2;

const lossyFrames = /* @__PURE__ */ new WeakMap<Layout, Frames<unknown>>();
const losslessFrames = /* @__PURE__ */ new WeakMap<Layout, Frames<unknown>>();

/** Reads and writes the frames of one agreed version, converting from and to today's messages. */
export class Frames<Message> {
  readonly version: number;
  readonly read: Protocol<Message>["$read"];
  readonly write: Protocol<Message>["$write"];
  readonly #today: UnionShape;
  readonly #sizesByNumber: Int32Array;
  readonly #sizesByKind: Map<unknown, number>;

  private constructor(protocol: Protocol<Message>, layout: Layout, allowLoss: boolean) {
    const [stored, today] = [rootOf(layout), rootOf(protocol.layout)] as [UnionShape, UnionShape];
    const isSame = layout.fingerprint === protocol.fingerprint;
    this.version = layout.version;
    this.read = isSame
      ? protocol.$read
      : convertingReader(stored, today, protocol.$read, { allowLoss });
    this.write = isSame
      ? protocol.$write
      : convertingWriter(stored, today, protocol.$write, { allowLoss });
    this.#today = today;
    this.#sizesByNumber = new Int32Array(
      1 + stored.arms.reduce((most, arm) => Math.max(most, arm.number), 0),
    );
    for (const arm of stored.arms) this.#sizesByNumber[arm.number] = NUMBER_BYTES + armSize(arm);
    const { pairs } = match(stored.arms, today.arms);
    this.#sizesByKind = new Map(
      pairs.map(([arm, { name }]) => [name, NUMBER_BYTES + armSize(arm)]),
    );
  }

  /**
   * Gives the frames of a version. They are cached, so that connections share one conversion plan.
   */
  static of<Message>(
    protocol: Protocol<Message>,
    layout: Layout,
    allowLoss: boolean,
  ): Frames<Message> {
    const known = allowLoss ? lossyFrames : losslessFrames;
    const frames =
      (known.get(layout) as Frames<Message> | undefined) ?? new Frames(protocol, layout, allowLoss);
    known.set(layout, frames);
    return frames;
  }

  /**
   * Gives the size in bytes of a frame with this message number. Throws `protocol` if it has none.
   */
  sizeOfNumber(number: number): number {
    return this.#sizesByNumber[number] || this.#unknownNumber(number);
  }

  sizeOfMessage(message: Message): number {
    return (
      this.#sizesByKind.get((message as { kind?: unknown } | undefined)?.kind) ??
      this.#unknownKind(message)
    );
  }

  #unknownNumber(number: number): never {
    throw new FixrecError(
      "protocol",
      `version ${this.version} of ${this.#today.name} has no message number ${number}`,
    );
  }

  #unknownKind(message: Message): never {
    const { name: path, arms } = this.#today;
    object(message, path);
    const arm =
      arms.find(({ name }) => name === (message as { kind?: unknown }).kind) ??
      badKind(message, nameList(arms), path);
    throw new FixrecError(
      "invalid-value",
      `the agreed version, ${this.version}, has no message "${arm.name}"`,
      { path },
    );
  }
}

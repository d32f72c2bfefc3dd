// Bare records with tails. Each says how long it is, so they can be found only in their order.
import { viewOn } from "../../runtime/internal/files.js";
import { type Layout, MAX_TAIL_BYTES, TAIL_SIZE_BYTES } from "../../runtime/internal/values.js";
import { counted } from "../report/wording.js";
import { InputError } from "./input-error.js";
import type { RecordBatch } from "./record-source.js";

/**
 * Cuts an input's bytes into whole records. It holds only bytes that have come, so a false tail size
 * allocates nothing.
 */
export class RecordCutter {
  /** The index of the first record that is not whole yet. */
  index = 0;
  /** Where in the input that record starts. */
  position: number;
  readonly #name: string;
  readonly #layout: Pick<Layout, "name" | "size">;
  readonly #inputBytes: number;
  #held: Uint8Array[] = [];
  #heldBytes = 0;
  /** The size that the record states for its tail, once that has come. */
  #tailBytes: number | undefined;

  /** `inputBytes` is the length of the whole input, or infinite for a pipe. */
  constructor(
    name: string,
    layout: Pick<Layout, "name" | "size">,
    position: number,
    inputBytes: number,
  ) {
    this.#name = name;
    this.#layout = layout;
    this.position = position;
    this.#inputBytes = inputBytes;
  }

  /** Whether the next record is known to be bad, so that more bytes would not help. */
  get isStuck(): boolean {
    if (this.#tailBytes === undefined) return false;
    return this.#isOverLimit || this.position + this.#neededBytes > this.#inputBytes;
  }

  get #isOverLimit(): boolean {
    return (this.#tailBytes ?? 0) > MAX_TAIL_BYTES;
  }

  get #neededBytes(): number {
    return this.#layout.size + TAIL_SIZE_BYTES + (this.#tailBytes ?? 0);
  }

  /** Keeps the chunk, and gives the records that it completes, from `startIndex` up to `endIndex`. */
  add(chunk: Uint8Array, startIndex: number, endIndex: number): RecordBatch | undefined {
    this.#held.push(chunk);
    this.#heldBytes += chunk.length;
    if (this.#heldBytes < this.#neededBytes) return undefined;
    const bytes = Buffer.concat(this.#held);
    const firstIndex = Math.max(startIndex, this.index);
    let skippedBytes = 0;
    let at = 0;
    for (; this.index < endIndex; this.index++) {
      const sizeOffset = at + this.#layout.size;
      const hasSize = sizeOffset + TAIL_SIZE_BYTES <= bytes.length;
      this.#tailBytes = hasSize ? bytes.readUInt32LE(sizeOffset) : undefined;
      if (at + this.#neededBytes > bytes.length || this.#isOverLimit) break;
      at += this.#neededBytes;
      if (this.index < startIndex) skippedBytes = at;
    }
    if (this.index === endIndex) this.#tailBytes = undefined;
    this.position += at;
    this.#held = [bytes.subarray(at)];
    this.#heldBytes = bytes.length - at;
    return at > skippedBytes
      ? { view: viewOn(bytes.subarray(skippedBytes, at)), firstIndex }
      : undefined;
  }

  /** Throws unless the input ended with a whole record. `remedy` ends the message. */
  checkEnd(remedy: string): void {
    if (this.#heldBytes === 0) return;
    const place = `${this.#name}: ${this.#layout.name} record ${this.index}, at byte ${this.position},`;
    throw new InputError(`${place} ${this.#fault()}. ${remedy}`);
  }

  #fault(): string {
    const tailBytes = this.#tailBytes;
    if (this.#isOverLimit)
      return `states a tail of ${tailBytes} bytes, and a tail has at most 256 MiB`;
    const left = this.isStuck ? this.#inputBytes - this.position : this.#heldBytes;
    const needed = `${tailBytes === undefined ? "at least " : ""}${this.#neededBytes}`;
    return `is cut off after ${counted(left, "byte")} of ${needed}`;
  }
}

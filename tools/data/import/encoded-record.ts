// A record that a reader has put together as bytes, so that no value has to be made for it.
import {
  type Codec,
  rootHasTail,
  type RootShape,
  TailCursor,
  zero,
} from "../../../runtime/internal/values.js";

/** A tail that needs more room makes its writer throw `out-of-bounds`. */
const TAIL_BYTES = 256 * 1024;
/** Up to here a loop beats making two arrays for one native copy. */
const LONGEST_LOOP_BYTES = 256;

/** Holds one record at a time: its fixed part at the start of `view`, and then its tail. */
export class EncodedRecord {
  readonly view: DataView;
  readonly tail: TailCursor;
  readonly #root: RootShape;

  constructor(root: RootShape) {
    this.#root = root;
    this.view = new DataView(new ArrayBuffer(root.size + (rootHasTail(root) ? TAIL_BYTES : 0)));
    this.tail = new TailCursor(this.view, root.size, this.view.byteLength);
  }

  clear(): void {
    zero(this.view, 0, this.#root.size);
    this.tail.next = this.tail.start;
  }

  /** Gives a codec whose `$write` takes an encoded record as well as a value. */
  static acceptedBy(codec: Codec<unknown>): Codec<unknown> {
    const { $write, size, name } = codec;
    return {
      ...codec,
      $write(view, at, value, tail) {
        if (!(value instanceof EncodedRecord)) return $write(view, at, value, tail);
        copy(value.view, 0, view, at, size);
        if (!tail) return;
        const tailBytes = value.tail.next - size;
        if (tail.next + tailBytes > tail.end) tail.overflow(tailBytes, name);
        copy(value.view, size, tail.view, tail.next, tailBytes);
        tail.next += tailBytes;
      },
    };
  }
}

function copy(source: DataView, from: number, target: DataView, at: number, size: number): void {
  if (size > LONGEST_LOOP_BYTES) {
    const bytes = new Uint8Array(source.buffer, from, size);
    return new Uint8Array(target.buffer, target.byteOffset + at, size).set(bytes);
  }
  let done = 0;
  for (; done + 4 <= size; done += 4)
    target.setInt32(at + done, source.getInt32(from + done, true), true);
  for (; done < size; done++) target.setUint8(at + done, source.getUint8(from + done));
}

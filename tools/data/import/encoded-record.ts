// A record that a reader has put together as bytes, so that no value has to be made for it.
import {
  type Codec,
  copy,
  rootHasTail,
  type RootShape,
  TailCursor,
  zero,
} from "../../../runtime/internal/values.js";

/** A tail that needs more room makes its writer throw `out-of-bounds`. */
const TAIL_BYTES = 256 * 1024;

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

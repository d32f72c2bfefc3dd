import { zero } from "../buffer/bulk.js";
import { badValue } from "../buffer/faults.js";
import { cheapView, readCopy, writeCopy } from "../buffer/memory.js";
import { type Allocate, readWhole, sizeAt, sizeOfWhole, writeWhole } from "../buffer/whole.js";
import type { AllocatingCodec } from "../codec.js";
import { rootAccess } from "./access.js";
import type { Layout } from "./layout.js";
import { linkLayout } from "./link.js";
import type { Access } from "./scalar-access.js";
import { rootHasTail, type RootShape } from "./shape.js";

/**
 * A codec without generated code, for tools. It is slower, and gives a `@custom` type's wire value.
 * The layout is validated first, so it may come from anywhere.
 */
export function codecFromLayout<T = Record<string, unknown>>(layout: Layout): AllocatingCodec<T> {
  const root = linkLayout(layout);
  if (root.kind === "protocol") badValue(root.kind, "a record or a union", "layout");
  const { read, write } = rootAccess(root) as Access<T>;
  return codecOf(layout, root, {
    read,
    write(view, at, value, tail) {
      zero(view, at, root.size);
      write(view, at, value, tail);
    },
  });
}

/** Makes the codec for a layout, whose linked form is `root`. `write` has to write every byte. */
export function codecOf<T>(
  layout: Layout,
  root: RootShape,
  { read, write }: Access<T>,
): AllocatingCodec<T> {
  const { name, size, version, fingerprint } = layout;
  const facts = { name, size, version, fingerprint, layout, $read: read, $write: write };
  if (rootHasTail(root))
    return {
      ...facts,
      serialize: (value: T, bytes?: Uint8Array | Allocate, offset = 0) =>
        writeWhole(write, value, bytes, offset, size, name) as Uint8Array<ArrayBuffer>,
      deserialize: (bytes, offset = 0) => readWhole(read, bytes, offset, size, name),
      sizeOf: (value) => sizeOfWhole(write, value, size),
      sizeAt: (bytes, offset = 0) => sizeAt(bytes, offset, size, name),
    };
  function serialize(
    value: T,
    bytes: Uint8Array | Allocate = new Uint8Array(size),
    offset = 0,
  ): Uint8Array<ArrayBuffer> {
    if (typeof bytes === "function") bytes = bytes(size);
    const view = cheapView(bytes, offset, size, name);
    if (view) write(view, offset, value);
    else writeCopy(write, bytes, offset, size, value);
    return bytes as Uint8Array<ArrayBuffer>;
  }
  function deserialize(bytes: Uint8Array, offset = 0): T {
    const view = cheapView(bytes, offset, size, name);
    return view ? read(view, offset) : readCopy<T>((copy, at) => read(copy, at), bytes, offset);
  }
  return { ...facts, serialize, deserialize };
}

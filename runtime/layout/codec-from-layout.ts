import { zero } from "../buffer/bulk.js";
import { badValue } from "../buffer/faults.js";
import { cheapView, readCopy, writeCopy } from "../buffer/memory.js";
import type { Codec } from "../codec.js";
import { rootAccess } from "./access.js";
import type { Layout } from "./layout.js";
import { linkLayout } from "./link.js";
import type { Access } from "./scalar-access.js";

/**
 * A codec without generated code, for tools. It is slower, and gives a `@custom` type's wire value.
 * The layout is validated first, so it may come from anywhere.
 */
export function codecFromLayout<T = Record<string, unknown>>(layout: Layout): Codec<T> {
  const root = linkLayout(layout);
  if (root.kind === "protocol") badValue(root.kind, "a record or a union", "layout");
  const { read, write } = rootAccess(root) as Access<T>;
  return codecOf(layout, {
    read,
    write(view, at, value) {
      zero(view, at, root.size);
      write(view, at, value);
    },
  });
}

/** `write` has to write every byte. */
export function codecOf<T>(layout: Layout, { read, write }: Access<T>): Codec<T> {
  const { name, size, version, fingerprint } = layout;
  function serialize(value: T, bytes = new Uint8Array(size), offset = 0): Uint8Array<ArrayBuffer> {
    const view = cheapView(bytes, offset, size, name);
    if (view) write(view, offset, value);
    else writeCopy(write, bytes, offset, size, value);
    return bytes;
  }
  function deserialize(bytes: Uint8Array, offset = 0): T {
    const view = cheapView(bytes, offset, size, name);
    return view ? read(view, offset) : readCopy(read, bytes, offset);
  }
  return {
    name,
    size,
    version,
    fingerprint,
    layout,
    serialize,
    deserialize,
    $read: read,
    $write: write,
  };
}

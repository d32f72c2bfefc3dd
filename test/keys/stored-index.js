// Where the parts of a file's index lie, and ways to disturb them.
import { attachToRead } from "../../dist/runtime/node/attach.js";
import { systemDisk } from "../../dist/runtime/node/disk.js";
import { IndexWriter } from "../../dist/runtime/node/index-writer.js";

export function storedIndexOf(name) {
  const { store, handle } = attachToRead(systemDisk, name);
  handle.close();
  return store.index.stored;
}

export function withDamageAt(original, ...positions) {
  const bytes = Buffer.from(original);
  for (const position of positions) bytes[position] ^= 0x10;
  return bytes;
}

/** Runs `action` with so little memory that a writer makes runs before its commit. */
export function withSpills(action) {
  const { memoryBytes } = IndexWriter;
  IndexWriter.memoryBytes = 10_000;
  try {
    return action();
  } finally {
    IndexWriter.memoryBytes = memoryBytes;
  }
}

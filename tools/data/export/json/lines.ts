import type { RecordSource } from "../../record-source.js";
import { chunksOf, recordLines } from "../lines.js";
import { JsonBuffer } from "./buffer.js";
import { lineWriter } from "./line-writer.js";
import { rootJson } from "./text.js";

/** A longer record's line may be huge, and is not worth a second copy in a buffer. */
const MAX_BUFFERED_RECORD_BYTES = 4096;

export function jsonLines(source: RecordSource): AsyncGenerator<string | Uint8Array> {
  const { root } = source;
  if (root.kind !== "record" || root.size > MAX_BUFFERED_RECORD_BYTES) {
    return recordLines(source, rootJson(root), "JSON");
  }
  const write = lineWriter(root);
  const text = new JsonBuffer();
  return chunksOf(source, "JSON", {
    add: (view, at, tail) => write(view, at, text, tail),
    length: () => text.length,
    take: () => text.take(),
  });
}

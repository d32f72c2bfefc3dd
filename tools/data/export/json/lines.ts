import type { RecordSource } from "../../record-source.js";
import { recordLines } from "../lines.js";
import { rootWriter } from "./text.js";

/** Yields the records as JSON Lines, in chunks. */
export function jsonLines(source: RecordSource): AsyncGenerator<Uint8Array> {
  return recordLines(source, rootWriter(source.root), "JSON");
}

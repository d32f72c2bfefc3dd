import { inFile } from "../../runtime/node/handles.js";
import { InputError } from "./input-error.js";
import { rootJson } from "./json-text.js";
import { blameRecord, type RecordSource } from "./record-source.js";

/** Small enough that a chunk's pieces die young, which is cheap for the garbage collector. */
const CHUNK_LENGTH = 32 * 1024;

export function jsonLines(source: RecordSource): AsyncGenerator<string> {
  return recordLines(source, rootJson(source.root), "JSON");
}

/** One line a record. Every line before a bad record is given out before its error. */
export async function* recordLines(
  source: RecordSource,
  line: (view: DataView, at: number) => string,
  format: string,
): AsyncGenerator<string> {
  const { size } = source.root;
  for await (const { view, firstIndex } of source.batches) {
    for (let at = 0; at < view.byteLength;) {
      let chunk = "";
      try {
        for (; at < view.byteLength && chunk.length < CHUNK_LENGTH; at += size) {
          chunk += line(view, at) + "\n";
        }
      } catch (error) {
        yield chunk;
        const index = firstIndex + at / size;
        if (!isTooLong(error)) throw inFile(blameRecord(error, index), source.name);
        throw new InputError(
          `${source.name}: record ${index} is too long for one line of ${format}`,
        );
      }
      yield chunk;
    }
  }
}

function isTooLong(error: unknown): boolean {
  return error instanceof RangeError && error.message === "Invalid string length";
}

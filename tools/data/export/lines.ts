// This module writes records as lines of text, in chunks.
import { inFile } from "../../../runtime/internal/files.js";
import { checkTailIsUsedUp, rootHasTail, type Tail } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";
import { blameRecord, type RecordSource, tailAt } from "../record-source.js";

/** A chunk is small enough that its pieces die young, which is cheap for the garbage collector. */
export const CHUNK_LENGTH = 32 * 1024;

/** A line buffer gathers lines until they are taken. A bad record adds nothing. */
interface LineBuffer<Chunk> {
  add(view: DataView, at: number, tail?: Tail): void;
  length(): number;
  take(): Chunk;
}

/** Yields the text of the records, one line for each. */
export function recordLines(
  source: RecordSource,
  line: (view: DataView, at: number, tail?: Tail) => string,
  format: string,
): AsyncGenerator<string> {
  let text = "";
  return chunksOf(source, format, {
    add(view, at, tail) {
      const added = line(view, at, tail);
      if (tail) checkTailIsUsedUp(tail, source.root.name);
      text += added + "\n";
    },
    length: () => text.length,
    take() {
      const chunk = text;
      text = "";
      return chunk;
    },
  });
}

/** Every line before a bad record is given out before its error. */
export async function* chunksOf<Chunk>(
  source: RecordSource,
  format: string,
  lines: LineBuffer<Chunk>,
): AsyncGenerator<Chunk> {
  const { size } = source.root;
  const hasTail = rootHasTail(source.root);
  for await (const { view, firstIndex } of source.batches) {
    for (let at = 0, index = firstIndex; at < view.byteLength;) {
      try {
        for (; at < view.byteLength && lines.length() < CHUNK_LENGTH; index++) {
          const tail = hasTail ? tailAt(view, at, size) : undefined;
          lines.add(view, at, tail);
          at = tail ? tail.end : at + size;
        }
      } catch (error) {
        yield lines.take();
        if (!isTooLong(error)) throw inFile(blameRecord(error, index), source.name);
        throw new InputError(
          `${source.name}: record ${index} is too long for one line of ${format}`,
        );
      }
      yield lines.take();
    }
  }
}

function isTooLong(error: unknown): boolean {
  if (error instanceof RangeError && error.message === "Invalid string length") return true;
  return error instanceof Error && "code" in error && error.code === "ERR_STRING_TOO_LONG";
}

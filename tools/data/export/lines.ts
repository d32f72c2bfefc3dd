// This module writes records as lines of text, in chunks.
import { inFile } from "../../../runtime/internal/files.js";
import { checkTailIsUsedUp, rootHasTail } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";
import { blameRecord, type RecordSource, tailAt } from "../record-source.js";
import { LineTooLongError, TextBuffer, type TextWriter } from "./text/buffer.js";

/** A chunk is small enough that it dies young, which is cheap for the garbage collector. */
export const CHUNK_LENGTH = 32 * 1024;
const LINE_FEED = 0x0a;

/** Yields a line for each record. The lines before a bad record come before its error, and it adds nothing. */
export async function* recordLines(
  source: RecordSource,
  write: TextWriter,
  format: string,
): AsyncGenerator<Uint8Array> {
  const { size, name } = source.root;
  const hasTail = rootHasTail(source.root);
  const text = new TextBuffer();
  let index = 0;
  let lineStart = 0;

  /** Adds lines until the chunk is full, and gives the offset of the next record. */
  function addLines(view: DataView, from: number): number {
    let at = from;
    for (const end = view.byteLength; at < end && text.length < CHUNK_LENGTH; index++) {
      lineStart = text.length;
      const tail = hasTail ? tailAt(view, at, size) : undefined;
      write(view, at, text, tail);
      if (tail) checkTailIsUsedUp(tail, name);
      text.addByte(LINE_FEED);
      at = tail ? tail.end : at + size;
    }
    return at;
  }

  for await (const { view, firstIndex } of source.batches) {
    index = firstIndex;
    for (let at = 0; at < view.byteLength;) {
      try {
        at = addLines(view, at);
      } catch (error) {
        text.length = lineStart;
        yield text.take();
        if (!isTooLong(error)) throw inFile(blameRecord(error, index), source.name);
        throw new InputError(
          `${source.name}: record ${index} is too long for one line of ${format}, which holds up to 512 MiB`,
        );
      }
      yield text.take();
    }
  }
}

function isTooLong(error: unknown): boolean {
  if (error instanceof LineTooLongError) return true;
  if (error instanceof RangeError && error.message === "Invalid string length") return true;
  return error instanceof Error && "code" in error && error.code === "ERR_STRING_TOO_LONG";
}

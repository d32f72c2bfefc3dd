import type { TextInput } from "../contract.js";
import { countLineEnds } from "../lines.js";

export interface TableStart {
  /**
   * The list holds the delimiter, and before it its form with a space if the header is written `a,
   * b`.
   */
  readonly delimiters: string[];
  /** The first row starts at this offset. */
  readonly offsetBytes: number;
  readonly line: number;
}

/** Small batches die young, which is cheap for the garbage collector. */
const BATCH_BYTES = 16 * 1024;

/** Yields the input from an offset on, in pieces of at most one batch. */
export async function* piecesFrom(
  input: TextInput,
  offsetBytes: number,
): AsyncGenerator<Uint8Array> {
  let toSkip = offsetBytes;
  for await (const chunk of input.chunks()) {
    for (let at = toSkip; at < chunk.length; at += BATCH_BYTES)
      yield chunk.subarray(at, at + BATCH_BYTES);
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

export interface Row {
  readonly cells: readonly string[];
  /** The cells with only the line ends that the file has, if escapes have added others. */
  readonly written?: readonly string[];
  /** The row starts on this line. */
  readonly line: number;
  /** Tells whether the whole cell stood in one pair of quotes. */
  isQuoted(index: number): boolean;
}

/** Returns the line on which a cell starts, since an earlier cell may hold line ends. */
export function lineOfCell({ cells, written = cells, line }: Row, index: number): number {
  return line + countLineEnds(written.slice(0, index).join(" "));
}

// Streams the rows of a table. Most files have one row a line and regular quotes, and splitting
// such lines is several times as fast as csv-parse. That takes over at the first line which is not.
import type { TextInput } from "../contract.js";
import { parsedRows } from "./parsed-rows.js";
import { piecesFrom, type Row, type TableStart } from "./row.js";
import { splitLine } from "./split-line.js";

const LINE_FEED = 0x0a;
/** A longer line may be a whole file whose lines end in CR. */
const MAX_LINE_BYTES = 256 * 1024;

/** The first row is the header. */
export async function* rowBatches(
  input: TextInput,
  start: TableStart,
  mostRowBytes: number,
): AsyncGenerator<Row[], void> {
  const { delimiters } = start;
  let { offsetBytes, line } = start;
  for await (const bytes of wholeLines(input, offsetBytes)) {
    const lines = bytes?.toString().split("\n") ?? [];
    const rows: Row[] = [];
    let taken = 0;
    for (; taken < lines.length; taken++) {
      const text = lines[taken]!;
      if (text === "" || text === "\r") continue;
      const row = splitLine(text, line + taken, delimiters);
      if (!row) break;
      rows.push(row);
    }
    yield rows;
    line += taken;
    if (!bytes || taken < lines.length) {
      for (const text of lines.slice(0, taken)) offsetBytes += Buffer.byteLength(text) + 1;
      return yield* parsedRows(input, { delimiters, offsetBytes, line }, mostRowBytes);
    }
    offsetBytes += bytes.length + 1;
  }
}

/**
 * Yields runs of lines, each without its last line feed. Undefined stands for a line that is too
 * long.
 */
async function* wholeLines(
  input: TextInput,
  fromBytes: number,
): AsyncGenerator<Buffer | undefined, void, undefined> {
  let rest = Buffer.alloc(0);
  for await (const piece of piecesFrom(input, fromBytes)) {
    const bytes = Buffer.concat([rest, piece]);
    const end = bytes.lastIndexOf(LINE_FEED);
    if (end >= 0) yield bytes.subarray(0, end);
    rest = bytes.subarray(end + 1);
    if (rest.length > MAX_LINE_BYTES) return yield undefined;
  }
  yield rest;
}

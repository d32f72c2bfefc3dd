// Streams the rows of a table. Most files have regular quotes and line ends, and splitting such
// rows is many times as fast as csv-parse. That takes over at the first row which is not regular.
import type { TextInput } from "../contract.js";
import { parsedRows } from "./parsed-rows.js";
import { piecesFrom, type Row, type TableStart } from "./row.js";
import { RowSplitter, type Split } from "./row-splitter.js";

/** A longer row may be a whole file whose lines end in CR. */
const MAX_ROW_BYTES = 256 * 1024;
const MAX_BATCH_ROWS = 256;
const LAST_LINE_END = Buffer.from("\n");

/** Is offered a row once all earlier rows have been dealt with. A row that it takes is not yielded. */
export type TakeRow = (row: RowSplitter) => boolean;

/** The first row is the header. */
export async function* rowBatches(
  input: TextInput,
  start: TableStart,
  mostRowBytes: number,
  take: TakeRow = () => false,
): AsyncGenerator<Row[], void> {
  const { delimiters } = start;
  if (Buffer.byteLength(delimiters.at(-1)!) > 1)
    return yield* parsedRows(input, start, mostRowBytes);
  const splitter = new RowSplitter(delimiters, start.line);
  const batcher = new Batcher(splitter, take);
  let { offsetBytes } = start;
  let rest = Buffer.alloc(0);
  for await (const piece of withLastLineEnd(piecesFrom(input, offsetBytes))) {
    const bytes = Buffer.concat([rest, piece]);
    splitter.load(bytes);
    do yield batcher.next();
    while (batcher.lastSplit === "row");
    offsetBytes += splitter.nextOffset;
    rest = bytes.subarray(splitter.nextOffset);
    if (batcher.lastSplit === "irregular" || rest.length > MAX_ROW_BYTES) break;
  }
  if (rest.length === 0) return;
  yield* parsedRows(input, { delimiters, offsetBytes, line: splitter.nextLine }, mostRowBytes);
}

async function* withLastLineEnd(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield* pieces;
  yield LAST_LINE_END;
}

/** Collects the rows that are not taken. The more offers fail in turn, the fewer it makes. */
class Batcher {
  lastSplit: Split = "row";
  readonly #splitter: RowSplitter;
  readonly #take: TakeRow;
  #batchRows = 1;

  constructor(splitter: RowSplitter, take: TakeRow) {
    this.#splitter = splitter;
    this.#take = take;
  }

  next(): Row[] {
    const splitter = this.#splitter;
    const rows: Row[] = [];
    while ((this.lastSplit = splitter.split()) === "row") {
      if (rows.length === 0 && this.#take(splitter)) this.#batchRows = 1;
      else if (rows.push(splitter.toRow()) >= this.#batchRows) break;
    }
    if (rows.length > 0) this.#batchRows = Math.min(2 * this.#batchRows, MAX_BATCH_ROWS);
    return rows;
  }
}

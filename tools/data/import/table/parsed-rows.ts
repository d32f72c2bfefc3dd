// Streams any rows through csv-parse.
import { CsvError, type Options, Parser } from "csv-parse";
import type { InputError } from "../../input-error.js";
import type { TextInput } from "../contract.js";
import { countLineEnds, lineFault } from "../lines.js";
import { ParsedRow } from "./parsed-row.js";
import { lineOfCell, piecesFrom, type Row, type TableStart } from "./row.js";

const UNCLOSED_QUOTE = "a quote is opened and not closed";

/** Quotes are relaxed for cells such as `5" pipe`. */
export function parserOptions(delimiter: string | string[]): Options {
  return {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
  };
}

/** Takes each row as it is parsed, while `info` still describes it. */
class RowParser extends Parser {
  readonly #name: string;
  readonly #start: TableStart;
  #rows: Row[] = [];
  /** The window holds the input from the end of an earlier row on. */
  #window = Buffer.alloc(0);
  #windowOffset = 0;
  #rowOffset = 0;
  #linesInRows = 0;
  #surplusLines = 0;
  #strayQuote: InputError | undefined;

  constructor(name: string, start: TableStart) {
    super(parserOptions(start.delimiters));
    this.#name = name;
    this.#start = start;
    // The callbacks of write and end are given the same error.
    this.on("error", () => {});
  }

  get unfinishedBytes(): number {
    return this.#windowOffset + this.#window.length - this.#rowOffset;
  }

  get #line(): number {
    return this.#start.line + this.#linesInRows + this.info.empty_lines;
  }

  fault(cause: string, line = this.#line): InputError {
    return lineFault(this.#name, line, cause);
  }

  override push(cells: string[] | null): boolean {
    if (cells === null) return super.push(null);
    const { bytes, lines, records, empty_lines: emptyLines } = this.info;
    const [start, end] = [this.#rowOffset - this.#windowOffset, bytes - this.#windowOffset];
    this.#rows.push(
      new ParsedRow(cells, this.#line, this.#window, start, end, this.#start.delimiters),
    );
    this.#rowOffset = bytes;
    // csv-parse counts a quoted CRLF twice, so its count only tells that a row spans lines.
    const surplusLines = lines - records - emptyLines;
    if (surplusLines !== this.#surplusLines) this.#addSpannedLines(this.#rows.at(-1)!);
    this.#surplusLines = surplusLines;
    this.#linesInRows++;
    return true;
  }

  /** Parses the bytes and returns the finished rows. A call without bytes ends the input. */
  async rowsOf(bytes?: Uint8Array): Promise<Row[]> {
    const error = await new Promise<Error | null | void>((resolve) => {
      if (!bytes) return void this.end(resolve);
      const unfinished = this.#window.subarray(this.#rowOffset - this.#windowOffset);
      this.#window = Buffer.concat([unfinished, bytes]);
      this.#windowOffset = this.#rowOffset;
      this.write(bytes, resolve);
    });
    if (this.#strayQuote) throw this.#strayQuote;
    if (error instanceof CsvError)
      throw this.fault(error.code === "CSV_QUOTE_NOT_CLOSED" ? UNCLOSED_QUOTE : error.message);
    if (error) throw error;
    return this.#rows.splice(0);
  }

  #addSpannedLines(row: Row): void {
    row.cells.forEach((cell, index) => {
      const count = countLineEnds(cell);
      // A later cell's opening quote has passed for this one's end, and rows have run together.
      if (count > 0 && !row.isQuoted(index))
        this.#strayQuote ??= this.fault(UNCLOSED_QUOTE, lineOfCell(row, index));
      this.#linesInRows += count;
    });
  }
}

export async function* parsedRows(
  input: TextInput,
  start: TableStart,
  mostRowBytes: number,
): AsyncGenerator<Row[], void> {
  const parser = new RowParser(input.name, start);
  // A long row takes ever larger steps, so that it is not copied over and over.
  const stepBytes = (): number =>
    Math.min(parser.unfinishedBytes / 4, mostRowBytes - parser.unfinishedBytes);
  for await (const bytes of gathered(piecesFrom(input, start.offsetBytes), stepBytes)) {
    yield await parser.rowsOf(bytes);
    if (parser.unfinishedBytes > mostRowBytes) {
      const limit = `${Math.floor(mostRowBytes / 2 ** 20)} MiB`;
      throw parser.fault(`a cell or row is over the limit of ${limit}, or ${UNCLOSED_QUOTE}`);
    }
  }
  yield await parser.rowsOf();
}

/** Joins pieces until they have as many bytes as `leastBytes` asks for at the time. */
async function* gathered(
  pieces: AsyncIterable<Uint8Array>,
  leastBytes: () => number,
): AsyncGenerator<Uint8Array> {
  const held: Uint8Array[] = [];
  let heldBytes = 0;
  for await (const piece of pieces) {
    held.push(piece);
    heldBytes += piece.length;
    if (heldBytes < leastBytes()) continue;
    heldBytes = 0;
    yield held.length === 1 ? held.pop()! : Buffer.concat(held.splice(0));
  }
  if (held.length > 0) yield Buffer.concat(held);
}

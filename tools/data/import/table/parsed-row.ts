import type { Row } from "./row.js";

const PADDING = /^[ \t]*$/;

/** A row keeps its place in the file's bytes, because csv-parse is slow to say what was quoted. */
export class ParsedRow implements Row {
  readonly cells: string[];
  readonly line: number;
  readonly #bytes: Buffer;
  readonly #start: number;
  readonly #end: number;
  readonly #delimiters: readonly string[];
  #quoted: boolean[] | undefined;

  constructor(
    cells: string[],
    line: number,
    bytes: Buffer,
    start: number,
    end: number,
    delimiters: readonly string[],
  ) {
    this.cells = cells;
    this.line = line;
    this.#bytes = bytes;
    this.#start = start;
    this.#end = end;
    this.#delimiters = delimiters;
    if (cells.some((cell) => cell.startsWith('"'))) this.#quoted = this.#settleQuotes();
  }

  isQuoted(index: number): boolean {
    if (!this.#hasQuote()) return false;
    return (this.#quoted ??= this.#settleQuotes())[index] ?? false;
  }

  #hasQuote(): boolean {
    for (let at = this.#start; at < this.#end; at++) if (this.#bytes[at] === 0x22) return true;
    return false;
  }

  /** Says which cells were quoted, and mends those like `"a" `, in which csv-parse keeps the quotes. */
  #settleQuotes(): boolean[] {
    const text = this.#bytes.toString("utf8", this.#start, this.#end);
    let at = text.search(/[^\r\n]/);
    return this.cells.map((cell, index) => {
      let isQuoted = false;
      if (text[at] === '"') {
        const closing = closingQuote(text, at);
        const inside = text.slice(at + 1, closing).replaceAll('""', '"');
        const after = cell.slice(inside.length + 2);
        isQuoted = cell === inside || (after !== "" && PADDING.test(after));
        if (isQuoted) this.cells[index] = inside;
        at = closing + 1 + after.length;
      } else {
        at += cell.length;
      }
      at += this.#delimiters.find((delimiter) => text.startsWith(delimiter, at))?.length ?? 0;
      return isQuoted;
    });
  }
}

/** Finds the closing quote, passing over doubled ones. Returns -1 if there is none. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.startsWith('"', at + 1)) at = text.indexOf('"', at + 2);
  return at;
}

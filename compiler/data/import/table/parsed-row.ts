import type { Row } from "./row.js";

/** A row keeps its place in the file's bytes, because csv-parse is slow to say what was quoted. */
export class ParsedRow implements Row {
  readonly cells: readonly string[];
  readonly line: number;
  readonly #bytes: Buffer;
  readonly #start: number;
  readonly #end: number;
  readonly #delimiters: readonly string[];
  #quoted: boolean[] | undefined;

  constructor(
    cells: readonly string[],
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
  }

  isQuoted(index: number): boolean {
    if (!this.#hasQuote()) return false;
    return (this.#quoted ??= this.#findQuoted())[index] ?? false;
  }

  #hasQuote(): boolean {
    for (let at = this.#start; at < this.#end; at++) if (this.#bytes[at] === 0x22) return true;
    return false;
  }

  #findQuoted(): boolean[] {
    const text = this.#bytes.toString("utf8", this.#start, this.#end);
    let at = text.search(/[^\r\n]/);
    return this.cells.map((cell) => {
      const quoted = text[at] === '"' ? `"${cell.replaceAll('"', '""')}"` : "";
      const isQuoted = quoted !== "" && text.startsWith(quoted, at);
      at += (isQuoted ? quoted : cell).length;
      at += this.#delimiters.find((delimiter) => text.startsWith(delimiter, at))?.length ?? 0;
      return isQuoted;
    });
  }
}

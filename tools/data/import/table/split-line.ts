import type { Row } from "./row.js";

const QUOTE = 0x22;

class LineRow implements Row {
  readonly cells: string[] = [];
  readonly line: number;
  quoted: boolean[] | undefined;

  constructor(line: number) {
    this.line = line;
  }

  isQuoted(index: number): boolean {
    return this.quoted?.[index] ?? false;
  }
}

/** Gives undefined for a CR inside the line, and for a quoted cell that does not end as it should. */
export function splitLine(
  text: string,
  line: number,
  delimiters: readonly string[],
): Row | undefined {
  const carriageReturn = text.indexOf("\r");
  const end = carriageReturn < 0 ? text.length : carriageReturn;
  if (end < text.length - 1) return undefined;
  const longest = delimiters[0]!;
  const delimiter = delimiters[delimiters.length - 1]!;
  const row = new LineRow(line);
  for (let at = 0; ;) {
    let stop: number;
    if (at < end && text.charCodeAt(at) === QUOTE) {
      stop = closingQuote(text, at) + 1;
      if (stop === 0 || (stop < end && !text.startsWith(delimiter, stop))) return undefined;
      const cell = text.slice(at + 1, stop - 1);
      (row.quoted ??= [])[row.cells.length] = true;
      row.cells.push(cell.includes('"') ? cell.replaceAll('""', '"') : cell);
    } else {
      stop = text.indexOf(delimiter, at);
      if (stop < 0) stop = end;
      row.cells.push(text.slice(at, stop));
    }
    if (stop === end) return row;
    at =
      stop + (longest !== delimiter && text.startsWith(longest, stop) ? longest : delimiter).length;
  }
}

/** Finds the closing quote, passing over doubled ones. Returns -1 if there is none. */
export function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.startsWith('"', at + 1)) at = text.indexOf('"', at + 2);
  return at;
}

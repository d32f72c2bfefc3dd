import { relative } from "node:path";

/** A file's text, with `\n` for every line end. */
export class Source {
  /** The file's path, as the user would name it. */
  readonly path: string;
  readonly text: string;
  #lineStarts: number[] | undefined;

  constructor(path: string, text: string) {
    this.path = path;
    this.text = text.replace(/\r\n?/g, "\n");
  }

  /** Gives the line and the column of an offset. Both count from 1. */
  position(offset: number): { line: number; column: number } {
    const starts = this.#starts();
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low]! + 1 };
  }

  offset(line: number, column: number): number {
    return (this.#starts()[line - 1] ?? this.text.length) + column - 1;
  }

  line(line: number): string {
    const starts = this.#starts();
    return this.text.slice(starts[line - 1], (starts[line] ?? this.text.length + 1) - 1);
  }

  #starts(): number[] {
    if (!this.#lineStarts) {
      this.#lineStarts = [0];
      for (let at = -1; (at = this.text.indexOf("\n", at + 1)) >= 0;) this.#lineStarts.push(at + 1);
    }
    return this.#lineStarts;
  }
}

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Gives the span for a mistake that concerns a file as a whole. */
export function wholeFile(path: string): Span {
  return { source: new Source(displayPath(path), ""), start: 0, end: 0 };
}

export function placeOf({ source, start }: Span): string {
  const { line, column } = source.position(start);
  return `${source.path}:${line}:${column}`;
}

/** The shorter of the relative and the absolute path, for messages. */
export function displayPath(file: string): string {
  const nearer = relative(".", file) || ".";
  return nearer.length <= file.length ? nearer : file;
}

/** Gives a span's text on one line. */
export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end).replace(/\s+/g, " ");
}

// Finds the cells of regular rows in UTF-8 bytes, and makes a string only of a cell that is asked for.
import { isAscii } from "node:buffer";
import type { Row } from "./row.js";

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;

/** How a cell is written. */
export const BARE = 0;
const QUOTED = 1;
export const WITH_DOUBLED_QUOTES = 2;

/**
 * A row is irregular if a bare CR ends it, or if a quoted cell does not end as it should. It is
 * unfinished if its end is not among the bytes.
 */
export type Split = "row" | "irregular" | "unfinished";

class SplitRow implements Row {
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

/** Stands on one row at a time. Only this class assigns its fields. */
export class RowSplitter {
  /** The bytes are empty or end with a line feed, so every bare cell ends within them. */
  bytes: Buffer = Buffer.alloc(0);
  /** The row starts on this line, and has this many cells. */
  line = 0;
  width = 0;
  /** Each cell's bounds leave out its quotes. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly quoting: number[] = [];
  /** The next row starts at this offset in the bytes, and on this line. */
  nextOffset = 0;
  nextLine: number;
  readonly #delimiter: number;
  readonly #skipsSpace: boolean;
  /** Slicing one string is cheaper than decoding each cell. It is null unless the bytes are ASCII. */
  #ascii: string | null | undefined;

  /** The last of `delimiters` has to be an ASCII character. */
  constructor(delimiters: readonly string[], line: number) {
    this.#delimiter = delimiters.at(-1)!.charCodeAt(0);
    this.#skipsSpace = delimiters.length > 1;
    this.nextLine = line;
  }

  /** Goes on with the whole lines of `bytes`, which start where the last row ended. */
  load(bytes: Buffer): void {
    this.bytes = bytes.subarray(0, bytes.lastIndexOf(LINE_FEED) + 1);
    this.nextOffset = 0;
    this.#ascii = undefined;
  }

  /** Moves to the next row, and passes over empty lines. */
  split(): Split {
    const { bytes, starts, ends, quoting } = this;
    const delimiter = this.#delimiter;
    let at = this.#skipEmptyLines();
    if (at === bytes.length) return "unfinished";
    let lineEnds = 1;
    for (let width = 0; ; width++) {
      let byte = bytes[at]!;
      if (byte === QUOTE) {
        starts[width] = ++at;
        quoting[width] = QUOTED;
        for (; ; at++) {
          if (at === bytes.length) return "unfinished";
          byte = bytes[at]!;
          if (byte > QUOTE) continue;
          if (byte === QUOTE) {
            if (bytes[at + 1] !== QUOTE) break;
            quoting[width] = WITH_DOUBLED_QUOTES;
            at++;
          } else if (byte === LINE_FEED) lineEnds++;
          else if (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED) lineEnds++;
        }
        ends[width] = at;
        byte = bytes[++at]!;
      } else {
        starts[width] = at;
        quoting[width] = BARE;
        while (
          byte !== delimiter &&
          (byte > CARRIAGE_RETURN || (byte !== LINE_FEED && byte !== CARRIAGE_RETURN))
        )
          byte = bytes[++at]!;
        ends[width] = at;
      }
      at++;
      if (byte === delimiter) {
        if (this.#skipsSpace && bytes[at] === SPACE) at++;
        continue;
      }
      if (byte === CARRIAGE_RETURN) byte = bytes[at++]!;
      if (byte !== LINE_FEED) return "irregular";
      this.width = width + 1;
      this.line = this.nextLine;
      this.nextLine += lineEnds;
      this.nextOffset = at;
      return "row";
    }
  }

  text(index: number): string {
    const { bytes } = this;
    if (this.#ascii === undefined) this.#ascii = isAscii(bytes) ? bytes.toString("latin1") : null;
    const text =
      this.#ascii?.slice(this.starts[index], this.ends[index]) ??
      bytes.toString("utf8", this.starts[index], this.ends[index]);
    return this.quoting[index] === WITH_DOUBLED_QUOTES ? text.replaceAll('""', '"') : text;
  }

  /** Gives the row as strings, which stay when the splitter moves on. */
  toRow(): Row {
    const row = new SplitRow(this.line);
    for (let index = 0; index < this.width; index++) {
      row.cells.push(this.text(index));
      if (this.quoting[index] !== BARE) (row.quoted ??= [])[index] = true;
    }
    return row;
  }

  #skipEmptyLines(): number {
    const { bytes } = this;
    while (this.nextOffset < bytes.length) {
      const end = this.nextOffset + (bytes[this.nextOffset] === CARRIAGE_RETURN ? 1 : 0);
      if (bytes[end] !== LINE_FEED) break;
      this.nextOffset = end + 1;
      this.nextLine++;
    }
    return this.nextOffset;
  }
}

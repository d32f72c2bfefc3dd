// Turns the rows under one header into records, and gives each fault its place.
import {
  describe,
  isFixrecError,
  reasonOf,
  type RootShape,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { ImportSink } from "../contract.js";
import { extraWarning } from "../extras.js";
import { lineFault } from "../lines.js";
import { matchNames } from "../names.js";
import { AmbiguousText } from "../scalars/index.js";
import type { CellOptions, Column } from "./column.js";
import { plainRows } from "./plain/index.js";
import { columnNames, planTable, type TablePlan } from "./plan.js";
import { lineOfCell, type Row } from "./row.js";
import type { TakeRow } from "./rows.js";

const isBlank = (text: string): boolean => text.trim() === "";

export class Table {
  /** Adds a row straight from its bytes, or gives false if the row is one for `add`. */
  readonly takePlain: TakeRow | undefined;
  readonly #name: string;
  readonly #header: readonly string[];
  readonly #sink: ImportSink;
  readonly #plan: TablePlan;
  /** The width leaves out the empty names that a delimiter at the header's end makes. */
  readonly #width: number;
  readonly #values: unknown[] = [];
  /** These columns were read to their end, and stayed ambiguous. */
  readonly #studied = new Set<Column>();

  constructor(name: string, header: Row, root: RootShape, options: CellOptions, sink: ImportSink) {
    this.#name = name;
    this.#header = header.cells.map((cell) => cell.trim());
    this.#sink = sink;
    this.#width = this.#header.findLastIndex((cell) => cell !== "") + 1;
    try {
      this.#plan = planTable(root, matchNames(this.#header, columnNames(root)), options);
    } catch (error) {
      throw error instanceof InputError ? this.#fault(header, `header: ${error.message}`) : error;
    }
    const used = new Set(this.#plan.columns.map(({ index }) => index));
    const extra = this.#header
      .slice(0, this.#width)
      .flatMap((cell, index) => (used.has(index) ? [] : cell ? describe(cell) : `${index + 1}`));
    if (this.#plan.missing.length > 0) {
      const others = extra.length > 0 ? `; its other columns are ${extra.join(", ")}` : "";
      const missing = this.#plan.missing.join(", ");
      throw this.#fault(header, `the header has no column for ${missing}${others}`);
    }
    for (const column of extra) sink.warn(extraWarning(name, `column ${column}`, root));
    const plain = { columns: this.#plan.columns, width: this.#width, nullWords: [] };
    this.takePlain = root.kind === "record" ? plainRows(root, plain, sink) : undefined;
  }

  /** Gives an ambiguous column instead of adding the row, if studying it may still help. */
  add(row: Row): Column | undefined {
    if (this.#isEmpty(row)) return undefined;
    if (row.cells.length !== this.#width) this.#checkWidth(row);
    const { columns, assemble } = this.#plan;
    let slot = 0;
    try {
      for (; slot < columns.length; slot++) this.#values[slot] = columns[slot]!.read(row);
    } catch (error) {
      const column = columns[slot]!;
      if (!(error instanceof AmbiguousText) || !column.study || this.#studied.has(column))
        throw this.#cellFault(row, column, error);
      this.#studied.add(column);
      return column;
    }
    try {
      this.#sink.add(assemble(this.#values));
    } catch (error) {
      const path = isFixrecError(error) ? `${error.path?.replace(/^[^.]*\.|\[.*/g, "")}.` : "";
      const column = columns.find((column) => path.startsWith(`${column.path}.`));
      throw column ? this.#cellFault(row, column, error) : error;
    }
    return undefined;
  }

  /**
   * Lets every column learn its convention from the row, which saves later passes. Returns true
   * once `wanted` knows its own.
   */
  study({ cells }: Row, wanted: Column): boolean {
    for (const { study, index } of this.#plan.columns) study?.(cells[index] ?? "");
    return wanted.study!("");
  }

  /** Quotes make empty text a value, and so do spaces in a table of nothing but text. */
  #isEmpty(row: Row): boolean {
    if (!row.cells.every(isBlank)) return false;
    const { columns } = this.#plan;
    if (columns.some(({ isText, index }) => isText && row.isQuoted(index))) return false;
    const isAllText = row.cells.length === this.#width && columns.every(({ isText }) => isText);
    return !isAllText || row.cells.every((cell) => cell === "");
  }

  #checkWidth(row: Row): void {
    const { cells } = row;
    if (cells.length > this.#width && cells.slice(this.#width).every(isBlank)) return;
    const counts = `the header has ${this.#width} columns, and this row has ${cells.length}`;
    throw this.#fault(
      row,
      cells.length < this.#width
        ? `${counts}: it ends before ${describe(this.#header[cells.length])}`
        : `${counts}; a cell that holds the delimiter needs quotes`,
    );
  }

  #cellFault(row: Row, { index, path }: Column, error: unknown): unknown {
    if (!(error instanceof InputError) && !isFixrecError(error)) return error;
    const isAboutCell = isFixrecError(error) && error.path?.replace(/^[^.]*\./, "") === path;
    const reason = isAboutCell ? reasonOf(error) : error.message;
    const text = row.cells[index]!.trim();
    const value = text === "" || reason.includes(describe(text)) ? "" : ` (in ${describe(text)})`;
    const place = `line ${lineOfCell(row, index)}, column ${index + 1} (${this.#header[index]})`;
    return new InputError(`${this.#name}: ${place}: ${reason}${value}`);
  }

  #fault(row: Row, cause: string): InputError {
    return lineFault(this.#name, row.line, cause);
  }
}

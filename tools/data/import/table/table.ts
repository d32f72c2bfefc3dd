// Turns the rows under one header into records, and gives each fault its place.
import {
  describe,
  isFixrecError,
  reasonOf,
  type RootShape,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { OnBadCell } from "../bad-cells.js";
import type { ImportSink } from "../contract.js";
import { extraWarning } from "../extras.js";
import { lineFault } from "../lines.js";
import { checkRenamedExist, matchNames, positionKey, renamed } from "../names.js";
import { NULL_WORDS, nullAdvice } from "../null-words.js";
import { AmbiguousText } from "../scalars/index.js";
import type { CellOptions, Column } from "./column.js";
import { plainRows } from "./plain/index.js";
import { Nulls } from "./nulls.js";
import { columnNames, planTable, type TablePlan } from "./plan.js";
import { lineOfCell, type Row } from "./row.js";
import { readsAsRecord, titleWarning } from "./titles.js";

export interface TableOptions extends Omit<CellOptions, "nulls"> {
  /** These rows stand above the header. */
  readonly titles: readonly Row[];
  readonly onBadCell: OnBadCell;
}
import type { TakeRow } from "./rows.js";

const isBlank = (text: string): boolean => text.trim() === "";

export class Table {
  /** Adds a row straight from its bytes, or gives false if the row is one for `add`. */
  readonly takePlain: TakeRow | undefined;
  readonly #name: string;
  readonly #header: readonly string[];
  readonly #sink: ImportSink;
  readonly #options: TableOptions;
  readonly #nulls: Nulls;
  readonly #plan: TablePlan;
  /** The width leaves out the empty names that a delimiter at the header's end makes. */
  readonly #width: number;
  readonly #values: unknown[] = [];
  /** These columns were read to their end, and stayed ambiguous. */
  readonly #studied = new Set<Column>();

  constructor(name: string, header: Row, root: RootShape, options: TableOptions, sink: ImportSink) {
    this.#name = name;
    this.#header = header.cells.map((cell) => cell.trim());
    this.#sink = sink;
    this.#width =
      this.#header.findLastIndex(
        (cell, index) => cell !== "" || options.columns?.has(positionKey(index)),
      ) + 1;
    this.#options = options;
    this.#nulls = new Nulls(options.nullWords ?? [], (message) => options.warn?.(message));
    const paths = this.#pathsOf(header, root);
    this.#plan = planTable(root, paths, { ...options, nulls: this.#nulls });
    const used = new Set(this.#plan.columns.map(({ index }) => index));
    const extra = this.#header
      .slice(0, this.#width)
      .flatMap((cell, index) => (used.has(index) ? [] : cell ? describe(cell) : `${index + 1}`));
    if (this.#plan.missing.length > 0) {
      const others =
        extra.length > 0
          ? `; its other columns are ${extra.join(", ")}, and --column NAME=FIELD gives one to a field`
          : "";
      const missing = this.#plan.missing.join(", ");
      throw this.#fault(header, `the header has no column for ${missing}${others}`);
    }
    for (const column of extra) sink.warn(extraWarning(name, `column ${column}`, root));
    if (options.titles.length > 0) this.#checkTitles(header, root, paths);
    const nullWords = [...NULL_WORDS, ...(options.nullWords ?? [])];
    const plain = { columns: this.#plan.columns, width: this.#width, nullWords };
    this.takePlain = root.kind === "record" ? plainRows(root, plain, sink) : undefined;
  }

  /** Gives an ambiguous column instead of adding the row, if studying it may still help. */
  add(row: Row): Column | undefined {
    if (this.#isSkipped(row)) return undefined;
    if (!this.#fits(row)) return void this.#options.onBadCell(this.#widthFault(row));
    const { columns, assemble } = this.#plan;
    let errors: Map<Column, unknown> | undefined;
    for (let slot = 0; slot < columns.length; slot++) {
      const column = columns[slot]!;
      try {
        this.#values[slot] = column.read(row);
      } catch (error) {
        if (error instanceof AmbiguousText && !this.#studied.has(column)) {
          this.#studied.add(column);
          return column;
        }
        (errors ??= new Map()).set(column, error);
      }
    }
    try {
      if (!errors) this.#sink.add(assemble(this.#values));
    } catch (error) {
      const path = isFixrecError(error) ? `${error.path?.replace(/^[^.]*\.|\[.*/g, "")}.` : "";
      const column = columns.find((column) => path.startsWith(`${column.path}.`));
      if (!column) throw error;
      errors = new Map([[column, error]]);
    }
    if (errors) this.#report(row, errors);
    return undefined;
  }

  /**
   * Lets every column learn its convention from the row, which saves later passes. Returns true
   * once `wanted` knows its own.
   */
  study(row: Row, wanted: Column): boolean {
    for (const { study, studyNull, index } of this.#plan.columns) {
      study?.(row.cells[index] ?? "");
      studyNull?.(row);
    }
    return wanted.study?.("") ?? false;
  }

  /** Notes that `study` has seen the last row. */
  endStudy(): void {
    this.#nulls.isStudied = true;
  }

  #pathsOf(header: Row, root: RootShape): (string | undefined)[] {
    const { columns } = this.#options;
    try {
      checkRenamedExist(
        columns,
        this.#header.flatMap((name, index) => [name, positionKey(index)]),
      );
      return matchNames(
        this.#header.map((name, index) => renamed(name, columns, index)),
        columnNames(root),
      );
    } catch (error) {
      throw error instanceof InputError ? this.#fault(header, `header: ${error.message}`) : error;
    }
  }

  #checkTitles(header: Row, root: RootShape, paths: (string | undefined)[]): void {
    const quiet = (): void => {};
    const nulls = new Nulls(this.#options.nullWords ?? [], quiet);
    // Titles get columns of their own, so that they teach the table's columns nothing.
    const { columns } = planTable(root, paths, {
      ...this.#options,
      nulls,
      warn: quiet,
      onExtraKey: quiet,
    });
    const records = this.#options.titles.filter(
      (row) => this.#fits(row) && readsAsRecord(row, columns),
    );
    const warning = titleWarning(this.#name, records, header.line);
    if (warning) this.#sink.warn(warning);
  }

  /** Quotes make empty text a value, and so do spaces in a table of nothing but text. */
  #isSkipped(row: Row): boolean {
    if (!row.cells.every(isBlank)) return false;
    const { columns } = this.#plan;
    if (columns.some(({ isText, index }) => isText && row.isQuoted(index))) return false;
    if (row.cells.length < this.#width) return true;
    if (this.#options.keepEmptyRows) return false;
    const isAllText = row.cells.length === this.#width && columns.every(({ isText }) => isText);
    if (isAllText && row.cells.some((cell) => cell !== "")) return false;
    if (!columns.every(({ isOptional }) => isOptional)) return true;
    // pandas writes `""` for the null of a lone column.
    if (this.#width === 1 && row.isQuoted(0)) return false;
    this.#options.warn?.("rows of empty cells were skipped; --keep-empty-rows reads them as nulls");
    return true;
  }

  #fits({ cells }: Row): boolean {
    const width = this.#width;
    return cells.length === width || (cells.length > width && cells.slice(width).every(isBlank));
  }

  #widthFault(row: Row): InputError {
    const { cells } = row;
    const counts = `the ${this.#options.noHeader ? "table" : "header"} has ${this.#width} columns, and this row has ${cells.length}`;
    return this.#fault(
      row,
      cells.length < this.#width
        ? `${counts}: it ends before ${describe(this.#header[cells.length])}`
        : `${counts}; a cell that holds the delimiter needs quotes`,
    );
  }

  /** Reports the known errors of a row, and any other of its values that is out of range. */
  #report(row: Row, errors: Map<Column, unknown>): void {
    this.#plan.columns.forEach((column, slot) => {
      try {
        if (!errors.has(column)) column.check?.(this.#values[slot]);
      } catch (error) {
        errors.set(column, error);
      }
    });
    for (const [column, error] of [...errors].sort(([a], [b]) => a.index - b.index))
      this.#options.onBadCell(this.#cellFault(row, column, error));
  }

  #cellFault(row: Row, { index, path, isOptional, isText }: Column, error: unknown): InputError {
    if (!(error instanceof InputError) && !isFixrecError(error)) throw error;
    const isAboutCell = isFixrecError(error) && error.path?.replace(/^[^.]*\./, "") === path;
    const reason = isAboutCell ? reasonOf(error) : error.message;
    const text = row.cells[index]!.trim();
    const value = text === "" || reason.includes(describe(text)) ? "" : ` (in ${describe(text)})`;
    const place = `line ${lineOfCell(row, index)}, column ${index + 1} (${this.#header[index]})`;
    const advice = isOptional && !isText ? nullAdvice(text) : "";
    return new InputError(`${this.#name}: ${place}: ${reason}${value}${advice}`);
  }

  #fault(row: Row, cause: string): InputError {
    return lineFault(this.#name, row.line, cause);
  }
}

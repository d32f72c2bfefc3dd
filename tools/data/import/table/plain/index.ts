// The fast path of a table: from a row's bytes to a record's bytes, with no value in between.
// It reports nothing. It gives up any row that would bring an error or cut text, and the general
// path then reads that row afresh, so both paths give the same records and the same messages.
import {
  defaultValue,
  fieldAccess,
  isFixrecError,
  type RecordShape,
} from "../../../../../runtime/internal/values.js";
import { InputError } from "../../../input-error.js";
import type { ImportSink } from "../../contract.js";
import { EncodedRecord } from "../../encoded-record.js";
import type { Column } from "../column.js";
import { BARE, type RowSplitter } from "../row-splitter.js";
import type { TakeRow } from "../rows.js";
import { type FieldWriter, fieldWriter } from "./field.js";

export interface PlainTable {
  readonly columns: readonly Column[];
  /** The header has this many cells. */
  readonly width: number;
  /** These words may mean null in an optional field. */
  readonly nullWords: readonly string[];
}

/** Gives the function that adds a row to the sink, if the row needs no more than the fast path. */
export function plainRows(root: RecordShape, table: PlainTable, sink: ImportSink): TakeRow {
  const record = new EncodedRecord(root);
  const writers = fieldWriters(root, table, record);
  const { width } = table;
  return (row) => {
    if (!hasWidth(row, width) || !hasContent(row)) return false;
    record.clear();
    try {
      for (let i = 0; i < writers.length; i++) if (!writers[i]!(row)) return false;
      sink.add(record);
      return true;
    } catch (error) {
      if (error instanceof InputError || isFixrecError(error)) return false;
      throw error;
    }
  };
}

/** The writers are in the order of the fields, which is the order of their content in the tail. */
function fieldWriters(root: RecordShape, table: PlainTable, record: EncodedRecord): FieldWriter[] {
  const columns = new Map(table.columns.map((column) => [column.path, column]));
  const nullWords = table.nullWords.map((word) => Buffer.from(word));
  const cells = new Array<string>(table.width).fill("");
  let isQuoted = false;
  // A column's reader looks only at its own cell, so one row with that cell in it serves them all.
  const oneCell = { cells, line: 0, isQuoted: () => isQuoted };

  function writersOf({ fields }: RecordShape, prefix: string, offset: number): FieldWriter[] {
    return fields.flatMap((field) => {
      const [path, at] = [prefix + field.name, offset + field.offset];
      const column = columns.get(path);
      if (column) {
        const read = (row: RowSplitter): unknown => {
          cells[column.index] = row.text(column.index);
          isQuoted = row.quoting[column.index] !== BARE;
          oneCell.line = row.line;
          return column.read(oneCell);
        };
        return fieldWriter(field, { column, read, nullWords }, { record, at });
      }
      if (field.type.kind === "record") return writersOf(field.type.definition, `${path}.`, at);
      const [{ write }, value] = [fieldAccess(field, path), defaultValue(field)];
      return () => {
        write(record.view, at, value, record.tail);
        return true;
      };
    });
  }
  return writersOf(root, "", 0);
}

/** A delimiter at the end of a row adds an empty cell, which does no harm. */
function hasWidth(row: RowSplitter, width: number): boolean {
  for (let i = width; i < row.width; i++) if (row.starts[i] !== row.ends[i]) return false;
  return row.width >= width;
}

/** A row of nothing but white space has rules of its own. */
function hasContent(row: RowSplitter): boolean {
  const { bytes, starts, ends, width } = row;
  for (let i = 0; i < width; i++) {
    const first = bytes[starts[i]!]!;
    if (starts[i] !== ends[i] && first > 0x20 && first < 0x80) return true;
  }
  for (let i = 0; i < width; i++) if (row.text(i).trim() !== "") return true;
  return false;
}

// Imports CSV and its relatives. The file is read once, unless a cell is ambiguous.
import { rootHasTail, type RootShape } from "../../../../runtime/internal/values.js";
import {
  type ImportOptions,
  type ImportSink,
  MAX_TAIL_RECORD_TEXT,
  type TextInput,
} from "../contract.js";
import { extraKeyWarner } from "../extras.js";
import type { Column } from "./column.js";
import { findHeader } from "./header.js";
import { columnNames } from "./plan.js";
import type { Row } from "./row.js";
import { rowBatches, type TakeRow } from "./rows.js";
import { Table } from "./table.js";

/** A row's limit grows with the record, whose text is larger than its bytes. */
const BASE_ROW_BYTES = 4 * 1024 * 1024;
const TEXT_BYTES_PER_BYTE = 64;

export async function importTable(
  input: TextInput,
  root: RootShape,
  options: ImportOptions,
  sink: ImportSink,
): Promise<void> {
  const start = await findHeader(input, columnNames(root), options.delimiter);
  const mostRowBytes = rootHasTail(root)
    ? MAX_TAIL_RECORD_TEXT
    : BASE_ROW_BYTES + TEXT_BYTES_PER_BYTE * root.size;
  const cellOptions = {
    ...options,
    lonePointIsDecimal: start.delimiters.includes(","),
    onExtraKey: extraKeyWarner(input.name, sink),
  };
  let table: Table | undefined;
  const take: TakeRow = (row) => table?.takePlain?.(row) ?? false;
  for await (const rows of rowBatches(input, start, mostRowBytes, take)) {
    for (const row of rows) {
      if (!table) {
        table = new Table(input.name, row, root, cellOptions, sink);
        continue;
      }
      for (let unclear = table.add(row); unclear; unclear = table.add(row))
        await lookAhead(table, unclear, rowBatches(input, start, mostRowBytes), row.line);
    }
  }
}

async function lookAhead(
  table: Table,
  column: Column,
  batches: AsyncIterable<Row[]>,
  fromLine: number,
): Promise<void> {
  for await (const rows of batches) {
    if (rows.some((row) => row.line >= fromLine && table.study(row, column))) return;
  }
}

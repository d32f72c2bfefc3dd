// Imports CSV and its relatives. The file is read once, unless a cell is ambiguous.
import { rootHasTail, type RootShape } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import { listingBadCells } from "../bad-cells.js";
import {
  type ImportOptions,
  type ImportSink,
  MAX_TAIL_RECORD_TEXT,
  type TextInput,
} from "../contract.js";
import { extraKeyWarner } from "../extras.js";
import { checkRenames } from "../names.js";
import type { Column } from "./column.js";
import { withEmptyLines } from "./empty-lines.js";
import {
  ESCAPE_ADVICE,
  isCopyText,
  maskingEscapes,
  mayEscapeSplitting,
  unescapedRows,
} from "./escapes.js";
import { findFirstRow, findHeader, sampleOf } from "./header.js";
import { columnNames, leafNames } from "./plan.js";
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
  checkRenames(options.columns, columnNames(root));
  const sample = (await sampleOf(input)).toString();
  try {
    await readTable(input, root, options, sink, isCopyText(sample, options.delimiter));
  } catch (error) {
    const mayHelp = error instanceof InputError && !options.escape && mayEscapeSplitting(sample);
    throw mayHelp ? new InputError(`${error.message}\n${ESCAPE_ADVICE}`) : error;
  }
}

async function readTable(
  text: TextInput,
  root: RootShape,
  options: ImportOptions,
  sink: ImportSink,
  isCopy: boolean,
): Promise<void> {
  const input = options.escape ? maskingEscapes(text, isCopy) : text;
  const start = options.noHeader
    ? await findFirstRow(
        input,
        options.columns?.size ? undefined : leafNames(root).length,
        options.delimiter,
      )
    : await findHeader(input, columnNames(root), options);
  const mostRowBytes = rootHasTail(root)
    ? MAX_TAIL_RECORD_TEXT
    : BASE_ROW_BYTES + TEXT_BYTES_PER_BYTE * root.size;
  const hasEmptyLines = options.keepEmptyRows && start.width === 1;
  const batches = (take?: TakeRow): AsyncIterable<Row[]> => {
    // A row that is taken straight from its bytes would miss the later steps.
    const split = rowBatches(
      input,
      start,
      mostRowBytes,
      options.escape || hasEmptyLines ? undefined : take,
    );
    const firstLine = options.noHeader ? (options.skipLines ?? 0) + 1 : start.line;
    const rows = hasEmptyLines ? withEmptyLines(split, input, firstLine) : split;
    return options.escape ? unescapedRows(rows, isCopy) : rows;
  };
  await listingBadCells(async (onBadCell) => {
    const tableOptions = {
      ...options,
      lonePointIsDecimal: start.delimiters.includes(","),
      titles: start.titles,
      onExtraKey: extraKeyWarner(input.name, sink),
      onBadCell,
      warn: (message: string) => sink.warn(`${input.name}: ${message}`),
    };
    let table: Table | undefined;
    for await (const rows of batches((row) => table?.takePlain?.(row) ?? false)) {
      for (const row of rows) {
        if (!table) {
          const header = options.noHeader ? impliedHeader(row, root, options) : row;
          table = new Table(input.name, header, root, tableOptions, sink);
          if (header === row) continue;
        }
        for (let unclear = table.add(row); unclear; unclear = table.add(row))
          await lookAhead(table, unclear, batches(), row.line);
      }
    }
  });
}

/** Without a header the columns are the fields in order, or numbers if `--column` names them. */
function impliedHeader(first: Row, root: RootShape, { columns }: ImportOptions): Row {
  const cells = columns?.size ? first.cells.map((_, index) => `${index + 1}`) : leafNames(root);
  return { cells, line: first.line, isQuoted: () => false };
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
  table.endStudy();
}

// Finds the fields of CSV and its relatives.
import { describe, MAX_FIELDS } from "../../../runtime/internal/values.js";
import { counted } from "../../report/wording.js";
import { InputError } from "../input-error.js";
import { type ImportOptions, MAX_TAIL_RECORD_TEXT, type TextInput } from "../import/contract.js";
import { lineFault } from "../import/lines.js";
import { positionKey, renamed } from "../import/names.js";
import type { ScalarOptions } from "../import/scalars/index.js";
import { isCopyText, maskingEscapes, unescapedRows } from "../import/table/escapes.js";
import { findFirstRow, findHeader, sampleOf, startAt } from "../import/table/header.js";
import type { Row, TableStart } from "../import/table/row.js";
import { rowBatches } from "../import/table/rows.js";
import { FoundColumn } from "./column.js";
import { type Findings, type FoundField } from "./findings.js";
import { fieldNames, standsFor } from "./names.js";
import { Scalars } from "./scalars.js";
import { likeliestReading } from "./table-start.js";

type Warn = (message: string) => void;

export async function surveyTable(
  text: TextInput,
  options: ImportOptions,
  warn: Warn,
): Promise<Findings> {
  const isCopy = isCopyText((await sampleOf(text)).toString(), options.delimiter);
  const input = options.escape ? maskingEscapes(text, isCopy) : text;
  const start = await findStart(input, options, warn);
  const batches = (): AsyncIterable<Row[]> => {
    const rows = rowBatches(input, start, MAX_TAIL_RECORD_TEXT);
    return options.escape ? unescapedRows(rows, isCopy) : rows;
  };
  const cellOptions = { ...options, lonePointIsDecimal: start.delimiters.includes(",") };
  let headings: string[] = [];
  let columns: FoundColumn[] = [];

  async function pass(): Promise<void> {
    let isFirst = true;
    for await (const rows of batches()) {
      for (const row of rows) {
        if (columns.length === 0) {
          if (row.cells.length > MAX_FIELDS)
            throw lineFault(input.name, row.line, `a record has at most ${MAX_FIELDS} fields`);
          headings = row.cells.map((cell) => (options.noHeader ? "" : cell.trim()));
          columns = headings.map(() => new FoundColumn(cellOptions));
        }
        if (!isFirst || options.noHeader) addRow(row, columns, options);
        isFirst = false;
      }
    }
  }
  await pass();
  if (Scalars.reopen(columns.map(({ scalars }) => scalars))) await pass();

  // A delimiter at the end of each line makes no column.
  while (!options.noHeader && headings.at(-1) === "" && columns[headings.length - 1]!.isEmpty)
    headings.pop();
  if (headings.some((heading, index) => readsAsValue(heading, columns[index]!, cellOptions)))
    warn(`line ${start.line} was taken as the header; if it is a record, give --no-header`);
  const fields = fieldsOf(headings, columns, options, warn);
  return { fields, needs: await neededOptions(input, start, fields, options) };
}

async function findStart(
  input: TextInput,
  options: ImportOptions,
  warn: Warn,
): Promise<TableStart> {
  const sample = await sampleOf(input);
  const reading = likeliestReading(sample, options.delimiter);
  if (!reading) throw new InputError(`${input.name}: it has no whole row`);
  if (options.noHeader) return findFirstRow(input, undefined, reading.header.delimiter);
  const start = startAt(sample, reading.header);
  if (reading.titleCount > 0)
    warn(`skipped ${counted(reading.titleCount, "title row")} above line ${start.line}`);
  return start;
}

/** A row of the wrong width is left for the trial import to report. */
function addRow(row: Row, columns: readonly FoundColumn[], options: ImportOptions): void {
  const { cells } = row;
  const isEmpty = cells.every((cell, index) => cell.trim() === "" && !row.isQuoted(index));
  if (isEmpty && !options.keepEmptyRows) return;
  const width = Math.min(cells.length, columns.length);
  for (let index = 0; index < width; index++)
    columns[index]!.add(cells[index]!, row.isQuoted(index));
}

function readsAsValue(heading: string, { scalars }: FoundColumn, options: ScalarOptions): boolean {
  if (heading === "" || scalars.type("") === undefined) return false;
  const alone = new Scalars(options);
  alone.add(heading, "cell");
  return alone.type("") !== undefined;
}

function fieldsOf(
  headings: readonly string[],
  columns: readonly FoundColumn[],
  options: ImportOptions,
  warn: Warn,
): FoundField[] {
  const wanted = headings.map((heading, index) =>
    options.noHeader
      ? (options.columns?.get(`${index + 1}`) ?? "")
      : renamed(heading, options.columns, index),
  );
  const wordsInUse = new Set(
    columns.flatMap(({ scalars, nullWords }) => (scalars.type("") ? [...nullWords] : [])),
  );
  return fieldNames(wanted).map((name, index) => {
    const heading = headings[index]!;
    const place = `column ${heading ? describe(heading) : index + 1}`;
    const type = columns[index]!.type(name, wordsInUse, (text) => warn(`${place}: ${text}`));
    return { name, heading, type };
  });
}

/** Gives what import must be told, to find the same header and to pair it with the fields. */
async function neededOptions(
  input: TextInput,
  start: TableStart,
  fields: readonly FoundField[],
  options: ImportOptions,
): Promise<Findings["needs"]> {
  const names = fields.map(({ name }) => name);
  const delimiter = start.delimiters.at(-1)!;
  if (options.noHeader) {
    const columns = new Map(
      options.columns?.size ? names.map((name, i) => [`${i + 1}`, name]) : [],
    );
    return delimiter === "," && names.length > 1 ? { columns } : { columns, delimiter };
  }
  const isPaired = standsFor(fields);
  const headings = fields.map(({ heading }) => heading.normalize());
  const keyOf = (heading: string, index: number): string => {
    const isUnique = headings.indexOf(heading) === headings.lastIndexOf(heading);
    return isUnique && /^[^#\p{C}]+$/u.test(heading) ? heading : positionKey(index);
  };
  const columns = new Map(
    names.flatMap((name, index) =>
      isPaired[index] ? [] : [[keyOf(headings[index]!, index), name]],
    ),
  );
  const found = await findHeader(input, names, { ...options, columns });
  const isSame = found.line === start.line && found.delimiters.at(-1) === delimiter;
  if (isSame) return { columns };
  return start.line > 1
    ? { columns, delimiter, skipLines: start.line - 1 }
    : { columns, delimiter };
}

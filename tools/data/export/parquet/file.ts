// This module writes records as a Parquet file, with one row group in memory at a time.
import { ByteWriter, type ColumnSource, ParquetWriter } from "hyparquet-writer";
import { inFile } from "../../../../runtime/internal/files.js";
import { blameRecord, type RecordSource } from "../../record-source.js";
import { type Column, columnsOf, schemaElements } from "./schema.js";

// A row group ends at whichever limit comes first, but holds at least one record.
const GROUP_ROWS = 65_536;
const GROUP_VALUES = 96 * 1024;
const GROUP_BYTES = 4 * 1024 * 1024;

/** The writer keeps each group's least and greatest values whole until the file ends. */
const LARGEST_RECORD_WITH_STATISTICS = 16 * 1024;

/** A row group holds the values of each column. */
type RowGroup = unknown[][];

export async function* parquetFile(source: RecordSource): AsyncGenerator<Uint8Array> {
  const columns = columnsOf(source.root);
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: "schema", num_children: columns.length }, ...columns.flatMap(schemaElements)],
    statistics: source.root.size <= LARGEST_RECORD_WITH_STATISTICS,
  });
  for await (const group of rowGroups(source, columns)) {
    const columnData = columns.map((column, i) => columnSource(column, group[i]!));
    await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    yield drain(bytes);
  }
  await writer.finish();
  yield drain(bytes);
}

/** Each row group is valid until the next one is asked for. */
async function* rowGroups(source: RecordSource, columns: Column[]): AsyncGenerator<RowGroup> {
  const { size } = source.root;
  const rowValues = columns.reduce((sum, { maxValues }) => sum + maxValues, 0);
  const mostRows = Math.min(GROUP_ROWS, GROUP_VALUES / rowValues, GROUP_BYTES / size);
  const group: RowGroup = columns.map(() => []);
  for await (const { view, firstIndex } of source.batches) {
    for (let at = 0; at < view.byteLength; at += size) {
      try {
        for (let i = 0; i < columns.length; i++) group[i]!.push(columns[i]!.read(view, at));
      } catch (error) {
        throw inFile(blameRecord(error, firstIndex + at / size), source.name);
      }
      if (group[0]!.length < mostRows) continue;
      yield group;
      for (const values of group) values.length = 0;
    }
  }
  if (group[0]!.length > 0) yield group;
}

function columnSource(column: Column, data: unknown[]): ColumnSource {
  const source: ColumnSource = { name: column.element.name, data };
  if (!schemaElements(column).some(({ type }) => type === "FLOAT" || type === "DOUBLE")) {
    return source;
  }
  // The writer's dictionary takes −0 and 0 for one value.
  if (containsNumber(data, -0)) source.encoding = "PLAIN";
  // The bounds leave NaN out, and DuckDB answers filters from them as if there were none.
  if (containsNumber(data, NaN)) source.statistics = false;
  return source;
}

/** Tells whether the value holds the number, at any depth. */
function containsNumber(value: unknown, wanted: number): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) {
    return Object.is(value, wanted);
  }
  return (Array.isArray(value) ? value : Object.values(value)).some((part) =>
    containsNumber(part, wanted),
  );
}

/** Empties the buffer. Its `offset` goes on counting from the start of the file. */
function drain(bytes: ByteWriter): Uint8Array {
  const chunk = new Uint8Array(bytes.getBuffer());
  bytes.index = 0;
  return chunk;
}

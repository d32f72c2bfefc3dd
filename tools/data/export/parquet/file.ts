// This module writes records as a Parquet file, with one row group in memory at a time.
import { ByteWriter, type ColumnSource, ParquetWriter } from "hyparquet-writer";
import type { RecordSource } from "../../record-source.js";
import { GROUP_ROWS, rowGroups } from "./row-groups.js";
import { type Column, columnsOf, schemaElements } from "./schema.js";

/** The writer keeps each group's least and greatest values whole until the file ends. */
const LARGEST_RECORD_WITH_STATISTICS = 16 * 1024;

export async function* parquetFile(source: RecordSource): AsyncGenerator<Uint8Array> {
  const columns = columnsOf(source.root);
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: "schema", num_children: columns.length }, ...columns.flatMap(schemaElements)],
    statistics: source.root.size <= LARGEST_RECORD_WITH_STATISTICS,
  });
  for await (const { values, largestTailBytes } of rowGroups(source, columns)) {
    const columnData = columns.map((column, i) =>
      columnSource(column, values[i]!, largestTailBytes),
    );
    await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    yield drain(bytes);
  }
  await writer.finish();
  yield drain(bytes);
}

function columnSource(column: Column, data: unknown[], largestTailBytes: number): ColumnSource {
  const source: ColumnSource = { name: column.element.name, data };
  if (column.hasTail && largestTailBytes > LARGEST_RECORD_WITH_STATISTICS)
    source.statistics = false;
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

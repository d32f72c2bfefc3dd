// This module writes records as a Parquet file, with one row group in memory at a time.
import { ByteWriter } from "hyparquet-writer";
import { type RootShape, typesWithin } from "../../../../runtime/internal/values.js";
import type { RecordSource } from "../../record-source.js";
import type { ExportOptions } from "../options.js";
import { type RowGroup, writeChunk } from "./chunk.js";
import { Footer } from "./footer.js";
import { rowGroups } from "./row-groups.js";
import { Table } from "./schema.js";

const MAGIC = new TextEncoder().encode("PAR1");
const OUTPUT_CHUNK_BYTES = 256 * 1024;

/** Gives the bytes of a Parquet file with the source's records. */
export async function* parquetFile(
  source: RecordSource,
  options: ExportOptions = {},
): AsyncGenerator<Uint8Array> {
  const table = new Table(source.root, options);
  for (const warning of caseWarnings(source.root)) options.warn?.(warning);
  const footer = new Footer(table.elements);
  const file = new ByteWriter();
  file.appendBytes(MAGIC);
  for await (const rowCount of rowGroups(source, table)) {
    const group: RowGroup = { columns: [], total_byte_size: 0n, num_rows: BigInt(rowCount) };
    for (const column of table.columns) {
      const chunk = writeChunk(file, column);
      group.columns.push(chunk);
      group.total_byte_size += chunk.meta_data!.total_uncompressed_size;
      if (file.index >= OUTPUT_CHUNK_BYTES) yield drain(file);
    }
    footer.add(group);
  }
  yield* [drain(file), ...footer.parts(), MAGIC];
}

/** Empties the buffer. Its `offset` goes on counting from the start of the file. */
function drain(bytes: ByteWriter): Uint8Array {
  const chunk = new Uint8Array(bytes.getBuffer());
  bytes.index = 0;
  return chunk;
}

/** Lists the fields of one struct whose names differ only in case. */
function* caseWarnings(root: RootShape): Generator<string> {
  for (const type of typesWithin([root])) {
    if (type.kind === "enum") continue;
    const fields = type.kind === "record" ? type.fields : type.arms.filter((arm) => arm.type);
    const firstNames = new Map<string, string>();
    for (const { name } of fields) {
      const first = firstNames.get(name.toLowerCase());
      if (first === undefined) firstNames.set(name.toLowerCase(), name);
      else
        yield `${type.name}.${first} and ${type.name}.${name} differ only in case, so DuckDB renames the second and Spark refuses the file; export with a --schema that renames one`;
    }
  }
}

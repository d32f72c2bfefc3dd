// Records as a Parquet file, of which one row group is in memory at a time.
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { rootAccess } from "../../../../runtime/layout/access.js";
import { inFile } from "../../../../runtime/node/handles.js";
import { blameRecord, type RecordSource } from "../../record-source.js";
import { rootNode, schemaElements, type SchemaNode, type Struct } from "./schema.js";

// A row group ends at whichever limit comes first, but holds at least one record.
const GROUP_ROWS = 65_536;
const GROUP_VALUES = 96 * 1024;
const GROUP_BYTES = 4 * 1024 * 1024;

/** The writer keeps each group's least and greatest values whole until the file ends. */
const LARGEST_RECORD_WITH_STATISTICS = 16 * 1024;

export async function* parquetFile(source: RecordSource): AsyncGenerator<Uint8Array> {
  const root = rootNode(source.root);
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: schemaElements({
      ...root,
      element: { name: "schema", num_children: root.children.length },
    }),
    statistics: source.root.size <= LARGEST_RECORD_WITH_STATISTICS,
  });
  for await (const rows of rowGroups(source, root)) {
    const columnData = root.children.map(({ element: { name } }) => ({
      name,
      data: rows.map((row) => row[name]),
    }));
    await writer.write({ columnData, rowGroupSize: rows.length });
    yield drain(bytes);
  }
  await writer.finish();
  yield drain(bytes);
}

/** The rows hold good until the next group is asked for. */
async function* rowGroups(source: RecordSource, root: SchemaNode): AsyncGenerator<Struct[]> {
  const { size } = source.root;
  const { read } = rootAccess(source.root);
  const mostRows = Math.min(GROUP_ROWS, GROUP_VALUES / root.maxValues, GROUP_BYTES / size);
  const rows: Struct[] = [];
  for await (const { view, firstIndex } of source.batches) {
    for (let at = 0; at < view.byteLength; at += size) {
      try {
        rows.push(root.convert(read(view, at)) as Struct);
      } catch (error) {
        throw inFile(blameRecord(error, firstIndex + at / size), source.name);
      }
      if (rows.length < mostRows) continue;
      yield rows;
      rows.length = 0;
    }
  }
  if (rows.length > 0) yield rows;
}

/** Empties the buffer. Its `offset` goes on counting from the start of the file. */
function drain(bytes: ByteWriter): Uint8Array {
  const chunk = new Uint8Array(bytes.getBuffer());
  bytes.index = 0;
  return chunk;
}

// This module writes records as comma-separated rows under a header.
import type { RecordShape, UnionShape } from "../../../../runtime/internal/values.js";
import type { RecordSource } from "../../record-source.js";
import { nestedWriter, unionWriter } from "../json/text.js";
import { recordLines } from "../lines.js";
import { literalOf, type TextWriter } from "../text/buffer.js";
import { fieldCell, jsonCell, quoted } from "./cells.js";

/** A run of columns has their names, and a writer of their cells with commas between them. */
interface Columns {
  readonly names: readonly string[];
  readonly write: TextWriter;
}

const COMMA = 0x2c;

/** Yields the header and the records as CSV, in chunks. */
export async function* csvRows(source: RecordSource): AsyncGenerator<Uint8Array> {
  const { root } = source;
  const { names, write } = root.kind === "record" ? recordColumns(root) : unionColumns(root);
  const commas = names.length - 1;
  // Import skips empty rows, so a row of nulls spells out its first.
  const onlyNulls = literalOf(`\\N${",".repeat(commas)}`);
  const writeRow: TextWriter = (view, at, text, tail) => {
    const start = text.length;
    write(view, at, text, tail);
    if (text.length - start > commas) return;
    text.length = start;
    text.addLiteral(onlyNulls);
  };
  // The header waits for the first rows, so an input that is refused outright prints nothing.
  let header: Uint8Array | undefined = Buffer.from(`${names.map(quoted).join(",")}\n`);
  for await (const chunk of recordLines(source, writeRow, "CSV")) {
    if (header) yield header;
    header = undefined;
    yield chunk;
  }
  if (header) yield header;
}

function recordColumns(record: RecordShape): Columns {
  const fields = record.fields.map((field) => {
    const { name, type, offset } = field;
    const path = `${record.name}.${name}`;
    const { names, write } =
      type.kind === "record"
        ? nestedColumns(type.definition, name, path)
        : { names: [name], write: fieldCell(field, path) };
    return { names, write, offset };
  });
  return {
    names: fields.flatMap(({ names }) => names),
    write(view, at, text, tail) {
      for (let i = 0; i < fields.length; i++) {
        const { write, offset } = fields[i]!;
        if (i > 0) text.addByte(COMMA);
        write(view, at + offset, text, tail);
      }
    },
  };
}

function nestedColumns(record: RecordShape, prefix: string, path: string): Columns {
  const { names, write } = recordColumns(record);
  return { names: names.map((name) => `${prefix}.${name}`), write: nestedWriter(write, path) };
}

function unionColumns(union: UnionShape): Columns {
  const write = unionWriter(union, (name, value) => {
    const kind = literalOf(`${name},`);
    const cell = value && jsonCell(value);
    return (view, at, text, tail) => {
      text.addLiteral(kind);
      cell?.(view, at, text, tail);
    };
  });
  return { names: ["kind", "value"], write };
}

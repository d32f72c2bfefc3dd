// This module writes records as comma-separated rows under a header.
import { within } from "../../../../runtime/codegen.js";
import type { RecordShape, UnionShape } from "../../../../runtime/internal/values.js";
import { rootJson } from "../json/text.js";
import { recordLines } from "../lines.js";
import type { RecordSource } from "../../record-source.js";
import { type CellText, fieldCell, quoted } from "./cells.js";

/** A run of columns has their names, and a function that joins their cells with commas. */
interface Columns {
  readonly names: readonly string[];
  readonly cells: CellText;
}

const ONLY_NULLS = /^,*$/;
const UNION_JSON = /^\{"kind":"([^"]*)"(?:,"value":(.*))?\}$/s;

export async function* csvRows(source: RecordSource): AsyncGenerator<string> {
  const { root } = source;
  const { names, cells } = root.kind === "record" ? recordColumns(root) : unionColumns(root);
  const row: CellText = (view, at, tail) => {
    const text = cells(view, at, tail);
    // Import skips empty rows.
    return ONLY_NULLS.test(text) ? `\\N${text}` : text;
  };
  // The header waits for the first rows, so an input that is refused outright prints nothing.
  let header = `${names.map(quoted).join(",")}\n`;
  for await (const chunk of recordLines(source, row, "CSV")) {
    yield header + chunk;
    header = "";
  }
  if (header !== "") yield header;
}

function recordColumns(record: RecordShape): Columns {
  const fields = record.fields.map((field) => {
    const { name, type, offset } = field;
    const path = `${record.name}.${name}`;
    const columns =
      type.kind === "record"
        ? nestedColumns(type.definition, name, path)
        : { names: [name], cells: fieldCell(field, path) };
    return { ...columns, offset };
  });
  return {
    names: fields.flatMap(({ names }) => names),
    cells(view, at, tail) {
      let text = "";
      let separator = "";
      for (const { cells, offset } of fields) {
        text += separator + cells(view, at + offset, tail);
        separator = ",";
      }
      return text;
    },
  };
}

function nestedColumns(record: RecordShape, prefix: string, path: string): Columns {
  const { names, cells } = recordColumns(record);
  return {
    names: names.map((name) => `${prefix}.${name}`),
    cells(view, at, tail) {
      try {
        return cells(view, at, tail);
      } catch (error) {
        throw within(error, path);
      }
    },
  };
}

function unionColumns(union: UnionShape): Columns {
  const json = rootJson(union);
  return {
    names: ["kind", "value"],
    cells(view, at, tail) {
      const [, kind, value] = UNION_JSON.exec(json(view, at, tail))!;
      return `${kind},${value === undefined ? "" : quoted(value)}`;
    },
  };
}

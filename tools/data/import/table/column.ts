// A column turns its cells into one field's values.
import {
  type FieldShape,
  defaultValue,
  hasDefault,
  isText,
  type Shape,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { OnExtraKey } from "../extras.js";
import { jsonCell } from "../json/cell.js";
import { type ScalarOptions, scalarReader, type ScalarReader } from "../scalars/index.js";
import type { Row } from "./row.js";

export const NULL_MARK = "\\N";
const GUARDED_FORMULA = /^'+[=+\-@\t\r]/;

export interface CellOptions extends ScalarOptions {
  readonly onExtraKey: OnExtraKey;
}

export interface Column {
  readonly index: number;
  /** The path leads from the root to the field, as in `a.b`. */
  readonly path: string;
  /** Whether the empty cell is a value of the column's type. */
  readonly isText: boolean;
  readonly study?: ScalarReader["study"];
  readonly convention?: ScalarReader["convention"];
  read(this: void, row: Row): unknown;
}

export function emptyCell(): never {
  throw new InputError("the cell is empty, and the field has no default");
}

export function fieldColumn(
  field: FieldShape,
  path: string,
  index: number,
  options: CellOptions,
): Column {
  const isOptional = field.type.kind === "optional";
  const type = field.type.kind === "optional" ? field.type.value : field.type;
  if (isText(type)) return { index, path, isText: true, read: textReader(index, isOptional) };
  const { read, study, convention } = readerOf(type, options);
  if (type.kind === "tailBytes") {
    // Hex of any length may be empty, and is then told from null as text is.
    const readBytes = (row: Row): unknown => {
      const text = row.cells[index]!.trim();
      return isOptional && isNull(text, row, index) ? null : read(text);
    };
    return { index, path, isText: true, read: readBytes };
  }
  const whenEmpty = isOptional ? null : hasDefault(field) ? defaultValue(field) : undefined;
  return {
    index,
    path,
    isText: false,
    study,
    convention,
    read({ cells }) {
      const text = cells[index]!.trim();
      if (text === "") return whenEmpty === undefined ? emptyCell() : whenEmpty;
      return isOptional && text === NULL_MARK ? null : read(text);
    },
  };
}

function readerOf(type: Shape, options: CellOptions): ScalarReader {
  switch (type.kind) {
    case "array":
    case "list":
    case "tailList":
    case "optional":
    case "record":
    case "union":
      return { read: jsonCell(type, options, options.onExtraKey) };
    default:
      return scalarReader(type, options);
  }
}

function isNull(text: string, row: Row, index: number): boolean {
  return (text === "" || text === NULL_MARK) && !row.isQuoted(index);
}

function textReader(index: number, isOptional: boolean): Column["read"] {
  return (row) => {
    const text = row.cells[index]!;
    if (isOptional && isNull(text, row, index)) return null;
    return text.startsWith("'") && GUARDED_FORMULA.test(text) ? text.slice(1) : text;
  };
}

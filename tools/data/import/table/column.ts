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
import type { JsonOptions } from "../json/values.js";
import { type ScalarOptions, scalarReader, type ScalarReader } from "../scalars/index.js";
import { checkRange } from "../scalars/range.js";
import { ESCAPE_ADVICE, looksEscaped } from "./escapes.js";
import { NULL_MARK, type Nulls } from "./nulls.js";
import type { Row } from "./row.js";

const GUARDED_FORMULA = /^'+[=+\-@\t\r]/;

export interface CellOptions extends ScalarOptions, JsonOptions {
  readonly nulls: Nulls;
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
  readonly isOptional?: boolean;
  read(this: void, row: Row): unknown;
  /** Notes a word for null further down the column, and never throws. */
  studyNull?(this: void, row: Row): void;
  /** Throws what the codec would for a value that is out of range. */
  check?(this: void, value: unknown): void;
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
  if (isText(type))
    return {
      index,
      path,
      isText: true,
      isOptional,
      read: textReader(index, path, isOptional, options),
    };
  const { read, study, convention } = readerOf(type, options);
  const isNullWord = isOptional ? options.nulls.amongValues(type) : undefined;
  const column = {
    index,
    path,
    isOptional,
    studyNull: (row: Row) => void isNullWord?.(row.cells[index]?.trim() ?? "", row.isQuoted(index)),
  };
  if (type.kind === "tailBytes") {
    // Hex of any length may be empty, and is then told from null as text is.
    const readBytes = (row: Row): unknown => {
      const [text, isQuoted] = [row.cells[index]!.trim(), row.isQuoted(index)];
      const isMarked = isOptional && !isQuoted && (text === "" || text === NULL_MARK);
      return isMarked || isNullWord?.(text, isQuoted) ? null : read(text);
    };
    return { ...column, isText: true, read: readBytes };
  }
  const whenEmpty = isOptional ? null : hasDefault(field) ? defaultValue(field) : undefined;
  return {
    ...column,
    isText: false,
    study,
    convention,
    check: (value) => checkRange(field.type, value),
    read(row) {
      const text = row.cells[index]!.trim();
      if (text === "") return whenEmpty === undefined ? emptyCell() : whenEmpty;
      const isNull = isNullWord && (text === NULL_MARK || isNullWord(text, row.isQuoted(index)));
      return isNull ? null : read(text);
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

function textReader(
  index: number,
  path: string,
  isOptional: boolean,
  { nulls, escape, warn }: CellOptions,
): Column["read"] {
  const isNull = isOptional ? nulls.amongStrings(path) : undefined;
  return (row) => {
    const text = row.cells[index]!;
    if (isNull?.(text, row.isQuoted(index))) return null;
    if (escape && text === NULL_MARK && !row.isQuoted(index))
      throw new InputError("the cell is null, and the field is not optional");
    if (!escape && looksEscaped(text))
      warn?.(`${path}: backslashes were kept as text; ${ESCAPE_ADVICE}`);
    return text.startsWith("'") && GUARDED_FORMULA.test(text) ? text.slice(1) : text;
  };
}

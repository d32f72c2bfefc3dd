// Writes one field from its cell: from the bytes if the cell is plain, and else through the
// column's reader.
import {
  bitFieldAccess,
  type CodedShape,
  coderOf,
  fieldAccess,
  type FieldShape,
  innermost,
  integerAccess,
  isCoded,
  isLittle,
  leavesWithin,
  presenceOf,
  presenceSize,
  type Shape,
  widthOf,
} from "../../../../../runtime/internal/values.js";
import type { Column } from "../column.js";
import { BARE, type RowSplitter, WITH_DOUBLED_QUOTES } from "../row-splitter.js";
import type { PlainCell, Target } from "./cell.js";
import { plainDecimal, plainFloat, plainInteger } from "./numbers.js";
import { plainText } from "./text.js";
import { plainDate, plainTimestamp } from "./times.js";
import { spells, Words } from "./words.js";

/** Gives false, or throws as the column's reader or the codec does, to give up the row. */
export type FieldWriter = (row: RowSplitter) => boolean;

export interface FieldSource {
  readonly column: Column;
  /** Reads the column's cell as the general path does. */
  readonly read: (row: RowSplitter) => unknown;
  /** A cell with one of these words may mean null, which is for the column's reader to say. */
  readonly nullWords: readonly Uint8Array[];
}

export function fieldWriter(field: FieldShape, source: FieldSource, target: Target): FieldWriter {
  const { column, read, nullWords } = source;
  const { index, path } = column;
  const { record, at } = target;
  const optional = field.type.kind === "optional" ? field.type : undefined;
  const type = optional?.value ?? field.type;
  const presence = optional && presenceOf(optional, path);
  const valueTarget = { record, at: at + (optional ? presenceSize(optional) : 0) };
  const isWord = isCoded(type) && (type.kind !== "integer" || field.bits !== undefined);
  const words = isWord ? knownWords(type, field, valueTarget) : undefined;
  const plain = words?.plain ?? plainCell(type, column, valueTarget);
  const { write } = fieldAccess(field, path);
  const mayCut = holdsFixedString(type);

  function writeRead(row: RowSplitter): boolean {
    const value = read(row);
    // Text that is cut has to be counted, which takes the whole record's value.
    if (mayCut && value !== null) return false;
    write(record.view, at, value, record.tail);
    // Quotes can change the meaning of a word for null, which `nullWords` spell without white space.
    if (words && value !== null && !/^\s|\s$/.test(row.text(index)))
      words.learn(row.bytes, row.starts[index]!, row.ends[index]!, value);
    return true;
  }

  if (!plain) return writeRead;
  if (!presence)
    return (row) =>
      (row.quoting[index] !== WITH_DOUBLED_QUOTES &&
        plain(row.bytes, row.starts[index]!, row.ends[index]!)) ||
      writeRead(row);
  return (row) => {
    const { bytes } = row;
    const start = row.starts[index]!;
    const end = row.ends[index]!;
    const quoting = row.quoting[index];
    if (start === end && quoting === BARE) {
      presence.writeNull(record.view, at);
      return true;
    }
    for (const word of nullWords) if (spells(word, bytes, start, end)) return writeRead(row);
    if (quoting === WITH_DOUBLED_QUOTES || !plain(bytes, start, end)) return writeRead(row);
    presence.markPresent(record.view, at);
    return true;
  };
}

function plainCell(type: Shape, column: Column, target: Target): PlainCell | undefined {
  switch (type.kind) {
    case "integer":
      return plainInteger(type, column, target);
    case "decimal":
      return type.stored === "comp3" ? undefined : plainDecimal(type, column, target);
    case "float":
      return plainFloat(type, column, target);
    case "date":
      return plainDate(type, target);
    case "timestamp":
      return plainTimestamp(type, target);
    case "string":
    case "tailString":
      return plainText(type, target);
    default:
      return undefined;
  }
}

interface KnownWords {
  readonly plain: PlainCell;
  learn(bytes: Uint8Array, start: number, end: number, value: unknown): void;
}

/** A type with few values has few spellings, and each is plain once the column's reader has read it. */
function knownWords(type: CodedShape, field: FieldShape, { record, at }: Target): KnownWords {
  const width = widthOf(type);
  const { encode } = coderOf(type, field.name);
  const { write } = field.bits
    ? bitFieldAccess(field.bits, width)
    : integerAccess(width.bits / 8, width.signed, isLittle(type));
  const words = new Words();
  return {
    plain(bytes, start, end) {
      const code = words.find(bytes, start, end);
      if (code !== undefined) write(record.view, at, code);
      return code !== undefined;
    },
    learn: (bytes, start, end, value) => words.add(bytes, start, end, encode(value)),
  };
}

function holdsFixedString(type: Shape): boolean {
  const inner = innermost(type);
  const leaves = "definition" in inner ? leavesWithin(inner.definition) : [inner];
  return leaves.some(({ kind }) => kind === "string");
}

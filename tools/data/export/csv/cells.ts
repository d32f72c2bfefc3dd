// This module writes one CSV cell, quoted wherever a reader could take it for something else.
// Only null gives the empty cell.
import { fieldAccess, type FieldShape, type Shape } from "../../../../runtime/internal/values.js";
import { jsonWriter, optionalWriter } from "../json/text.js";
import type { TextBuffer, TextWriter } from "../text/buffer.js";
import { codedWriter, scalarWriter } from "../text/scalars.js";
import { type StringSyntax, stringWriter } from "../text/strings.js";

const [SPACE, QUOTE, COMMA] = [0x20, 0x22, 0x2c];

/**
 * A spreadsheet runs such text as a formula, so it gets an apostrophe. So does text that has
 * apostrophes before such a start, so that import can always remove one.
 */
const FORMULA = /^'*[=+\-@\t\r]/;
/** Any separator counts, because readers guess which one a file uses. */
const NEEDS_QUOTES = /[",;|\p{Cc}]|^\s|\s$|^$|^\\N$/u;
/** Has 1 for each printable character with which a match of the two patterns can start. */
const IS_RISKY_START = new Uint8Array(256);
for (const byte of Buffer.from("'=+-@ \\")) IS_RISKY_START[byte] = 1;

const STRING_CELL: StringSyntax = {
  special: '",;|',
  isBare: ({ bytes, length }, start) =>
    length > start && IS_RISKY_START[bytes[start]!] === 0 && bytes[length - 1] !== SPACE,
  spell: (value) => quoted(FORMULA.test(value) ? `'${value}` : value),
};

/** Puts text in quotes if it needs them. */
export function quoted(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Returns the cell writer of a field, which takes the field's own offset. */
export function fieldCell(field: FieldShape, path: string): TextWriter {
  return field.bits ? codedWriter(fieldAccess(field, path), "") : shapeCell(field.type, path);
}

/** Returns the writer of a cell that holds JSON. */
export function jsonCell(write: TextWriter): TextWriter {
  return (view, at, text, tail) => {
    const start = text.length;
    write(view, at, text, tail);
    quoteJson(text, start);
  };
}

function shapeCell(shape: Shape, path: string): TextWriter {
  switch (shape.kind) {
    case "optional":
      return optionalWriter(shape, path, shapeCell(shape.value, path), "");
    case "string":
    case "tailString":
      return stringWriter(shape, path, STRING_CELL);
    case "tailBytes": {
      const write = scalarWriter(shape, path, "");
      return (view, at, text, tail) => {
        write(view, at, text, tail);
        // Quotes tell no bytes from null.
        if (tail!.length === 0) text.addText('""');
      };
    }
    case "array":
    case "list":
    case "tailList":
    case "record":
    case "union":
      return jsonCell(jsonWriter(shape, path));
    default:
      return scalarWriter(shape, path, "");
  }
}

/** Quotes the JSON from `start` on, in place. JSON without a quote or a comma needs no quotes. */
function quoteJson(text: TextBuffer, start: number): void {
  const end = text.length;
  let quotes = 0;
  let hasComma = false;
  for (let at = start; at < end; at++) {
    if (text.bytes[at] === QUOTE) quotes++;
    else hasComma ||= text.bytes[at] === COMMA;
  }
  if (quotes === 0 && !hasComma) return;
  text.reserve(quotes + 2);
  const { bytes } = text;
  let to = (text.length = end + quotes + 2);
  bytes[--to] = QUOTE;
  for (let from = end - 1; from >= start; from--) {
    const byte = (bytes[--to] = bytes[from]!);
    if (byte === QUOTE) bytes[--to] = QUOTE;
  }
  bytes[start] = QUOTE;
}

// This module writes one CSV cell, quoted wherever a reader could take it for something else.
import {
  accessOf,
  fieldAccess,
  type FieldShape,
  presenceOf,
  presenceSize,
  type Shape,
  type Tail,
} from "../../../../runtime/internal/values.js";
import { scalarJson } from "../json/scalars.js";
import { shapeJson } from "../json/text.js";

/** Turns the bytes at an offset into a cell. Only null gives the empty cell. */
export type CellText = (view: DataView, at: number, tail?: Tail) => string;

/**
 * A spreadsheet runs such text as a formula, so it gets an apostrophe. So does text that has
 * apostrophes before such a start, so that import can always remove one.
 */
const FORMULA = /^'*[=+\-@\t\r]/;
/** Any separator counts, because readers guess which one a file uses. */
const NEEDS_QUOTES = /[",;|\p{Cc}]|^\s|\s$|^$|^\\N$/u;

export function quoted(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Returns the cell writer of a field, which takes the field's own offset. */
export function fieldCell(field: FieldShape, path: string): CellText {
  if (!field.bits) return shapeCell(field.type, path);
  const { read } = fieldAccess(field, path);
  return (view, at) => String(read(view, at));
}

function shapeCell(shape: Shape, path: string): CellText {
  switch (shape.kind) {
    case "optional": {
      const cell = shapeCell(shape.value, path);
      const { isPresent } = presenceOf(shape, path);
      const skip = presenceSize(shape);
      return (view, at, tail) => (isPresent(view, at) ? cell(view, at + skip, tail) : "");
    }
    case "string":
    case "tailString": {
      const { read } = accessOf(shape, path);
      return (view, at, tail) => {
        const text = read(view, at, tail) as string;
        return quoted(FORMULA.test(text) ? `'${text}` : text);
      };
    }
    case "tailBytes": {
      const json = scalarJson(shape, path);
      // Quotes tell no bytes from null.
      return (view, at, tail) => json(view, at, tail).slice(1, -1) || '""';
    }
    case "array":
    case "list":
    case "tailList":
    case "record":
    case "union": {
      const json = shapeJson(shape, path);
      return (view, at, tail) => quoted(json(view, at, tail));
    }
    case "integer":
    case "float":
    case "decimal":
    case "date":
    case "timestamp":
    case "bool":
    case "bit":
    case "enum":
    case "bytes":
    case "uuid": {
      // These scalars are spelled as in JSON, and never hold a character that needs quotes.
      const json = scalarJson(shape, path);
      return (view, at) => {
        const text = json(view, at);
        return text.startsWith('"') ? text.slice(1, -1) : text;
      };
    }
  }
}

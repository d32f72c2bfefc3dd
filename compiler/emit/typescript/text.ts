// Strings: an expression that reads one, and a statement that writes one.
import type { StringType } from "../../../runtime/layout/layout.js";
import { type Encoding, encodingOf, spellPadding } from "../../../runtime/layout/scalars.js";
import { isLittle } from "../../../runtime/layout/shape.js";
import { at, type Cursor, quote } from "./context.js";

/** The primitives for each encoding, with the flag or the table that they take. */
const CODERS: Record<
  Encoding,
  { name: "Text" | "Utf16" | "CodePage"; flag?: string; page?: string }
> = {
  utf8: { name: "Text" },
  ascii: { name: "Text", flag: "$.ASCII" },
  latin1: { name: "Text", flag: "$.LATIN1" },
  utf16: { name: "Utf16" },
  windows1252: { name: "CodePage", page: "$.WINDOWS_1252" },
  ebcdic: { name: "CodePage", page: "$.EBCDIC" },
};

/** `middle` holds the arguments between those that say where the string is and its rules. */
function call(verb: string, type: StringType, cursor: Cursor, middle: readonly string[]): string {
  const { size, pad, strict } = type;
  const { name, flag, page } = CODERS[encodingOf(type)];
  const padding = typeof pad === "number" && `(${spellPadding(pad)} << 8)`;
  const rules = [flag, pad && "$.SPACES", padding, strict && "$.STRICT"]
    .filter(Boolean)
    .join(" | ");
  const order = name === "Utf16" && `${isLittle(type)}`;
  return `$.${verb}${name}(${[cursor.view, at(cursor), size, order, page, ...middle, rules].filter(Boolean).join(", ")})`;
}

export function readString(type: StringType, cursor: Cursor, path: string): string {
  // Every byte is a character of a code page, so reading one cannot fail.
  return call("read", type, cursor, CODERS[encodingOf(type)].page ? [] : [quote(path)]);
}

export function writeString(type: StringType, cursor: Cursor, value: string, path: string): string {
  return `${call("write", type, cursor, [value, quote(path)])};`;
}

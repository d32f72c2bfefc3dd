// Strings: an expression that reads one, and a statement that writes one.
import { type Encoding, encodingOf, spellPadding } from "../../../runtime/layout/scalars.js";
import { isLittle, type Shape, type TextShape } from "../../../runtime/layout/shape.js";
import { withVariable } from "./checks.js";
import { at, type Cursor, quote, TAIL } from "./context.js";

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

/** `place` holds the arguments that say where the string is, and `middle` those before its rules. */
function call(verb: string, type: TextShape, place: string, middle: readonly string[]): string {
  const { name, flag, page } = CODERS[encodingOf(type)];
  const pad = type.kind === "string" && type.pad;
  const rules = [
    flag,
    pad && "$.SPACES",
    typeof pad === "number" && `(${spellPadding(pad)} << 8)`,
    type.strict && "$.STRICT",
    type.kind === "tailString" && name !== "Text" && "$.UNPADDED",
  ];
  const order = name === "Utf16" && `${isLittle(type)}`;
  const primitive = `${verb}${followsItself(type) ? "Tail" : ""}${name}`;
  return `$.${primitive}(${[place, order, page, ...middle, rules.filter(Boolean).join(" | ")].filter(Boolean).join(", ")})`;
}

/** Whether the string is in the tail, and its primitives take the pointer and not the content. */
function followsItself(type: TextShape): boolean {
  return type.kind === "tailString" && CODERS[encodingOf(type)].name === "Text";
}

/** Gives the arguments for a string that lies at `cursor`, or whose pointer its primitives take. */
function placeAt(type: TextShape, cursor: Cursor): string | undefined {
  const last = type.kind === "string" ? type.size : followsItself(type) && TAIL;
  return last ? `${cursor.view}, ${at(cursor)}, ${last}` : undefined;
}

export function readString(type: TextShape, cursor: Cursor, path: string): string {
  const content = `${TAIL}.view, ${TAIL}.follow(${cursor.view}, ${at(cursor)}, ${quote(path)}), ${TAIL}.length`;
  // Every byte is a character of a code page, so reading one cannot fail.
  return call(
    "read",
    type,
    placeAt(type, cursor) ?? content,
    CODERS[encodingOf(type)].page ? [] : [quote(path)],
  );
}

export function writeString(type: TextShape, cursor: Cursor, value: string, path: string): string {
  const place = placeAt(type, cursor);
  if (place) return `${call("write", type, place, [value, quote(path)])};`;
  return withVariable(value, (text) => {
    const unitBytes = type.encoding === "utf16" ? 2 : 1;
    const start = `$.reserveText(${cursor.view}, ${at(cursor)}, ${TAIL}, ${text}, ${unitBytes}, ${quote(path)})`;
    const size = `${unitBytes === 1 ? "" : "2 * "}${text}.length`;
    return `${call("write", type, `${TAIL}.view, ${start}, ${size}`, [text, quote(path)])};`;
  });
}

/** How many strings that `readText` can slice from a run every value of this type has. */
export function sliceableTexts(shape: Shape): number {
  if (shape.kind === "record")
    return shape.definition.fields.reduce((sum, { type }) => sum + sliceableTexts(type), 0);
  return shape.kind === "string" && !shape.pad && CODERS[encodingOf(shape)].name === "Text" ? 1 : 0;
}

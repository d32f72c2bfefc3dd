// This module writes the expressions between a string and its bytes.
import type { StringType, TailStringType } from "../../../runtime/layout/layout.js";
import { encodingOf, paddingOf } from "../../../runtime/layout/scalars.js";
import { isLittle, type TextShape } from "../../../runtime/layout/shape.js";
import type { Scope } from "./scope.js";
import { bytesLiteral } from "./syntax.js";

/** `helper` ends the names of the two helpers. `codec` is Python's, unless they know it already. */
function codingOf(type: TextShape): { helper: string; codec?: string } {
  switch (encodingOf(type)) {
    case "utf8":
      return { helper: "text" };
    case "ascii":
      return { helper: "text", codec: "ascii" };
    case "latin1":
      return { helper: "text", codec: "latin1" };
    case "ebcdic":
      return { helper: "text", codec: "cp037" };
    case "windows1252":
      return { helper: "windows1252" };
    case "utf16":
      return { helper: "utf16", codec: isLittle(type) ? "utf-16-le" : "utf-16-be" };
  }
}

function padOption(type: TextShape): string[] {
  if (type.kind === "tailString" || type.pad === undefined) return [];
  if (type.encoding === "utf16") return ['pad=" "'];
  const byte = paddingOf(type);
  return [`pad=${byte === 0x20 ? 'b" "' : bytesLiteral(byte.toString(16).padStart(2, "0"))}`];
}

function optionsOf(type: TextShape): string[] {
  const { codec } = codingOf(type);
  return [
    ...(codec ? [`encoding="${codec}"`] : []),
    ...padOption(type),
    ...(type.strict ? ["strict=True"] : []),
  ];
}

/** Checks `value`, and gives the field's bytes, cut or padded. */
export function textToBytes(type: StringType, value: string, path: string, scope: Scope): string {
  return scope.call(`_write_${codingOf(type).helper}`, value, type.size, path, ...optionsOf(type));
}

/** Gives the text in the field's bytes. */
export function textFromBytes(type: StringType, data: string, path: string, scope: Scope): string {
  // Every byte is a character in Windows-1252, so reading it cannot fail.
  const rest = type.encoding === "windows1252" ? padOption(type) : [path, ...optionsOf(type)];
  return scope.call(`_read_${codingOf(type).helper}`, data, ...rest);
}

/** Checks `value`, and gives all of its bytes, which are the content of a `string(..)`. */
export function encodeText(
  type: TailStringType,
  value: string,
  path: string,
  scope: Scope,
): string {
  return type.encoding === "windows1252"
    ? scope.call("_encode_windows1252", value, path)
    : scope.call("_encode_text", value, path, ...optionsOf(type));
}

/** Gives the text in the content of a `string(..)`. */
export function decodeText(type: TailStringType, data: string, path: string, scope: Scope): string {
  const rest = type.encoding === "windows1252" ? [] : [path, ...optionsOf(type)];
  return scope.call(`_decode_${codingOf(type).helper}`, data, ...rest);
}

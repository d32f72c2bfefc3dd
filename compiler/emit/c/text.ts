// This module chooses the helpers that read and write a string, or bytes in a tail.
import type { StringType } from "../../../runtime/layout/layout.js";
import { type Encoding, encodingOf, paddingOf } from "../../../runtime/layout/scalars.js";
import { isLittle, type Shape } from "../../../runtime/layout/shape.js";

/** The helpers take text with no flag for UTF-8. Under `FIXREC_LATIN1` every byte is a character. */
const ENCODING_FLAGS: Readonly<Record<Encoding, string | undefined>> = {
  utf8: undefined,
  ascii: "FIXREC_ASCII",
  latin1: "FIXREC_LATIN1",
  windows1252: "FIXREC_LATIN1",
  ebcdic: "FIXREC_LATIN1",
  utf16: undefined,
};

/** Returns the end of the two helpers' names, and the arguments that follow the string and its size. */
export function textHelperOf(type: StringType): { name: string; rules: string } {
  const encoding = encodingOf(type);
  const takesPadding = encoding === "ebcdic" || typeof type.pad === "number";
  const flags = [
    ENCODING_FLAGS[encoding],
    type.pad && !takesPadding && "FIXREC_SPACES",
    type.strict && "FIXREC_STRICT",
  ];
  const rules = flags.filter(Boolean).join(" | ") || "0";
  if (encoding === "utf16") return { name: "utf16", rules: `${rules}, ${isLittle(type)}` };
  if (!takesPadding) return { name: "text", rules };
  const name = encoding === "ebcdic" ? "ebcdic" : "padded";
  return { name, rules: `${rules}, 0x${paddingOf(type).toString(16)}` };
}

/** Text or bytes in a tail. */
export type ContentShape = Extract<Shape, { kind: "tailString" | "tailBytes" }>;

/** Returns the end of the names of its C type and its helpers, and the helpers' last arguments. */
export function contentHelperOf(shape: ContentShape): { name: string; rules?: string } {
  if (shape.kind === "tailBytes") return { name: "bytes" };
  if (shape.encoding === "ebcdic") return { name: "ebcdic" };
  return textHelperOf({ ...shape, kind: "string", size: 0 });
}

// The checks that generated code makes itself. An engine inlines only so many calls into one
// function, and a record has any number of fields.
import { rangeOf, type Width } from "../../../runtime/layout/shape.js";
import { whyUnusable } from "../../generated-names.js";
import { quote } from "./context.js";

/** A variable for a field's value, which hides nothing that the function around it needs. */
export function localName(field: string): string {
  return whyUnusable(field) || /^(view|at|value)$/.test(field) ? `${field}$` : field;
}

/** `use` needs the value more than once, so any expression but a variable is put into one. */
export function withVariable(value: string, use: (variable: string) => string): string {
  return /^[\w$]+$/.test(value) ? use(value) : `{ const item$ = ${value}; ${use("item$")} }`;
}

export function checkType(
  variable: string,
  type: "number" | "boolean" | "object",
  path: string,
): string {
  const isNull = type === "object" ? ` || ${variable} === null` : "";
  return `if (typeof ${variable} !== "${type}"${isNull}) $.badType(${variable}, "${type}", ${quote(path)});`;
}

/** For up to 32 bits: an integer fits if cutting it to the width changes nothing. */
export function checkInteger(variable: string, width: Width, path: string): string {
  const spare = 32 - width.bits;
  let cut = width.signed
    ? `(${variable} << ${spare}) >> ${spare}`
    : `${variable} & ${rangeOf(width)[1]}`;
  if (spare === 0) cut = width.signed ? `${variable} | 0` : `${variable} >>> 0`;
  const fail = `$.badInteger(${variable}, ${rangeOf(width).join(", ")}, ${quote(path)});`;
  return `if (typeof ${variable} !== "number" || (${cut}) !== ${variable}) ${fail}`;
}

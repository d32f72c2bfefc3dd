// The checks that generated code makes itself. An engine inlines only so many calls into one
// function, and a record has any number of fields.
import { type CodedShape, rangeOf, type Width } from "../../../runtime/layout/shape.js";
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
  const expected = quote(`${type === "object" ? "an" : "a"} ${type}`);
  return `if (typeof ${variable} !== "${type}"${isNull}) $.badValue(${variable}, ${expected}, ${quote(path)});`;
}

/** For up to 32 bits: an integer fits if cutting it to the width changes nothing. */
function checkInteger(variable: string, width: Width, path: string): string {
  const spare = 32 - width.bits;
  let cut = width.signed
    ? `(${variable} << ${spare}) >> ${spare}`
    : `${variable} & ${rangeOf(width)[1]}`;
  if (spare === 0) cut = width.signed ? `${variable} | 0` : `${variable} >>> 0`;
  const fail = `$.badInteger(${variable}, ${rangeOf(width).join(", ")}, ${quote(path)});`;
  return `if (typeof ${variable} !== "number" || (${cut}) !== ${variable}) ${fail}`;
}

/** A statement that checks a variable, and an expression for the integer that then stands for it. */
export interface CheckedCode {
  readonly check: string;
  readonly code: string;
}

/** Whether the check of this type needs no call. */
export function isCheckedInPlace(shape: CodedShape): boolean {
  return shape.kind === "bool" || (shape.kind === "integer" && shape.bits <= 32);
}

export function checkInPlace(shape: CodedShape, variable: string, path: string): CheckedCode {
  if (shape.kind === "integer")
    return { check: checkInteger(variable, shape, path), code: variable };
  // A bare condition would make V8 ask whether the value is a string, a number or a bigint.
  return { check: checkType(variable, "boolean", path), code: `(${variable} === true ? 1 : 0)` };
}

// Compiling a schema's text, for the tests of this folder.
import path from "node:path";
import { expect } from "vitest";
import { compile } from "../../dist/compiler/build/compile.js";
import { scratch } from "../support/project.js";

/** `others` are the files beside it, by name. */
export function compileText(text, others = {}) {
  return compile(path.join(scratch({ "main.fixrec": text, ...others }), "main.fixrec"));
}

export function layoutsOf(text, others) {
  const { diagnostics, schemas } = compileText(text, others);
  // These schemas have no lock, whatever their version.
  expect(diagnostics.filter(({ code }) => code !== "FX613")).toEqual([]);
  return schemas[0].layouts;
}

export const codesOf = (text, others) =>
  compileText(text, others).diagnostics.map(({ code }) => code);

export const fieldsOf = (layout) => layout.types[layout.name].fields;

/** The field `a` of a record that has no other. */
export const onlyField = (rest, prelude = "") =>
  fieldsOf(layoutsOf(`${prelude} record A { a: ${rest}; }`).A)[0];

export const times = (count, piece) => Array.from({ length: count }, (_, i) => piece(i)).join("");

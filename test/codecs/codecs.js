// What the codec tests share.
import { codecFromLayout, FixrecError } from "fixrec";
import { compile } from "fixrec/compiler";
import { generated, scratch, write } from "../support/project.js";

export function layoutsOf(text) {
  const { ok, diagnostics, schemas } = compile(write(scratch(), "schema.fixrec", text));
  if (!ok) throw new Error(JSON.stringify(diagnostics.slice(0, 3), null, 2));
  return schemas[0].layouts;
}

function interpreted(text) {
  const layouts = Object.values(layoutsOf(text));
  return Object.fromEntries(layouts.map((layout) => [layout.name, codecFromLayout(layout)]));
}

/** For `describe.each`: the two ways from a schema's text to its codecs by name. */
export const ENGINES = [
  ["codecFromLayout", interpreted],
  ["generated code", generated],
];

/** `{ value }` or `{ error }`. Any error but a FixrecError fails the test. */
export function outcome(action) {
  try {
    return { value: action() };
  } catch (error) {
    if (!(error instanceof FixrecError)) throw error;
    return { error: { code: error.code, path: error.path, message: error.message } };
  }
}

export const errorOf = (action) => outcome(action).error;

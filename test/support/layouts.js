// Layouts straight from a schema's text, for tests that need too many to generate code for each.
import path from "node:path";
import { analyse } from "../../dist/compiler/pipeline.js";
import { scratch, write } from "./project.js";

let drafts;

function analyseText(text, folder) {
  const file = path.join(folder, "schema.fixrec");
  return analyse([file], { overlay: new Map([[file, text]]) });
}

export function isValidDraft(text) {
  return analyseText(text, (drafts ??= scratch())).reporter.errorCount === 0;
}

/** The layouts of the records and unions, by name. Calls that share `folder` share a lock file. */
export function layoutsOf(text, folder = (drafts ??= scratch())) {
  const { reporter, modules, locks } = analyseText(text, folder);
  if (reporter.errorCount > 0) {
    throw new Error([...reporter.diagnostics().map(({ message }) => message), text].join("\n"));
  }
  for (const lock of locks) write(folder, path.basename(lock.path), lock.text);
  const [{ items, table, version }] = modules;
  const roots = items.filter(({ kind, shape }) => kind === "named" && shape.kind !== "enum");
  return Object.fromEntries(roots.map(({ shape }) => [shape.name, table.layoutOf(shape, version)]));
}

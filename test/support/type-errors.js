// TypeScript's strictest flags, with neither the DOM's nor Node's types.
import ts from "typescript";

const FLAGS = {
  strict: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  declaration: true,
  skipDefaultLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2022.d.ts"],
  types: [],
};

export function typeErrors(files) {
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(files, FLAGS));
  const host = ts.createCompilerHost(FLAGS);
  return diagnostics.map((diagnostic) => ts.formatDiagnostic(diagnostic, host).trim());
}

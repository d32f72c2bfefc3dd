// The output folder may be a package, or be on `sys.path`. A module's own name tells which, so each
// import of another generated module is written in both ways.
import type { EmitOptions } from "../back-end.js";
import type { Lines } from "../common/code.js";
import { modulePath } from "./names.js";
import type { Scope } from "./scope.js";
import { wrap } from "./syntax.js";

/** Names a generated module, and what is imported from it. */
type Import = readonly [module: string, clauses: readonly string[]];

/** Imports the types that the scope takes from schemas, after any `support`. */
export function generatedImports(scope: Scope, options: EmitOptions, ...support: Import[]): Lines {
  const types = [...scope.importedTypes].map(([home, shapes]): Import => [
    modulePath(home, options).join("."),
    shapes.map((shape) => scope.importClause(shape)),
  ]);
  const imports = [...support, ...types];
  if (imports.length === 0) return [];
  const depth = modulePath(scope.module.path, options).length - 1;
  const statements = (dots: string): Lines =>
    imports.flatMap(([module, clauses]) => {
      const [from, names] = [`from ${dots}${module} import`, clauses.join(", ")];
      const [first, ...rest] =
        clauses.length === 1 ? [`${from} ${names}`] : wrap(`${from} (${names})`, 1);
      // A type checker follows both branches, and finds the module in only one.
      return [`${first as string}${scope.typeIgnore()}`, ...rest];
    });
  return [
    `if __name__.count(".") > ${depth}:  # The generated folder is a package.`,
    statements(".".repeat(depth + 1)),
    "else:",
    statements(""),
  ];
}

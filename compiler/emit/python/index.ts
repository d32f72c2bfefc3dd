// The Python back end writes one module for each schema, which needs only Python 3.10 and its
// standard library.
import path from "node:path";
import { problems } from "../../diagnostics/catalogue.js";
import { wholeFile } from "../../diagnostics/source.js";
import type { SchemaModule } from "../../layout/notes.js";
import type { BackEnd, EmitOptions } from "../back-end.js";
import { type Lines, printLines, spaced } from "../common/code.js";
import { findImportCycle, importsOf, typesInOrder } from "../common/modules.js";
import { banner, sourceName } from "../paths.js";
import { enumClass, unionClass } from "./choices.js";
import { claimModuleNames, modulePath, TITLE } from "./names.js";
import { recordClass } from "./records.js";
import { Scope } from "./scope.js";
import { warnOfStandardNames } from "./standard-names.js";
import { comments, wrap } from "./syntax.js";

export const emitPython: BackEnd = (modules, options, reporter) => {
  const cycle = findImportCycle(modules);
  if (cycle) reporter.report(wholeFile(cycle.path), problems.importCycleIn(TITLE));
  claimModuleNames(modules, options, reporter);
  warnOfStandardNames(modules, options, reporter);
  return modules.map((module) => ({
    path: `${path.join(options.out, ...modulePath(module.path, options))}.py`,
    text: moduleText(new Scope(module, reporter), options),
  }));
};

function moduleText(scope: Scope, options: EmitOptions): string {
  const { module } = scope;
  const types = typesInOrder(module);
  // The classes come first, since they tell the scope which helpers and imports are needed.
  const classes = types.map((shape) => {
    if (shape.kind === "enum") return enumClass(shape, scope);
    return shape.kind === "record" ? recordClass(shape, scope) : unionClass(shape, scope);
  });
  const constants = module.items
    .filter((item) => item.kind === "constant")
    .map((item) => ({ item, name: scope.constantName(item) }));
  const constantLines = constants.flatMap(({ item, name }) => [
    ...comments(scope.docOf(item)),
    `${name} = ${item.value}`,
  ]);
  const exported = [
    ...constants.map(({ name }) => `"${name}"`),
    ...types.map((shape) => `"${scope.typeName(shape)}"`),
  ];
  const imports = schemaImports(module, scope, options);
  const head = spaced([
    [`# ${banner(sourceName(module.path, options))}`, ...scope.mypySettings()],
    scope.standardImports(),
    imports,
    wrap(`__all__ = [${exported.join(", ")}]`, 0),
    constantLines,
  ]);
  return printLines(spaced([head, ...classes, ...scope.helperCode()], 2), "    ");
}

/** The output folder may be a package, or be on `sys.path`. A module's own name tells which. */
function schemaImports(module: SchemaModule, scope: Scope, options: EmitOptions): Lines {
  const imports = [...importsOf(module)];
  if (imports.length === 0) return [];
  const depth = modulePath(module.path, options).length - 1;
  const statements = (dots: string): Lines =>
    imports.flatMap(([home, shapes]) => {
      const names = shapes.map((shape) => scope.importClause(shape)).join(", ");
      const from = `from ${dots}${modulePath(home, options).join(".")} import`;
      const [first, ...rest] =
        shapes.length === 1 ? [`${from} ${names}`] : wrap(`${from} (${names})`, 1);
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

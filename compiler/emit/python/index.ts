// The Python back end writes one module for each schema, which needs only Python 3.10 and its
// standard library.
import { problems } from "../../diagnostics/catalogue.js";
import { wholeFile } from "../../diagnostics/source.js";
import type { BackEnd, EmitOptions } from "../back-end.js";
import { printLines, spaced } from "../common/code.js";
import { findImportCycle, typesInOrder } from "../common/modules.js";
import { banner, sourceName } from "../paths.js";
import { enumClass, unionClass } from "./choices.js";
import { generatedImports } from "./imports.js";
import { claimModuleNames, moduleFile, modulePath, TITLE } from "./names.js";
import { olderReaders } from "./older-readers.js";
import { protocolFiles } from "./protocol-modules.js";
import { recordFileSupport } from "./record-files.js";
import { recordClass } from "./records.js";
import { Scope } from "./scope.js";
import { warnOfStandardNames } from "./standard-names.js";
import { comments, wrap } from "./syntax.js";

export const emitPython: BackEnd = (modules, options, reporter, isForeign) => {
  const cycle = findImportCycle(modules);
  if (cycle) reporter.report(wholeFile(cycle.path), problems.importCycleIn(TITLE));
  claimModuleNames(modules, options, reporter);
  warnOfStandardNames(modules, options, reporter);
  const files = modules.map((module) => ({
    path: moduleFile(modulePath(module.path, options), options),
    text: moduleText(new Scope(module, reporter), options),
  }));
  return [
    ...files,
    ...protocolFiles(modules, options, reporter, isForeign),
    ...recordFileSupport(modules, options, reporter, isForeign),
  ];
};

function moduleText(scope: Scope, options: EmitOptions): string {
  const { module } = scope;
  const types = typesInOrder(module);
  // The classes come first, since they tell the scope which helpers and imports are needed.
  const classes = types.map((shape) => {
    if (shape.kind === "enum") return enumClass(shape, scope);
    return shape.kind === "record" ? recordClass(shape, scope) : unionClass(shape, scope);
  });
  const older = [...olderReaders(scope), ...scope.definitions()];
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
  const imports = generatedImports(scope, options);
  const head = spaced([
    [`# ${banner(sourceName(module.path, options))}`, ...scope.mypySettings()],
    scope.standardImports(),
    imports,
    wrap(`__all__ = [${exported.join(", ")}]`, 0),
    constantLines,
  ]);
  return printLines(spaced([head, ...classes, ...older, ...scope.helperCode()], 2), "    ");
}

// The whole front end: text, tree, checked model, layout.
import { TypeTable } from "../runtime/layout/flatten.js";
import { MAX_VERSION } from "../runtime/layout/shape.js";
import { checkAlias } from "./check/aliases.js";
import { checkChoices } from "./check/choices.js";
import { evaluate, evaluateWithin } from "./check/constants.js";
import type { Declared, Meaning, Scope } from "./check/model.js";
import { buildScopes, checkEarlierNames } from "./check/names.js";
import { inDependencyOrder } from "./check/order.js";
import { checkRecord } from "./check/records.js";
import { Reporter } from "./diagnostics/reporter.js";
import { findStrayLocks } from "./source/find.js";
import { checkHistory, type History } from "./history/check.js";
import { readLock } from "./source/locks.js";
import { type LockAt, warnOfLostHistory } from "./history/moves.js";
import { type ModuleItem, namedShapes, Notes, type SchemaModule } from "./layout/notes.js";
import { place } from "./layout/place.js";
import { shapeOf } from "./check/shapes.js";
import { loadSchemas, type Overlay } from "./source/load.js";
import { lockPathOf } from "./source/schema-path.js";

interface AnalysisOptions {
  readonly overlay?: Overlay | undefined;
  /** Lets today's version differ from its entry in the lock. */
  readonly amend?: boolean | undefined;
}

export interface Analysis {
  readonly reporter: Reporter;
  /** The inputs first, then what they import. After an error, a module lacks what was wrong. */
  readonly modules: readonly SchemaModule[];
  readonly scopes: readonly Scope[];
  /** What the lock of each versioned schema should now hold. */
  readonly locks: readonly History[];
  /** The files that the result depends on, also missing ones. */
  readonly dependencies: readonly string[];
}

export function analyse(inputs: readonly string[], options: AnalysisOptions = {}): Analysis {
  const reporter = new Reporter();
  const notes = new Notes();
  const { files, paths } = loadSchemas(inputs, reporter, options.overlay);
  const scopes = buildScopes(files, reporter);
  for (const declared of inDependencyOrder(scopes)) {
    if (!reporter.isFull) declared.meaning = meaningOf(declared, notes);
  }
  const modules = scopes.map((scope) => moduleOf(scope, notes));
  // A schema with mistakes lacks types, which would all look removed.
  const locks = (reporter.errorCount > 0 ? [] : modules).flatMap((module, i) => {
    const { tree, source } = scopes[i]!.file;
    const span = tree.version?.span ?? { source, start: 0, end: 0 };
    const lock = readLock(lockPathOf(module.path), reporter);
    if (lock === undefined) return [];
    return checkHistory(module, lock ?? undefined, span, options.amend ?? false, reporter) ?? [];
  });
  if (reporter.errorCount === 0)
    warnOfLostHistory(modules, locks, () => strayLocks(inputs, paths), reporter);
  return { reporter, modules, scopes, locks, dependencies: [...paths, ...paths.map(lockPathOf)] };
}

/** A damaged lock without a schema stops no build, so it counts as empty. */
function strayLocks(inputs: readonly string[], schemas: readonly string[]): LockAt[] {
  return findStrayLocks(inputs, schemas).map((path) => ({
    path,
    versions: readLock(path, new Reporter())?.versions ?? [],
  }));
}

function meaningOf({ node, scope }: Declared, notes: Notes): Meaning | undefined {
  if (node.kind === "broken") return undefined;
  if (node.kind === "alias") return checkAlias(node, scope);
  if (node.kind === "constant") {
    const value = evaluate(node.value, "a constant's value", scope);
    return value === undefined ? undefined : { kind: "constant", value };
  }
  const model = node.kind === "record" ? checkRecord(node, scope) : checkChoices(node, scope);
  const shape = model && place(model, notes, scope.reporter);
  return shape && { kind: "named", shape };
}

function moduleOf(scope: Scope, notes: Notes): SchemaModule {
  const { path, tree } = scope.file;
  checkEarlierNames("type", tree.declarations, scope.reporter);
  const stated =
    tree.version && evaluateWithin(tree.version, [1, MAX_VERSION], "the version", scope);
  const items = scope.own.flatMap(({ node: { name, doc }, meaning }): ModuleItem[] => {
    if (!meaning) return [];
    const described = { doc, span: name.span };
    if (meaning.kind === "constant") return [notes.add({ ...meaning, name: name.text }, described)];
    notes.homes.set(meaning.kind === "alias" ? meaning.alias : meaning.shape, path);
    if (meaning.kind === "named") return [meaning];
    const alias = notes.add(meaning.alias, described);
    return [{ kind: "alias", alias, shape: shapeOf(meaning.type, scope.endian, notes) }];
  });
  const table = new TypeTable(namedShapes(items));
  return {
    path,
    version: stated ?? 0,
    items,
    table,
    notes,
    history: new Map(),
    removedFields: new Map(),
  };
}

// Builds each file's scope.
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/source.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { generatedNames, whyUnusable } from "../generated-names.js";
import type { SchemaFile } from "../source/load.js";
import type { Name, Named } from "../syntax/tree.js";
import { type Declared, type Endian, ENDIANS, type Scope } from "./model.js";
import { isBuiltInType } from "./types.js";

export function buildScopes(files: readonly SchemaFile[], reporter: Reporter): Scope[] {
  const scopes = new Map(files.map((file) => [file, ownScope(file, reporter)]));
  for (const scope of scopes.values()) checkGeneratedNames(scope, addImports(scope, scopes));
  return [...scopes.values()];
}

function ownScope(file: SchemaFile, reporter: Reporter): Scope {
  const scope: Scope = {
    file,
    endian: endianOf(file, reporter),
    own: [],
    names: new Map(),
    reporter,
  };
  for (const node of file.tree.declarations) {
    const declared = { node, scope };
    const { text, span } = node.name;
    const first = scope.names.get(text);
    const reason = isBuiltInType(text) ? "it is a built-in type" : whyUnusable(text);
    if (first) reporter.report(span, problems.duplicate("name", text, first.node.name.span));
    else scope.names.set(text, declared);
    if (reason) reporter.report(span, problems.unusableName(text, reason));
    scope.own.push(declared);
  }
  return scope;
}

function endianOf({ tree: { endian } }: SchemaFile, reporter: Reporter): Endian {
  const stated = ENDIANS.find((word) => endian?.kind === "name" && endian.text === word);
  if (endian && !stated) {
    reporter.report(endian.span, problems.notAllowed("`endian`", "`little` or `big`", endian.span));
  }
  return stated ?? "little";
}

function checkGeneratedNames({ names, reporter }: Scope, importedAt: Map<string, Span>): void {
  const spans = new Map<string, Span>();
  for (const [name, declared] of names)
    spans.set(name, importedAt.get(name) ?? declared!.node.name.span);
  for (const [name, declared] of names) {
    const kind = declared?.node.kind;
    if (kind !== "record" && kind !== "union") continue;
    const span = spans.get(name)!;
    for (const generated of generatedNames(kind, name)) {
      const other = spans.get(generated);
      if (other) reporter.report(other, problems.generatedClash(generated, name, span));
      else spans.set(generated, span);
    }
  }
}

/** Gives the place where each name is imported. */
function addImports(scope: Scope, scopes: ReadonlyMap<SchemaFile, Scope>): Map<string, Span> {
  const { file, names, reporter } = scope;
  const importedAt = new Map<string, Span>();
  for (const node of file.tree.imports) {
    const imported = file.imports.get(node);
    const home = imported && scopes.get(imported);
    for (const name of node.names) {
      const first = importedAt.get(name.text) ?? names.get(name.text)?.node.name.span;
      if (first) reporter.report(name.span, problems.duplicate("name", name.text, first));
      else {
        names.set(name.text, home && declaredIn(home, name));
        importedAt.set(name.text, name.span);
      }
    }
  }
  return importedAt;
}

function declaredIn(home: Scope, { text, span }: Name): Declared | undefined {
  const declared = home.names.get(text);
  if (declared?.scope === home) return declared;
  if (home.reporter.isFull) return undefined;
  const hint = didYouMean(text, ownNames(home));
  return home.reporter.report(span, problems.notDeclaredThere(text, home.file.source.path, hint));
}

function* ownNames({ own }: Scope): Iterable<string> {
  for (const { node } of own) yield node.name.text;
}

/** The fields of one record, or the choices of one enum, union or protocol. */
export function checkMemberNames(
  what: string,
  members: readonly Named[],
  reporter: Reporter,
): void {
  const spans = new Map<string, Span>();
  for (const { text, span } of members.map((member) => member.name)) {
    const first = spans.get(text);
    if (first) reporter.report(span, problems.duplicate(what, text, first));
    else spans.set(text, span);
    if (text === "__proto__")
      reporter.report(span, problems.unusableName(text, whyUnusable(text)!));
  }
  checkEarlierNames(what, members, reporter);
}

/** An earlier name has to lead to exactly one thing of today. */
export function checkEarlierNames(what: string, named: readonly Named[], reporter: Reporter): void {
  const today = new Map(named.map(({ name }) => [name.text, name.span]));
  const claimed = new Map<string, Name>();
  for (const { name, attributes } of named) {
    const earlier = attributes
      .filter((found) => found.name.text === "was")
      .flatMap((was) => was.args);
    for (const { text, span } of earlier) {
      const [current, claimant] = [today.get(text), claimed.get(text)];
      if (current) {
        reporter.report(span, problems.earlierNameTaken(text, `one of today's ${what}s`, current));
      } else if (claimant) {
        const taken = `what \`${claimant.text}\` already claims`;
        reporter.report(span, problems.earlierNameTaken(text, taken, claimant.span));
      } else claimed.set(text, name);
    }
  }
}

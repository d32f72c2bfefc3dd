// Checks a schema against its lock, and works out the lock's next text and the codecs' history.
import { hasDefault } from "../../runtime/layout/defaults.js";
import { TypeTable } from "../../runtime/layout/flatten.js";
import type { Renamed } from "../../runtime/layout/layout.js";
import { type FieldShape, type NamedShape, typesWithin } from "../../runtime/layout/shape.js";
import { namesOf } from "../../runtime/version/match.js";
import { subjectOf } from "../../runtime/version/rules.js";
import { type Problem, problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { displayPath, type Span } from "../diagnostics/source.js";
import { rootShapes, type SchemaModule } from "../layout/notes.js";
import { lockPathOf } from "../source/schema-path.js";
import { describeChanges, diffVersions, type VersionDiff } from "./diff.js";
import {
  bindingNames,
  successorOf,
  type NameScope,
  nextFormerNames,
  scopesOf,
} from "./former-names.js";
import { type Lock, type LockFile, lockText, type RecordedVersion } from "./lock.js";
import { unrecordedSlips } from "./slips.js";

/** A schema's history before and after this run. The text is what its lock should now hold. */
export interface History extends LockFile {
  readonly module: SchemaModule;
  /** The `version` line. */
  readonly span: Span;
  /** Undefined if there is no lock yet. */
  readonly before: Lock | undefined;
  /** Its last version is today's. */
  readonly after: Lock;
}

type Scopes = ReadonlyMap<NamedShape | undefined, NameScope>;
/** Reports a problem at a part of today's schema, once, however many versions have it. */
type ReportAtPart = (
  owner: NamedShape | undefined,
  part: Renamed | undefined,
  problem: (subject: string) => Problem,
) => void;

/** `versionSpan` is the `version` line, or a draft's start. Fills in the module's past. */
export function checkHistory(
  module: SchemaModule,
  lock: Lock | undefined,
  versionSpan: Span,
  amend: boolean,
  reporter: Reporter,
): History | undefined {
  const { version } = module;
  const path = lockPathOf(module.path);
  if (version === 0)
    return lock
      ? reporter.report(
          versionSpan,
          problems.lockBesideDraft(displayPath(path), lock.versions.at(-1)?.version ?? 1),
        )
      : undefined;
  const { versions = [], formerNames = [] } = lock ?? {};
  const highest = versions.at(-1)?.version ?? 0;
  if (version < highest)
    return reporter.report(versionSpan, problems.versionTooLow(version, highest));

  const roots = rootShapes(module.items);
  const today: RecordedVersion = { version, roots, table: new TypeTable(roots) };
  const diffs = versions.map((recorded) => diffVersions(recorded, today));
  const changes = highest === version && !amend ? describeChanges(diffs.at(-1)!) : [];
  if (changes.length > 0)
    return reporter.report(versionSpan, problems.versionChanged(version, changes));

  const earlier = diffs.filter(({ recorded }) => recorded.version < version);
  const binding = bindingNames(formerNames, diffs, today, amend || highest < version);
  const scopes = scopesOf(binding, today);
  const reportAt = partReporter(module, versionSpan, reporter);
  const reused = new Set([...scopes.values()].flatMap((scope) => checkReuse(scope, reportAt)));
  for (const diff of earlier.toReversed()) {
    checkLostRenames(diff, scopes, reportAt);
    checkRules(diff, reused, reportAt);
  }
  // What an error has said needs no warning too.
  for (const { owner, part, problem } of reporter.errorCount > 0
    ? []
    : unrecordedSlips(diffs, version))
    reportAt(owner, part, problem);

  for (const { recorded, roots } of earlier) {
    for (const [from, { name }] of roots.pairs) {
      if (!module.history.has(name)) module.history.set(name, []);
      module.history.get(name)!.push(recorded.table.layoutOf(from, recorded.version));
    }
  }
  const after = {
    versions: [...earlier.map((diff) => diff.recorded), today],
    formerNames: nextFormerNames(binding, earlier, today),
  };
  // A file can outlive its version's entry, and must not take a removed field for a renamed one.
  if (earlier.length < version - 1) {
    for (const { owner, former } of scopesOf(after.formerNames, today).values()) {
      const removed = former.filter(({ became }) => became === undefined);
      if (owner?.kind === "record" && removed.length > 0)
        module.removedFields.set(
          owner,
          removed.map(({ name }) => `${owner.name}.${name}`),
        );
    }
  }
  return {
    path,
    text: lockText(after),
    module,
    span: versionSpan,
    before: lock,
    after,
  };
}

function partReporter({ notes }: SchemaModule, fallback: Span, reporter: Reporter): ReportAtPart {
  const reported = new Set<string>();
  return (owner, part, problem) => {
    const subject = owner ? subjectOf({ owner, part }) : part!.name;
    if (reported.has(subject)) return;
    reported.add(subject);
    const span = (part && notes.spans.get(part)) ?? (owner && notes.spans.get(owner));
    reporter.report(span ?? fallback, problem(subject));
  };
}

/** Gives the names that it refused. */
function checkReuse({ owner, parts, former }: NameScope, reportAt: ReportAtPart): string[] {
  const byName = new Map(former.map((entry) => [entry.name, entry]));
  const reused: string[] = [];
  for (const part of parts) {
    for (const entry of namesOf(part).flatMap((name) => byName.get(name) ?? [])) {
      if (successorOf(entry, [part])) continue;
      reportAt(owner, part, (subject) => problems.nameReused(subject, entry));
      reused.push(entry.name);
    }
  }
  return reused;
}

/** Without its `@was`, a renamed part would pass for a removed one, and its data would be lost. */
function checkLostRenames(
  { recorded, roots, comparison }: VersionDiff,
  scopes: Scopes,
  reportAt: ReportAtPart,
): void {
  for (const { to, parts } of [{ to: undefined, parts: roots }, ...comparison.correspondences]) {
    const scope = scopes.get(to)!;
    for (const { name } of parts.onlyInFrom) {
      const entry = scope.former.find((former) => former.name === name);
      const successor = entry && successorOf(entry, scope.parts);
      if (successor)
        reportAt(to, successor, (subject) =>
          problems.renameNeeded(subject, name, recorded.version),
        );
    }
  }
}

function checkRules(
  { recorded: { version }, roots, comparison }: VersionDiff,
  reused: ReadonlySet<string>,
  reportAt: ReportAtPart,
): void {
  // A reused name also makes its rightful successor match twice, which is no second mistake.
  const isReported = (part: Renamed): boolean => namesOf(part).some((name) => reused.has(name));
  for (const part of roots.ambiguous.filter((part) => !isReported(part))) {
    reportAt(undefined, part, (subject) =>
      problems.refusedChange(subject, { kind: "ambiguous", reason: "matches two names" }, version),
    );
  }
  for (const objection of comparison.objections) {
    if (objection.kind === "ambiguous" && isReported(objection.part!)) continue;
    reportAt(objection.owner, objection.part, (subject) =>
      problems.refusedChange(subject, objection, version),
    );
  }
  // Messages also travel from new to old, where a removed field has to be filled in.
  const sent = new Set(
    typesWithin(roots.pairs.flatMap(([from]) => (from.kind === "protocol" ? from : []))),
  );
  for (const { from, to, parts } of comparison.correspondences) {
    if (from.kind !== "record" || !sent.has(from)) continue;
    for (const field of parts.onlyInFrom as FieldShape[]) {
      if (!hasDefault(field))
        reportAt(to, field, (subject) => problems.messageFieldRemoved(subject, version));
    }
  }
}

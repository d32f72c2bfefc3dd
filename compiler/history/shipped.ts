// Holds a lock to the one that has shipped, which `--amend` and an editor can both get past.
import { namedPartsOf } from "../../runtime/layout/shape.js";
import { subjectOf } from "../../runtime/version/rules.js";
import { type Problem, problems, versionList } from "../diagnostics/catalogue.js";
import { describeChanges, diffVersions } from "./diff.js";
import { editedDefaults } from "./edited-defaults.js";
import type { Lock, RecordedVersion } from "./lock.js";

export interface ShippedComparison {
  readonly refusals: readonly Problem[];
  /** The shipped versions that the lock has let go, which is allowed. */
  readonly retired: readonly number[];
  /** The defaults of old data that a version after the shipped ones edits, which is allowed too. */
  readonly laterDefaults: readonly string[];
}

/** `ref` is what the user calls the shipped state. */
export function compareWithShipped(shipped: Lock, now: Lock, ref: string): ShippedComparison {
  const byNumber = new Map(now.versions.map((entry) => [entry.version, entry]));
  const [today, lastShipped] = [now.versions.at(-1), shipped.versions.at(-1)];
  const highest = today?.version ?? 0;
  const refusals: Problem[] = [];
  const retired: number[] = [];
  for (const before of shipped.versions) {
    const { version } = before;
    const after = byNumber.get(version);
    if (after) {
      const changes = [
        ...describeChanges(diffVersions(before, after)),
        ...changedDefaults(before, after, now),
      ];
      if (changes.length > 0) refusals.push(problems.shippedVersionChanged(ref, version, changes));
    } else if (version < highest) retired.push(version);
    else refusals.push(problems.shippedVersionUndone(ref, version, highest));
  }
  const freed = refusals.length > 0 ? [] : freedNames(shipped, now);
  if (freed.length > 0) refusals.push(problems.shippedNamesFreed(ref, freed));
  const isAhead = today && lastShipped && highest > lastShipped.version;
  return {
    refusals,
    retired,
    laterDefaults: isAhead ? changedDefaults(lastShipped, today, now) : [],
  };
}

/** The defaults that differ between two entries, and that versions in `lock` before `before` read. */
function changedDefaults(before: RecordedVersion, after: RecordedVersion, lock: Lock): string[] {
  // Comparing every pair of versions takes long, and an entry that is the same needs none of it.
  const typesOf = ({ table, roots }: RecordedVersion): string =>
    JSON.stringify(table.typesOf(roots));
  if (typesOf(before) === typesOf(after)) return [];
  const earlier = lock.versions.filter(({ version }) => version < before.version);
  const diffs = earlier.map((recorded) => diffVersions(recorded, after));
  return editedDefaults(diffs, [diffVersions(before, after)]).map(
    ({ owner, field, before, now, versions }) =>
      `data of ${versionList(versions)} reads ${subjectOf({ owner, part: field })} as ${now}, not ${before}`,
  );
}

/** A former name leaves the list only when the part that had it takes it back. */
function freedNames(shipped: Lock, now: Lock): string[] {
  const types = now.versions.at(-1)?.table.shapes() ?? [];
  const inUse = new Set([...types, ...types.flatMap(namedPartsOf)].map(({ name }) => name));
  const reserved = new Set(now.formerNames.map(({ name }) => name));
  return shipped.formerNames
    .filter(({ name, became }) => !reserved.has(name) && !(became && inUse.has(name)))
    .map((former) => (former.in ? `${former.in}.${former.name}` : former.name));
}

// A name that was removed or renamed can never mean something else, because a file that has it can
// be opened at any time, even after its version has been retired.
import type { Renamed } from "../../runtime/layout/layout.js";
import { type NamedShape, namedPartsOf } from "../../runtime/layout/shape.js";
import { type Matching, namesOf } from "../../runtime/version/match.js";
import type { FormerName, RecordedVersion } from "./lock.js";
import type { VersionDiff } from "./diff.js";

/** The former names within one of today's types, or of the types themselves if `owner` is absent. */
export interface NameScope {
  readonly owner: NamedShape | undefined;
  readonly parts: readonly Renamed[];
  readonly former: readonly FormerName[];
}

/**
 * The lock's names as they bind today's version, under today's keys. What today's version itself
 * removed is left out while the version before can tell it again: that edit can still be undone.
 */
export function bindingNames(
  names: readonly FormerName[],
  latest: VersionDiff | undefined,
  previous: RecordedVersion | undefined,
  today: RecordedVersion,
): FormerName[] {
  const previousNames = new Set(
    previous?.table
      .shapes()
      .flatMap((shape) => [shape.name, ...namedPartsOf(shape).map((part) => part.name)]),
  );
  const newKeys = new Map<string, string>();
  for (const shape of today.table.shapes()) {
    for (const name of shape.kind === "enum" ? [] : (shape.was ?? []))
      newKeys.set(name, today.table.keyOf(shape));
  }
  for (const { from, to } of latest?.comparison.correspondences ?? []) {
    newKeys.set(latest!.recorded.table.keyOf(from), today.table.keyOf(to));
  }
  return names
    .filter(({ goneIn, name }) => goneIn < today.version || !previousNames.has(name))
    .map((former) =>
      former.in === undefined ? former : { ...former, in: newKeys.get(former.in) ?? former.in },
    );
}

export function scopesOf(
  names: readonly FormerName[],
  today: RecordedVersion,
): Map<NamedShape | undefined, NameScope> {
  const byKey = new Map<string | undefined, FormerName[]>();
  for (const former of names) {
    if (!byKey.has(former.in)) byKey.set(former.in, []);
    byKey.get(former.in)!.push(former);
  }
  const scopes: NameScope[] = [
    { owner: undefined, parts: today.roots, former: byKey.get(undefined) ?? [] },
    ...today.table
      .shapes()
      .map((owner) => ({
        owner,
        parts: namedPartsOf(owner),
        former: byKey.get(today.table.keyOf(owner)) ?? [],
      })),
  ];
  return new Map(scopes.map((scope) => [scope.owner, scope]));
}

/** Today's part that a former name led to, if it is still there. */
export function heirOf({ became }: FormerName, parts: readonly Renamed[]): Renamed | undefined {
  return became === undefined ? undefined : parts.find((part) => namesOf(part).includes(became));
}

/** The lock's next list: the binding names brought up to date, and what today's version retires. */
export function nextFormerNames(
  binding: readonly FormerName[],
  sincePrevious: VersionDiff | undefined,
  today: RecordedVersion,
): FormerName[] {
  const updated = new Map<FormerName, FormerName | undefined>();
  for (const { owner, parts, former } of scopesOf(binding, today).values()) {
    for (const entry of former) {
      const heir = heirOf(entry, parts);
      const { name, goneIn } = entry;
      const removed = owner && { in: entry.in!, name, goneIn };
      // A name that its heir has taken back is no former name. Nor is that of a removed type.
      updated.set(
        entry,
        heir ? (heir.name === name ? undefined : { ...entry, became: heir.name }) : removed,
      );
    }
  }
  const kept = binding.flatMap((entry) =>
    updated.has(entry) ? (updated.get(entry) ?? []) : entry,
  );
  if (!sincePrevious) return kept;

  const goneIn = today.version;
  const renames = ({ pairs }: Matching<Renamed, Renamed>): FormerName[] =>
    pairs.flatMap(([from, to]) =>
      from.name === to.name ? [] : { name: from.name, goneIn, became: to.name },
    );
  const withinTypes = sincePrevious.comparison.correspondences.flatMap(({ to, parts }) =>
    [...renames(parts), ...parts.onlyInFrom.map(({ name }) => ({ name, goneIn }))].map(
      (former) => ({ in: today.table.keyOf(to), ...former }),
    ),
  );
  const all = [...renames(sincePrevious.roots), ...withinTypes, ...kept];
  const distinct = new Map(all.map((former) => [`${former.in ?? ""}.${former.name}`, former]));
  return [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, former]) => former);
}

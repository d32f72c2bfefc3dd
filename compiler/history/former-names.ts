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

type Parts = Matching<Renamed, Renamed>;

/**
 * The lock's names as they bind today's version, under today's keys. While that version `isOpen`,
 * what it retired is left out if an earlier version can tell it again: that edit can be undone.
 */
export function bindingNames(
  names: readonly FormerName[],
  diffs: readonly VersionDiff[],
  today: RecordedVersion,
  isOpen: boolean,
): FormerName[] {
  const newKeys = keysOfToday(diffs.at(-1), today);
  const partsAt = new Map(diffs.map((diff) => [diff.recorded.version, partsByKey(diff, today)]));
  const earlier = [...partsAt].flatMap(([version, parts]) =>
    version < today.version ? parts : [],
  );
  return names.flatMap((listed) => {
    const { name, goneIn } = listed;
    const key = listed.in && (newKeys.get(listed.in) ?? listed.in);
    const before = earlier.flatMap((parts) => parts.get(key) ?? []);
    const hasName = (parts: Parts): boolean => recordedParts(parts).some((p) => p.name === name);
    const isUndone = isOpen && goneIn === today.version && before.some(hasName);
    // A later version that retired the name never shipped, or today's could not be lower.
    if (isUndone || goneIn > today.version) return [];
    // The version before knows the successor best, since today's may have been amended.
    const became =
      claimantOf(name, recordedParts(before.at(-1)))?.name ??
      listed.became ??
      lateSuccessorOf(name, partsAt.get(goneIn)?.get(key))?.name;
    return { ...(key && { in: key }), name, goneIn, ...(became && { became }) };
  });
}

/** Maps the keys that the lock last used to those of the same types today. */
function keysOfToday(
  latest: VersionDiff | undefined,
  { table }: RecordedVersion,
): Map<string, string> {
  const keys = new Map<string, string>();
  for (const shape of table.shapes()) {
    for (const name of earlierNamesOf(shape)) keys.set(name, table.keyOf(shape));
  }
  if (!latest) return keys;
  const recorded = latest.recorded.table;
  // An amended rename: both names stand for the same earlier one.
  for (const shape of recorded.shapes()) {
    const [key] = earlierNamesOf(shape).flatMap((name) => keys.get(name) ?? []);
    if (key) keys.set(recorded.keyOf(shape), key);
  }
  for (const { from, to } of latest.comparison.correspondences) {
    keys.set(recorded.keyOf(from), table.keyOf(to));
  }
  return keys;
}

const earlierNamesOf = ({ was = [] }: Renamed): readonly string[] => was;

function partsByKey(
  { roots, comparison }: VersionDiff,
  { table }: RecordedVersion,
): Map<string | undefined, Parts> {
  const within = comparison.correspondences.map(
    ({ to, parts }) => [table.keyOf(to), parts] as const,
  );
  return new Map<string | undefined, Parts>([[undefined, roots], ...within]);
}

function recordedParts(parts: Parts | undefined): Renamed[] {
  return parts ? [...parts.pairs.map(([from]) => from), ...parts.onlyInFrom] : [];
}

function claimantOf(name: string, parts: readonly Renamed[]): Renamed | undefined {
  return parts.find((part) => earlierNamesOf(part).includes(name));
}

/** A forgotten `@was` can still be given to a part that was there when the name went. */
function lateSuccessorOf(name: string, whenGone: Parts | undefined): Renamed | undefined {
  if (!whenGone || claimantOf(name, recordedParts(whenGone))) return undefined;
  return claimantOf(
    name,
    whenGone.pairs.map(([, to]) => to),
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
    ...today.table.shapes().map((owner) => ({
      owner,
      parts: namedPartsOf(owner),
      former: byKey.get(today.table.keyOf(owner)) ?? [],
    })),
  ];
  return new Map(scopes.map((scope) => [scope.owner, scope]));
}

/** Today's part that a former name led to, if it is still there. */
export function successorOf(
  { became }: FormerName,
  parts: readonly Renamed[],
): Renamed | undefined {
  return became === undefined ? undefined : parts.find((part) => namesOf(part).includes(became));
}

/**
 * The lock's next list: the binding names brought up to date, and what today's version retires.
 * Every earlier version counts, since a type that has come back is not in the last one.
 */
export function nextFormerNames(
  binding: readonly FormerName[],
  earlier: readonly VersionDiff[],
  today: RecordedVersion,
): FormerName[] {
  const updated = new Map<FormerName, FormerName | undefined>();
  for (const { owner, parts, former } of scopesOf(binding, today).values()) {
    for (const entry of former) {
      const successor = successorOf(entry, parts);
      const { name, goneIn } = entry;
      const removed = owner ? { in: entry.in!, name, goneIn } : entry;
      // A name that its successor has taken back is no former name.
      updated.set(
        entry,
        successor
          ? successor.name === name
            ? undefined
            : { ...entry, became: successor.name }
          : removed,
      );
    }
  }
  const kept = binding.flatMap((entry) =>
    updated.has(entry) ? (updated.get(entry) ?? []) : entry,
  );
  if (earlier.length === 0) return kept;

  const goneIn = today.version;
  const renames = ({ pairs }: Parts): FormerName[] =>
    pairs.flatMap(([from, to]) =>
      from.name === to.name ? [] : { name: from.name, goneIn, became: to.name },
    );
  const correspondences = earlier.flatMap(({ comparison }) => comparison.correspondences);
  const withinTypes = correspondences.flatMap(({ to, parts }) =>
    [...renames(parts), ...parts.onlyInFrom.map(({ name }) => ({ name, goneIn }))].map(
      (former) => ({ in: today.table.keyOf(to), ...former }),
    ),
  );
  const all = [...earlier.flatMap(({ roots }) => renames(roots)), ...withinTypes, ...kept];
  const distinct = new Map(all.map((former) => [`${former.in ?? ""}.${former.name}`, former]));
  return [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, former]) => former);
}

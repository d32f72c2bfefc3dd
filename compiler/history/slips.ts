// Edits that the rules allow, and after which old data may not read as its owner expects. Each is
// warned of until the lock has recorded it, so that a finished project has no warnings.
import type { Renamed } from "../../runtime/layout/layout.js";
import {
  type ArmShape,
  type FieldShape,
  innermost,
  type NamedShape,
  namedPartsOf,
  type RecordShape,
  type RootShape,
  spell,
} from "../../runtime/layout/shape.js";
import { match } from "../../runtime/version/match.js";
import { Comparison, type Correspondence, subjectOf } from "../../runtime/version/rules.js";
import { type Problem, problems } from "../diagnostics/catalogue.js";
import { diffVersions, type VersionDiff } from "./diff.js";
import { editedDefaults } from "./edited-defaults.js";

/** A warning, and the part of today's schema that it is about. */
interface Slip {
  readonly owner: NamedShape | undefined;
  readonly part: Renamed;
  readonly problem: (subject: string) => Problem;
}

/** `diffs` has every version in the lock beside today's schema, whose number is `version`. */
export function unrecordedSlips(diffs: readonly VersionDiff[], version: number): Slip[] {
  const earlier = diffs.filter(({ recorded }) => recorded.version < version);
  const defaults = editedDefaults(earlier, diffs).map(
    ({ owner, field, before, now, versions }): Slip => ({
      owner,
      part: field,
      problem: (subject) => problems.defaultEdited(subject, before, now, versions),
    }),
  );
  return [...unrecordedRenames(earlier, diffs[earlier.length]), ...defaults, ...newNumbers(diffs)];
}

/** Each of today's types beside the last version that had it. */
function latestCorrespondences(diffs: readonly VersionDiff[]): Correspondence[] {
  const all = diffs.flatMap(({ comparison }) => comparison.correspondences);
  return [...new Map(all.map((correspondence) => [correspondence.to, correspondence])).values()];
}

/** `current` is the lock's entry for today's version, if it has one yet. */
function unrecordedRenames(
  earlier: readonly VersionDiff[],
  current: VersionDiff | undefined,
): Slip[] {
  const found = probableRenames(earlier);
  if (found.length === 0 || !current) return found;
  const keyOf = ({ owner, part, problem }: Slip): string =>
    problem(owner ? subjectOf({ owner, part }) : part.name).message;
  const asRecorded = earlier.map(({ recorded }) => diffVersions(recorded, current.recorded));
  const recorded = new Set(probableRenames(asRecorded).map(keyOf));
  return found.filter((slip) => !recorded.has(keyOf(slip)));
}

function probableRenames(earlier: readonly VersionDiff[]): Slip[] {
  const fields = latestCorrespondences(earlier).flatMap(({ to, parts }) =>
    to.kind === "record"
      ? probableFieldRenames(to, parts.onlyInFrom as FieldShape[], parts.onlyInTo as FieldShape[])
      : [],
  );
  const { onlyInFrom = [], onlyInTo = [] } = earlier.at(-1)?.roots ?? {};
  const types = onlyInTo.flatMap((added): Slip[] => {
    const gone = onlyInFrom.find((root) => isMuchLike(root, added));
    if (!gone) return [];
    return [
      {
        owner: undefined,
        part: added,
        problem: (name) => problems.probableTypeRename(name, gone.name),
      },
    ];
  });
  return [...fields, ...types];
}

/** Each new field is put down to the gone one that fits it best, and that no other has taken. */
function probableFieldRenames(
  owner: RecordShape,
  gone: readonly FieldShape[],
  added: readonly FieldShape[],
): Slip[] {
  const taken = new Set<FieldShape>();
  return added.flatMap((field): Slip[] => {
    const fitsByType = new Map<string, Fit | undefined>();
    let best: { source: FieldShape; fit: Fit; rank: number } | undefined;
    for (const source of gone) {
      const type = spell(source.type);
      if (!fitsByType.has(type)) fitsByType.set(type, fitOf(owner, source, field));
      const fit = fitsByType.get(type);
      const rank = fit && FITS.indexOf(fit) + (taken.has(source) ? FITS.length : 0);
      if (fit && (!best || rank! < best.rank)) best = { source, fit, rank: rank! };
    }
    if (!best) return [];
    const { source, fit } = best;
    taken.add(source);
    const problem = (subject: string): Problem =>
      problems.probableRename(
        subject,
        source.name,
        spell(source.type),
        fit === "narrower",
        field.was ?? [],
      );
    return [{ owner, part: field, problem }];
  });
}

/** From the likeliest rename to the least likely. */
const FITS = ["same", "wider", "narrower"] as const;
type Fit = (typeof FITS)[number];

/** What the rules would say if `added` had `@was(gone)`. Undefined if no value could convert. */
function fitOf(owner: RecordShape, gone: FieldShape, added: FieldShape): Fit | undefined {
  if (spell(gone.type) === spell(added.type)) return "same";
  const { objections } = new Comparison().add(
    { ...owner, fields: [gone] },
    { ...owner, fields: [{ ...added, was: [gone.name] }] },
  );
  if (objections.length === 0) return "wider";
  return objections.every(({ convertible }) => convertible) ? "narrower" : undefined;
}

/** Whether the two are of one kind, and at least half of each one's parts are the other's. */
function isMuchLike(gone: RootShape, added: RootShape): boolean {
  const [before, now] = [namedPartsOf(gone), namedPartsOf(added)];
  return (
    gone.kind === added.kind &&
    match(before, now).pairs.length * 2 >= Math.max(before.length, now.length)
  );
}

/** `@number` changes no fingerprint, but narrows what can be read. */
function newNumbers(diffs: readonly VersionDiff[]): Slip[] {
  const kindOf = ({ type }: Partial<ArmShape>): "bigint" | "number" | undefined => {
    const scalar = type && innermost(type);
    if (scalar?.kind !== "integer" || scalar.bits !== 64) return undefined;
    return scalar.number ? "number" : "bigint";
  };
  const gainsNumber = (before: Partial<ArmShape>, now: Partial<ArmShape>): boolean =>
    (kindOf(before) === "bigint" && kindOf(now) === "number") ||
    (before.reply !== undefined && now.reply !== undefined && gainsNumber(before.reply, now.reply));
  return latestCorrespondences(diffs).flatMap(({ to, parts }) =>
    parts.pairs.flatMap(([before, part]) =>
      gainsNumber(before, part) ? { owner: to, part, problem: problems.numberAdded } : [],
    ),
  );
}

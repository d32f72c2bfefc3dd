import { canonicalType } from "../../runtime/layout/fingerprint.js";
import type { Renamed } from "../../runtime/layout/layout.js";
import {
  type ArmShape,
  type FieldShape,
  innermost,
  type NamedShape,
  type RootShape,
  type Shape,
  spell,
  spellWidth,
} from "../../runtime/layout/shape.js";
import { match, type Matching } from "../../runtime/version/match.js";
import { Comparison, hasSameBytes, subjectOf } from "../../runtime/version/rules.js";
import type { RecordedVersion } from "./lock.js";

/** A recorded version beside today's schema. */
export interface VersionDiff {
  readonly recorded: RecordedVersion;
  readonly roots: Matching<RootShape, RootShape>;
  readonly comparison: Comparison;
}

export function diffVersions(recorded: RecordedVersion, today: RecordedVersion): VersionDiff {
  const roots = match(recorded.roots, today.roots);
  const comparison = new Comparison();
  for (const [from, to] of roots.pairs) comparison.add(from, to);
  return { recorded, roots, comparison };
}

/** Lists in words every change that gives the recorded bytes another meaning. */
export function describeChanges({ recorded, roots, comparison }: VersionDiff): string[] {
  const kept = new Set(roots.pairs.flatMap(([from, to]) => (from.kind === to.kind ? from : [])));
  const gone = recorded.roots
    .filter((root) => !kept.has(root))
    .map(({ kind, name }) => `the ${kind} ${name} is gone`);
  const changed = roots.pairs.filter(([from, to]) => kept.has(from) && !hasSameBytes(from, to));
  if (changed.length === 0) return gone;
  const details = comparison.correspondences
    .filter(({ from, to }) => !hasSameBytes(from, to))
    .flatMap(({ from, to, parts }) => {
      const subject = (part: Renamed): string => subjectOf({ owner: to, part });
      return [
        ...parts.onlyInTo.map((part) => `${subject(part)} is new`),
        ...parts.onlyInFrom.map((part) => `${subject(part)} is gone`),
        ...parts.ambiguous.map((part) => `${subject(part)} matches two names`),
        ...parts.pairs.flatMap(([a, b]) => differences(subject(b), partFacts(a), partFacts(b))),
        ...differences(to.name, typeFacts(from), typeFacts(to)),
      ];
    });
  return [
    ...gone,
    ...(details.length > 0 ? details : changed.map(([, to]) => `${to.name} has another layout`)),
  ];
}

type Facts = Readonly<Record<string, string | number | undefined>>;

const PLAINER_FACTS: Readonly<Record<string, string>> = {
  "stored form": "type",
  "reply's stored form": "reply",
};

function differences(subject: string, before: Facts, after: Facts): string[] {
  const changed = Object.keys(after).filter((fact) => before[fact] !== after[fact]);
  // The canonical form says everything, but reads badly, so it only fills in for the plain spelling.
  const worthSaying = changed.filter((fact) => !changed.includes(PLAINER_FACTS[fact] ?? ""));
  const phrases = worthSaying.map(
    (fact) => `${fact} from ${before[fact] ?? "none"} to ${after[fact] ?? "none"}`,
  );
  return phrases.length > 0 ? [`${subject} changes its ${phrases.join(", and its ")}`] : [];
}

function partFacts(part: Partial<FieldShape & ArmShape> & Renamed): Facts {
  const { name, type, offset, bits, number, reply } = part;
  return {
    name,
    type: type && spell(type),
    "stored form": type && storedForm(type),
    reply: reply && (reply.type ? spell(reply.type) : "()"),
    "reply's stored form": reply?.type && storedForm(reply.type),
    offset,
    bits:
      bits && `bit ${bits.shift} of a ${bits.bigEndian ? "big-endian " : ""}u${bits.unitSize * 8}`,
    number,
  };
}

/** A named type's own changes are listed under its name. */
function storedForm(type: Shape): string {
  const inner = innermost(type);
  return canonicalType(type).replace(
    /\([0-9a-f]{64}\)/,
    "definition" in inner ? `(${inner.definition.name})` : "",
  );
}

function typeFacts(shape: NamedShape): Facts {
  if (shape.kind === "enum")
    return { width: spellWidth(shape), kind: shape.open ? "open" : "closed" };
  const tag =
    shape.kind === "record"
      ? undefined
      : `${shape.bigEndian ? "big-endian " : ""}u${shape.tagSize * 8}`;
  return { name: shape.name, size: shape.size, tag };
}

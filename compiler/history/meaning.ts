// What a new version means for old data and for programs of the version before, in words.
import { hasDefault } from "../../runtime/layout/defaults.js";
import type { Renamed } from "../../runtime/layout/layout.js";
import {
  type ArmShape,
  capacityOf,
  type ElementsShape,
  type FieldShape,
  hasTail,
  innermost,
  isText,
  type NamedShape,
  type Shape,
  spell,
  spellWidth,
} from "../../runtime/layout/shape.js";
import { type Correspondence, hasSameBytes, subjectOf } from "../../runtime/version/rules.js";
import { rangeAttributes, spellInFull } from "../../runtime/layout/spelling.js";
import { sentinelOf } from "../../runtime/layout/nulls.js";
import { encodingOf } from "../../runtime/layout/scalars.js";
import { displayPath } from "../diagnostics/source.js";
import type { History } from "./check.js";
import { describeChanges, diffVersions, type VersionDiff } from "./diff.js";
import { describeDefault, gainsElements } from "./edited-defaults.js";

/** The lines that tell what writing this lock records. There are none for a mere refresh. */
export function describeRecording({ module, before, after }: History): string[] {
  const today = after.versions.at(-1)!;
  const latest = before?.versions.at(-1);
  const title = `version ${today.version} of ${displayPath(module.path)}`;
  const listed = (lines: readonly string[]): string[] => lines.map((line) => `  - ${line}`);
  if (!latest) return [`Recorded ${title}. Commit its lock file.`];
  const diff = diffVersions(latest, today);
  if (latest.version === today.version) {
    const changes = describeChanges(diff);
    if (changes.length === 0) return [];
    return [
      `Amended ${title}. Bytes of the layout that it had no longer read:`,
      ...listed(changes),
    ];
  }
  const changes = describeVersion(diff);
  if (changes.length === 0)
    return [`Recorded ${title}, with the layouts of version ${latest.version}.`];
  return [`Recorded ${title}. Since version ${latest.version}:`, ...listed(changes)];
}

function describeVersion({ recorded, roots, comparison }: VersionDiff): string[] {
  const older = `A program of version ${recorded.version}`;
  return [
    ...roots.onlyInTo.map(({ kind, name }) => `The ${kind} ${name} is new.`),
    ...roots.onlyInFrom.map(
      ({ kind, name }) =>
        `The ${kind} ${name} is gone. This schema no longer reads data that was stored as one.`,
    ),
    ...new Set(comparison.correspondences.flatMap((types) => describeType(types, older))),
  ];
}

function describeType({ from, to, parts }: Correspondence, older: string): string[] {
  const subject = (part: Renamed): string => subjectOf({ owner: to, part });
  const lines = [
    ...(from.name === to.name ? [] : [`${to.name} was ${from.name}. Old data still reads.`]),
    ...parts.onlyInTo.map((part) => `${subject(part)} is new. ${meaningOfNew(from, part, older)}`),
    ...parts.onlyInFrom.map(
      (part) => `${subject(part)} is gone. ${meaningOfGone(part as FieldShape, older)}`,
    ),
    ...parts.pairs.flatMap(([old, part]) => [
      ...describePart(subject(part), old, part, older),
      ...describePart(`The reply of ${subject(part)}`, replyOf(old), replyOf(part), older),
    ]),
    ...describeEnum(from, to, older),
  ];
  if (lines.length > 0 || hasSameBytes(from, to)) return lines;
  return [`${to.name} is laid out anew. Old data converts to it.`];
}

/** Gives a call's reply as a part, whose name never changes. Any other part's has no type. */
function replyOf({ reply }: Renamed & Partial<ArmShape>): Renamed & Partial<ArmShape> {
  return { name: "reply", ...reply };
}

function meaningOfNew(oldOwner: NamedShape, part: Renamed, older: string): string {
  if (oldOwner.kind === "record")
    return `Old data reads as ${describeDefault(part as FieldShape)}. ${older} loses its value.`;
  if (oldOwner.kind === "enum" && oldOwner.open)
    return `Old data that holds its number reads as it. ${older} sees only the number.`;
  if ("reply" in part) return `${older} cannot answer that call.`;
  return `${older} cannot read ${oldOwner.kind === "protocol" ? "that message" : "data that holds it"}.`;
}

function meaningOfGone(field: FieldShape, older: string): string {
  const forOlder = hasDefault(field)
    ? `reads it as ${describeDefault(field)}`
    : "cannot read new data, since the field has no default";
  return `Its stored values are passed over. ${older} ${forOlder}.`;
}

function describePart(
  subject: string,
  old: Renamed & Partial<ArmShape>,
  part: Renamed & Partial<ArmShape>,
  older: string,
): string[] {
  const changes = old.name === part.name ? [] : [`was ${old.name}`];
  if (old.number !== part.number)
    changes.push(`changes its number from ${old.number} to ${part.number}`);
  let loss = "";
  if (
    old.type &&
    part.type &&
    (spellOwn(old.type) !== spellOwn(part.type) ||
      rangeAttributes(old.type).join() !== rangeAttributes(part.type).join())
  ) {
    changes.push(`changes from ${spellInFull(old.type)} to ${spellInFull(part.type)}`);
    const losses = lossesOf(old.type, part.type);
    if (losses.length > 0) loss = ` ${older} ${losses.join(", and ")}.`;
  }
  const padding = ({ type }: Partial<ArmShape>): string | number | undefined => {
    const scalar = type && innermost(type);
    return scalar?.kind === "string" ? scalar.pad : undefined;
  };
  let kept = "Old data keeps its value.";
  if (old.type && part.type && gainsElements(old.type, part.type))
    kept = "Old data keeps its elements, and the new ones take the default.";
  if (padding(old) !== padding(part) && !(part.type && hasTail(part.type))) {
    changes.push("changes its padding");
    kept = `Old text ${padding(part) ? `loses the ${padding(part) === "space" ? "spaces" : "padding bytes"} at its end` : "ends at its first NUL"}.`;
  }
  return changes.length === 0 ? [] : [`${subject} ${changes.join(", and ")}. ${kept}${loss}`];
}

/** A named type's own changes are listed under its name. */
function spellOwn(type: Shape): string {
  if (type.kind === "optional") return `${spellOwn(type.value)}?`;
  if ("element" in type) return `${type.kind} ${capacityOf(type)} ${spellOwn(type.element)}`;
  return "definition" in type ? type.kind : spellInFull(type);
}

function lengthLosses(old: ElementsShape, now: ElementsShape): string[] {
  const length = capacityOf(old);
  if (old.kind === "array" && now.kind !== "array")
    return [`cannot read a list unless it has ${length} elements`];
  if (capacityOf(now) === length) return [];
  return [
    old.kind === "list"
      ? `cannot read more than ${length} elements`
      : `cannot read elements past the first ${length} that are not the default`,
  ];
}

/** What becomes of a value of the type `now` in a program that knows `old`. */
function lossesOf(old: Shape, now: Shape): string[] {
  if (now.kind === "optional")
    return old.kind === "optional"
      ? [
          ...(old.null !== undefined && !Object.is(sentinelOf(old), sentinelOf(now))
            ? [`cannot read the value that it takes for null`]
            : []),
          ...lossesOf(old.value, now.value),
        ]
      : ["cannot read null", ...lossesOf(old, now.value)];
  if ("element" in old && "element" in now)
    return [...lengthLosses(old, now), ...lossesOf(old.element, now.element)];
  if (spellOwn(old) === spellOwn(now) || ["bit", "bool"].includes(innermost(old).kind)) return [];
  if (old.kind === "float") return [`rounds it to ${spell(old)}`];
  if (old.kind === "string" && isText(now))
    return [
      ...(now.kind === "tailString" || now.size > old.size || now.encoding !== old.encoding
        ? [`${old.strict ? "cannot read more than" : "cuts it to"} ${old.size} bytes`]
        : []),
      ...(now.encoding === old.encoding || encodingOf(old).startsWith("utf")
        ? []
        : [`cannot read text that is not ${old.encoding}`]),
    ];
  return [`cannot read a value that ${spellInFull(old)} does not hold`];
}

function describeEnum(from: NamedShape, to: NamedShape, older: string): string[] {
  if (from.kind !== "enum" || to.kind !== "enum") return [];
  const [oldWidth, width] = [spellWidth(from), spellWidth(to)];
  return [
    ...(oldWidth === width
      ? []
      : [`${to.name} changes from ${oldWidth} to ${width}. Old data keeps its value.`]),
    ...(to.open && !from.open
      ? [`${to.name} is open. ${older} cannot read a number that has no name.`]
      : []),
  ];
}

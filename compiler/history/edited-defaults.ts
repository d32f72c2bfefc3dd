// Old data that lacks a field reads as today's default, so editing that default changes old data.
import { parseFineTime } from "../../runtime/buffer/calendar.js";
import { TIME_PLACES } from "../../runtime/layout/counts.js";
import { hasDefault } from "../../runtime/layout/defaults.js";
import type { Member } from "../../runtime/layout/layout.js";
import {
  capacityOf,
  type Defaulted,
  type FieldShape,
  innermost,
  type NamedShape,
  type RecordShape,
  type Shape,
} from "../../runtime/layout/shape.js";
import { isMatch, match, type Matching } from "../../runtime/version/match.js";
import type { VersionDiff } from "./diff.js";

/** A field of today whose default some versions read, and which was another. */
export interface EditedDefault {
  readonly owner: RecordShape;
  readonly field: FieldShape;
  readonly before: string;
  readonly now: string;
  /** The versions that lack the field, oldest first. */
  readonly versions: number[];
}

/** The default of a field that has one, in words. */
export function describeDefault({ type, default: literal }: Defaulted): string {
  if (type.kind === "array") {
    const element = { type: type.element, ...(literal !== undefined && { default: literal }) };
    return `${describeDefault(element)} in each element`;
  }
  if (type.kind === "record") return `the defaults of ${type.definition.name}`;
  if (literal === undefined) return "element" in type ? "an empty list" : "null";
  const isNumeric = ["integer", "float", "enum"].includes(innermost(type).kind);
  return isNumeric ? String(literal) : JSON.stringify(literal);
}

/**
 * `earlier` are the versions whose data is read. `known` are those that tell what a default has been
 * until now, of which the last to have a field counts. Both are oldest first.
 */
export function editedDefaults(
  earlier: readonly VersionDiff[],
  known: readonly VersionDiff[],
): EditedDefault[] {
  const predecessors = new Map<FieldShape, FieldShape>();
  for (const { comparison } of known)
    for (const { to, parts } of comparison.correspondences)
      if (to.kind === "record")
        for (const [from, field] of parts.pairs)
          predecessors.set(field as FieldShape, from as FieldShape);

  const edits = new Map<FieldShape, EditedDefault>();
  for (const { recorded, comparison } of earlier) {
    // A record can hold another many times over, so each is looked into once.
    const visited = new Set<NamedShape>();
    const compare = (
      owner: RecordShape,
      before: FieldShape | undefined,
      field: FieldShape,
    ): void => {
      if (!before || !hasDefault(before) || !hasDefault(field)) return;
      const [oldRecord, record] = [defaultedRecord(before.type), defaultedRecord(field.type)];
      if (oldRecord && record) {
        if (visited.has(record)) return;
        visited.add(record);
        for (const pair of match(oldRecord.fields, record.fields).pairs) compare(record, ...pair);
      } else if (!isSameDefault(before, field)) {
        const texts = { before: describeDefault(before), now: describeDefault(field) };
        const edit = edits.get(field) ?? { owner, field, ...texts, versions: [] };
        if (!edit.versions.includes(recorded.version)) edit.versions.push(recorded.version);
        edits.set(field, edit);
      }
    };
    for (const { to, parts } of comparison.correspondences)
      if (to.kind === "record")
        for (const field of fieldsNeedingDefaults(parts as Matching<FieldShape, FieldShape>))
          compare(to, predecessors.get(field), field);
  }
  return [...edits.values()];
}

/** Gives the fields that old data lacks, and those in whose arrays it lacks some elements. */
function fieldsNeedingDefaults({
  pairs,
  onlyInTo,
}: Matching<FieldShape, FieldShape>): FieldShape[] {
  return [
    ...onlyInTo,
    ...pairs.flatMap(([from, to]) => (gainsElements(from.type, to.type) ? to : [])),
  ];
}

/** Whether a type has become, or holds, a longer array. */
export function gainsElements(from: Shape, to: Shape): boolean {
  if (from.kind === "optional") return gainsElements(from.value, to);
  if (to.kind === "optional") return gainsElements(from, to.value);
  if (!("element" in from && "element" in to)) return false;
  return (
    (to.kind === "array" && to.length > capacityOf(from)) || gainsElements(from.element, to.element)
  );
}

/** The record whose fields' defaults make up the default of this type, if there is one. */
function defaultedRecord(type: Shape): RecordShape | undefined {
  if (type.kind === "array") return defaultedRecord(type.element);
  return type.kind === "record" ? type.definition : undefined;
}

/** Widening a type or renaming a member spells a default anew, and leaves its value alone. */
function isSameDefault(before: Defaulted, now: Defaulted): boolean {
  if (before.default === undefined || now.default === undefined)
    return describeDefault(before) === describeDefault(now);
  const [oldScalar, scalar] = [innermost(before.type), innermost(now.type)];
  if (oldScalar.kind === "enum" && scalar.kind === "enum") {
    const [oldMember, member] = [memberOf(before), memberOf(now)];
    if (oldMember && member) return isMatch(oldMember, member);
    return (oldMember?.number ?? before.default) === (member?.number ?? now.default);
  }
  const spelt = ({ default: literal }: Defaulted): string => {
    if (scalar.kind === "timestamp") return String(parseFineTime(String(literal), TIME_PLACES.ns));
    const text = String(literal);
    return scalar.kind === "decimal" ? text.replace(/\.0*$|(?<=\.\d*)0+$/, "") : text;
  };
  return spelt(before) === spelt(now);
}

function memberOf({ type, default: literal }: Defaulted): Member | undefined {
  const scalar = innermost(type);
  if (scalar.kind !== "enum") return undefined;
  return scalar.definition.members.find(
    ({ name, number }) => name === literal || number === literal,
  );
}

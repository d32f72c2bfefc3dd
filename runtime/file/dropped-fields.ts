// The stored fields that another layout has no place for, and the names by which `drop` allows that.
import { badValue } from "../buffer/faults.js";
import type { Renamed } from "../layout/layout.js";
import { type FieldShape, innermost, type RootShape, type Shape } from "../layout/shape.js";
import { match } from "../version/match.js";

export interface DroppedField {
  readonly field: FieldShape;
  /** The stored type's name and the field's, such as `Address.zip`. */
  readonly subject: string;
  /** The name to give to `drop`. */
  readonly spelling: string;
  /** The fields of the same record that only the other layout has. */
  readonly added: readonly FieldShape[];
}

interface DroppedFields {
  /** The dropped fields that no name covers. */
  readonly unnamed: readonly DroppedField[];
  /** The names that cover no dropped field. */
  readonly unused: readonly string[];
}

/** One place where a dropped field occurs, with the names that mean it there. */
interface Occurrence extends DroppedField {
  readonly names: readonly string[];
}

type Part = Renamed & { readonly type?: Shape };

/** Gives the option `drop`, and throws `invalid-value` unless it is a list of names or left out. */
export function checkDrop(drop: readonly string[] = []): readonly string[] {
  const isList: boolean = Array.isArray(drop) && drop.every((name) => typeof name === "string");
  return isList ? drop : badValue(drop, "an array of field names", "drop");
}

/**
 * A name is a path from the root (`home.zip`), a type and its field (`Address.zip`), or a field's
 * name alone, which means the root's field or else the only dropped field of that name.
 */
export function droppedFields(
  from: RootShape,
  to: RootShape,
  names: readonly string[],
): DroppedFields {
  const occurrences = occurrencesOf(from, to, names);
  const covered = new Set<Occurrence>();
  const unused = names.filter((name) => {
    const meant = meaningOf(name, occurrences);
    for (const occurrence of meant) covered.add(occurrence);
    return meant.length === 0;
  });
  const left = occurrences.filter((occurrence) => !covered.has(occurrence));
  return { unnamed: [...new Map(left.map((one) => [one.field, one])).values()], unused };
}

function meaningOf(name: string, occurrences: readonly Occurrence[]): Occurrence[] {
  const exact = occurrences.filter(({ names }) => names.includes(name));
  if (exact.length > 0) return exact;
  const nested = occurrences.filter(({ field }) => field.name === name);
  return new Set(nested.map(({ field }) => field)).size === 1 ? nested : [];
}

function occurrencesOf(from: RootShape, to: RootShape, names: readonly string[]): Occurrence[] {
  const found: Occurrence[] = [];
  const seen = new Set<RootShape>();
  function visit(source: RootShape, target: RootShape, paths: readonly string[]): void {
    // Types can nest into very many paths, so only those that a name follows are told apart.
    if (paths.length === 0 && seen.has(source)) return;
    if (paths.length === 0) seen.add(source);
    if (source.kind === "record" && target.kind === "record") {
      const { onlyInFrom, onlyInTo: added } = match(source.fields, target.fields);
      const prefixes = [...paths, `${source.name}.`, `${target.name}.`];
      for (const field of onlyInFrom) {
        const subject = `${source.name}.${field.name}`;
        const spelling = source === from ? field.name : subject;
        const meanings = prefixes.map((prefix) => prefix + field.name);
        found.push({ field, subject, spelling, added, names: meanings });
      }
    }
    for (const [stored, known] of match(partsOf(source), partsOf(target)).pairs) {
      const [inner, innerTarget] = [stored, known].map(nestedRootOf);
      if (!inner || !innerTarget) continue;
      const longer = paths
        .flatMap((path) => [...new Set([stored.name, known.name])].map((part) => `${path}${part}.`))
        .filter((path) => names.some((name) => name.startsWith(path)));
      visit(inner, innerTarget, longer);
    }
  }
  visit(from, to, ["", `${from.name}.`, `${to.name}.`]);
  return found;
}

function partsOf(root: RootShape): readonly Part[] {
  return root.kind === "record" ? root.fields : root.arms;
}

function nestedRootOf({ type }: Part): RootShape | undefined {
  const inner = type && innermost(type);
  return inner?.kind === "record" || inner?.kind === "union" ? inner.definition : undefined;
}

import type { Renamed } from "../layout/layout.js";

export interface Matching<From, To> {
  readonly pairs: readonly (readonly [From, To])[];
  readonly onlyInFrom: readonly From[];
  readonly onlyInTo: readonly To[];
  /** Whatever matches twice, on either side. */
  readonly ambiguous: readonly Renamed[];
}

export function namesOf({ name, was = [] }: Renamed): string[] {
  return [name, ...was];
}

export function isMatch(a: Renamed, b: Renamed): boolean {
  return namesOf(a).includes(b.name) || namesOf(b).includes(a.name);
}

/** Pairs up types, fields, members or arms: by name, or by `@was` on either side. */
export function match<From extends Renamed, To extends Renamed>(
  from: readonly From[],
  to: readonly To[],
): Matching<From, To> {
  const partners = new Map<To, Set<From>>(to.map((item) => [item, new Set()]));
  const fromByName = new Map(from.map((item) => [item.name, item]));
  const toByName = new Map(to.map((item) => [item.name, item]));
  const join = (source: From | undefined, target: To | undefined): void => {
    if (source && target) partners.get(target)!.add(source);
  };
  for (const target of to) for (const name of namesOf(target)) join(fromByName.get(name), target);
  for (const source of from) for (const name of source.was ?? []) join(source, toByName.get(name));

  const pairs: [From, To][] = [];
  const ambiguous: Renamed[] = [];
  const matched = new Set<From>();
  for (const [target, sources] of partners) {
    if (sources.size > 1) ambiguous.push(target);
    for (const source of sources) {
      if (matched.has(source)) ambiguous.push(source);
      else if (sources.size === 1) pairs.push([source, target]);
      matched.add(source);
    }
  }
  return {
    pairs,
    onlyInFrom: from.filter((item) => !matched.has(item)),
    onlyInTo: to.filter((item) => partners.get(item)!.size === 0),
    ambiguous,
  };
}

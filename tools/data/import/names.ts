// Finds a schema's names among the spellings that people give them.
import { describe } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";
import type { ImportOptions } from "./contract.js";

/** Returns the same key for `Home Team`, `home_team` and `homeTeam`. */
export function looseName(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** `--column` calls a table's column by this, where its name is missing or repeated. */
export function positionKey(index: number): string {
  return `#${index + 1}`;
}

/** Gives the field that `--column` states for a name or for its column's index, or else the name. */
export function renamed(name: string, columns: ImportOptions["columns"], index?: number): string {
  const key = name.trim().normalize();
  if (index === undefined) return columns?.get(key) ?? name;
  return columns?.get(positionKey(index)) ?? (/^#\d+$/.test(key) ? name : renamed(name, columns));
}

/** Refuses a `--column` for a field that is not among `fields`. */
export function checkRenames(columns: ImportOptions["columns"], fields: readonly string[]): void {
  for (const [name, field] of columns ?? []) {
    if (fields.includes(field)) continue;
    throw new InputError(
      `--column ${name}=${field} names no field; expected one of ${fields.join(", ")}`,
    );
  }
}

/** Refuses a `--column` for a column that is not among `names`, with an error that has no place. */
export function checkRenamedExist(
  columns: ImportOptions["columns"],
  names: readonly string[],
): void {
  const given = new Set(names.map((name) => name.trim().normalize()));
  const absent = [...(columns?.keys() ?? [])].find((name) => !given.has(name));
  if (absent !== undefined)
    throw new InputError(`--column names ${describe(absent)}, which it lacks`);
}

/**
 * For each of `given`, the name in `wanted` that it stands for, or undefined for an extra one.
 * Exact names are paired first. Throws an `InputError`, without a place, if a pair is in doubt.
 */
export function matchNames(
  given: readonly string[],
  wanted: readonly string[],
): (string | undefined)[] {
  const exact = new Set(wanted);
  const taken = new Set(given.map((name) => name.trim()));
  const byLooseName = new Map<string, string[]>();
  for (const name of wanted.filter((name) => !taken.has(name))) {
    const loose = looseName(name);
    byLooseName.set(loose, [...(byLooseName.get(loose) ?? []), name]);
  }
  const claims = new Map<string, string>();
  return given.map((name) => {
    if (name.trim() === "") return undefined;
    const matches = exact.has(name.trim()) ? [name.trim()] : byLooseName.get(looseName(name));
    if (!matches) return undefined;
    if (matches.length > 1)
      throw new InputError(`${describe(name)} could be ${matches.join(" or ")}; spell it exactly`);
    const match = matches[0]!;
    const rival = claims.get(match);
    if (rival !== undefined)
      throw new InputError(`both ${describe(rival)} and ${describe(name)} stand for ${match}`);
    claims.set(match, name);
    return match;
  });
}

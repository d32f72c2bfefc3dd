// Enum members and union arms.
import { integer } from "./checks.js";
import { badBytes, badValue } from "./faults.js";

/** `names` is the choices as one text, such as `buy, sell`. */
export function badName(value: unknown, names: string, path: string): never {
  return badValue(value, `one of ${names}`, path);
}

/** Throws `invalid-bytes` for a stored number that belongs to no member or arm. */
export function badNumber(found: number, names: string, path: string): never {
  return badBytes(found, `the number of one of ${names}`, path);
}

/** A value of an open enum that is not a member's name. */
export function unnamed(
  value: unknown,
  min: number,
  max: number,
  names: string,
  path: string,
): number {
  return typeof value === "number"
    ? integer(value, min, max, path)
    : badName(value, `${names}, or a number`, path);
}

/** Throws `invalid-value` for a union's value whose `kind` names no arm. */
export function badKind(value: unknown, names: string, path: string): never {
  return badValue((value as { kind?: unknown }).kind, `a kind that is one of ${names}`, path);
}

/** Makes the table of an enum that has too many members for a switch. */
export function numbersByName(members: Record<string, number>): ReadonlyMap<unknown, number> {
  return new Map(Object.entries(members));
}

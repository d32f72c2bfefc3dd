// Enum members and union arms.
import { integer } from "./checks.js";
import { badBytes, badValue } from "./faults.js";

/** `names` is the choices as one text, such as `buy, sell`. */
export function badName(value: unknown, names: string, path: string): never {
  return badValue(value, `one of ${names}`, path);
}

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

export function badKind(value: unknown, names: string, path: string): never {
  return badValue((value as { kind?: unknown }).kind, `a kind that is one of ${names}`, path);
}

export function numbersByName(members: Record<string, number>): ReadonlyMap<unknown, number> {
  return new Map(Object.entries(members));
}

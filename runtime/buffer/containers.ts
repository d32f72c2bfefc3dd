import { FixrecError } from "../errors.js";
import { badBytes, badValue } from "./faults.js";

/** Checks for an array of exactly `length` elements. */
export function array(value: unknown, length: number, path: string): void {
  if (!Array.isArray(value) || value.length !== length) {
    badValue(value, `an array of ${length}`, path);
  }
}

/** Gives the count to write. */
export function list(value: unknown, capacity: number, path: string): number {
  return Array.isArray(value) && value.length <= capacity
    ? value.length
    : badValue(value, `an array of up to ${capacity}`, path);
}

/** Checks a count that was read. */
export function count(found: number, capacity: number, path: string): number {
  return found <= capacity ? found : badBytes(found, `a count of up to ${capacity}`, path);
}

/** Reads an optional's presence byte, or throws `invalid-bytes`. */
export function isPresent(view: DataView, at: number, path: string): boolean {
  const flag = view.getUint8(at);
  return flag <= 1 ? flag === 1 : badBytes(flag, "a presence byte of 0 or 1", path);
}

/** Whether a float is one of the NaNs, which all mean null under `@null(nan)`. */
export function isNan(value: number): boolean {
  return value !== value;
}

/** Throws `invalid-value` for a value that would be stored as its field's `@null`. */
export function badNull(sentinel: string, path: string): never {
  const reason = `this value would be stored as ${sentinel}, which means null here`;
  throw new FixrecError("invalid-value", reason, { path });
}

/** An object with these fields that is to be cloned and then filled. `names` has spaces between. */
export function blank<T>(names: string): T {
  return Object.fromEntries(names.split(" ").map((name) => [name, null])) as T;
}

/** Gives an array of `length` elements, each of which `make` gives anew. */
export function repeat<T>(length: number, make: () => T): T[] {
  const items = new Array<T>(length);
  for (let i = 0; i < length; i++) items[i] = make();
  return items;
}

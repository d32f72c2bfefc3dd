// Each check gives its value back, or throws `invalid-value`. Generated code makes the simplest
// checks itself, since an engine inlines only so many calls, and calls a `bad…` function to fail.
import { badValue } from "./faults.js";

/** Throws `invalid-value` for a value that is no integer from `min` to `max`. */
export function badInteger(value: unknown, min: number, max: number, path: string): never {
  return badValue(value, `an integer from ${min} to ${max}`, path);
}

/** Checks for an integer from `min` to `max`. */
export function integer(value: unknown, min: number, max: number, path: string): number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max
    ? (value as number)
    : badInteger(value, min, max, path);
}

/** Checks for a bigint that `u64` holds. */
export function u64(value: unknown, path: string): bigint {
  return typeof value === "bigint" && BigInt.asUintN(64, value) === value
    ? value
    : badValue(value, "a bigint from 0 to 18446744073709551615", path);
}

/** Checks for a bigint that `i64` holds. */
export function i64(value: unknown, path: string): bigint {
  return typeof value === "bigint" && BigInt.asIntN(64, value) === value
    ? value
    : badValue(value, "a bigint from -9223372036854775808 to 9223372036854775807", path);
}

/** Checks for a bigint from `min` to `max`. */
export function bigint(value: unknown, min: bigint, max: bigint, path: string): bigint {
  return typeof value === "bigint" && value >= min && value <= max
    ? value
    : badValue(value, `a bigint from ${min} to ${max}`, path);
}

/** Checks for a number that does not overflow when it is rounded to `f32`. */
export function f32(value: unknown, path: string): number {
  // 2^128 - 2^103 is the smallest magnitude that rounds to infinity.
  return typeof value === "number" && (Math.abs(value) < 3.4028235677973366e38 || !isFinite(value))
    ? value
    : badValue(value, "a number that f32 holds", path);
}

/** Throws `invalid-value` for a value of the wrong JavaScript type. */
export function badType(
  value: unknown,
  type: "number" | "boolean" | "object",
  path: string,
): never {
  return badValue(value, `${type === "object" ? "an" : "a"} ${type}`, path);
}

export function f64(value: unknown, path: string): number {
  return typeof value === "number" ? value : badType(value, "number", path);
}

/** Gives the bit to write. */
export function bool(value: unknown, path: string): number {
  return value === true ? 1 : value === false ? 0 : badType(value, "boolean", path);
}

export function object(value: unknown, path: string): void {
  if (typeof value !== "object" || value === null) badType(value, "object", path);
}

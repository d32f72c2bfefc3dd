// Each check gives its value back, or throws `invalid-value`.
import { badValue } from "./faults.js";

function badInteger(value: unknown, min: number, max: number, path: string): never {
  return badValue(value, `an integer from ${min} to ${max}`, path);
}

export function integer(value: unknown, min: number, max: number, path: string): number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max
    ? (value as number)
    : badInteger(value, min, max, path);
}

// The common widths have checks of their own, which need no floating-point work.

export function u8(value: unknown, path: string): number {
  return typeof value === "number" && (value & 0xff) === value
    ? value
    : badInteger(value, 0, 0xff, path);
}

export function u16(value: unknown, path: string): number {
  return typeof value === "number" && (value & 0xffff) === value
    ? value
    : badInteger(value, 0, 0xffff, path);
}

export function u32(value: unknown, path: string): number {
  return typeof value === "number" && value >>> 0 === value
    ? value
    : badInteger(value, 0, 0xffffffff, path);
}

export function i32(value: unknown, path: string): number {
  return typeof value === "number" && (value | 0) === value
    ? value
    : badInteger(value, -0x80000000, 0x7fffffff, path);
}

export function u64(value: unknown, path: string): bigint {
  return typeof value === "bigint" && BigInt.asUintN(64, value) === value
    ? value
    : badValue(value, "a bigint from 0 to 18446744073709551615", path);
}

export function i64(value: unknown, path: string): bigint {
  return typeof value === "bigint" && BigInt.asIntN(64, value) === value
    ? value
    : badValue(value, "a bigint from -9223372036854775808 to 9223372036854775807", path);
}

export function f32(value: unknown, path: string): number {
  // 2^128 - 2^103 is the smallest magnitude that rounds to infinity.
  return typeof value === "number" && Math.abs(value) < 3.4028235677973366e38
    ? value
    : nonFiniteF32(value, path);
}

function nonFiniteF32(value: unknown, path: string): number {
  return typeof value === "number" && !Number.isFinite(value)
    ? value
    : badValue(value, "a number within the range of f32", path);
}

export function f64(value: unknown, path: string): number {
  return typeof value === "number" ? value : badValue(value, "a number", path);
}

/** Gives the byte to write. */
export function bool(value: unknown, path: string): number {
  return value === true ? 1 : value === false ? 0 : badValue(value, "true or false", path);
}

export function object(value: unknown, path: string): void {
  if (typeof value !== "object" || value === null) badValue(value, "an object", path);
}

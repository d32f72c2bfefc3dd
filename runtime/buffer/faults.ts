// Messages and paths are built here, out of line, so that the checks which call these stay small
// enough to inline.
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";

/** A short description of any value, which never runs the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (Object(value) !== value) return String(value);
  const kind = {}.toString.call(value).slice(8, -1);
  return ArrayBuffer.isView(value) ? `${kind} of ${value.byteLength} bytes` : kind;
}

/** Throws `invalid-value` for a value that is not what `expected` describes. */
export function badValue(value: unknown, expected: string, path: string): never {
  throw new FixrecError("invalid-value", `expected ${expected}, got ${describe(value)}`, { path });
}

export function badBytes(found: number | string, expected: string, path: string): never {
  throw new FixrecError("invalid-bytes", `expected ${expected}, found ${found}`, { path });
}

/**
 * The error of a nested value, as its parent reports it: `Line.number` within `Order.lines` at 3
 * becomes `Order.lines[3].number`. Paths therefore cost nothing until something fails.
 */
export function within(error: unknown, parent: string, index?: number): unknown {
  if (!isFixrecError(error) || error.path === undefined) return error;
  const path = parent + (index === undefined ? "" : `[${index}]`) + error.path.replace(/^\w*/, "");
  return new FixrecError(error.code, reasonOf(error), { ...error, path });
}

/** Calls a `@custom` module's `toWire`, and gives its failure the field's path. */
export function toWire<T, W>(convert: (value: T) => W, value: T, path: string): W {
  try {
    return convert(value);
  } catch (cause) {
    throw new FixrecError("invalid-value", `toWire failed: ${String(cause)}`, { path, cause });
  }
}

/** Calls a `@custom` module's `fromWire`, and gives its failure the field's path. */
export function fromWire<W, T>(convert: (wire: W) => T, wire: W, path: string): T {
  try {
    return convert(wire);
  } catch (cause) {
    throw new FixrecError("invalid-bytes", `fromWire failed: ${String(cause)}`, { path, cause });
  }
}

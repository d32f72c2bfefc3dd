// This module says which types are one number.
import type { Shape } from "../../../runtime/layout/shape.js";

/** Once a kind is listed here, the type checker points at each switch on a `NumberShape`. */
const NUMBER_KINDS = [
  "integer",
  "enum",
  "bit",
  "bool",
  "float",
  "decimal",
  "date",
  "timestamp",
] as const;

/** A `NumberShape` is a type whose bytes are one integer, float or packed decimal. */
export type NumberShape = Extract<Shape, { kind: (typeof NUMBER_KINDS)[number] }>;

/** Tells whether the type is stored as one number. */
export function isNumber(shape: Shape): shape is NumberShape {
  return NUMBER_KINDS.some((kind) => kind === shape.kind);
}

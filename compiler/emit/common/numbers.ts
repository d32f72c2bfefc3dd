// This module says which types are stored as one number, and as what number.
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import { type Shape, sizeOf, type Width, widthOf } from "../../../runtime/layout/shape.js";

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

/** A `NumberShape` is a type whose bytes are one integer or one float. */
export type NumberShape = Extract<Shape, { kind: (typeof NUMBER_KINDS)[number] }>;

/** A `StoredNumber` is the number in the bytes, whatever value it stands for. */
export type StoredNumber =
  ({ readonly kind: "integer" } & Width) | { readonly kind: "float"; readonly bits: FloatBits };

/** Tells whether the type is stored as one number. */
export function isNumber(shape: Shape): shape is NumberShape {
  return NUMBER_KINDS.some((kind) => kind === shape.kind);
}

/** Returns the integer or float that holds a value of the type. */
export function storedNumber(shape: NumberShape): StoredNumber {
  switch (shape.kind) {
    case "integer":
    case "enum":
    case "bit":
    case "bool": {
      const { bits, signed } = widthOf(shape);
      return { kind: "integer", bits, signed };
    }
    case "decimal":
    case "date":
    case "timestamp":
      return { kind: "integer", bits: sizeOf(shape) * 8, signed: true };
    case "float":
      return shape;
  }
}

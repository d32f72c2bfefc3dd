// This module gives the Java type of each shape, and says how its values are compared and shown.
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import type { Shape, Width } from "../../../runtime/layout/shape.js";
import { className } from "./names.js";

const BOXES = new Map([
  ["boolean", "Boolean"],
  ["int", "Integer"],
  ["long", "Long"],
  ["float", "Float"],
  ["double", "Double"],
]);

/** Each float has a primitive type, and a class that boxes it. */
export const FLOATS: Readonly<Record<FloatBits, { primitive: string; box: string }>> = {
  16: { primitive: "float", box: "Float" },
  32: { primitive: "float", box: "Float" },
  64: { primitive: "double", box: "Double" },
};

export function integerType({ bits, signed }: Width): "int" | "long" {
  return bits <= (signed ? 32 : 31) ? "int" : "long";
}

export function javaType(shape: Shape): string {
  switch (shape.kind) {
    case "integer":
      return shape.bits === 128 ? "BigInteger" : integerType(shape);
    case "float":
      return FLOATS[shape.bits].primitive;
    case "bit":
    case "bool":
      return "boolean";
    case "string":
    case "tailString":
      return "String";
    case "bytes":
    case "tailBytes":
      return "byte[]";
    case "uuid":
      return "UUID";
    case "date":
      return "LocalDate";
    case "timestamp":
      return "Instant";
    case "decimal":
      return "BigDecimal";
    case "array":
    case "list":
    case "tailList":
      return `${javaType(shape.element)}[]`;
    case "optional": {
      const type = javaType(shape.value);
      return BOXES.get(type) ?? type;
    }
    case "enum":
    case "record":
    case "union":
      return className(shape.definition);
  }
}

export function isArray(shape: Shape): boolean {
  return javaType(shape).endsWith("[]");
}

export function newArray(element: Shape, length: string | number): string {
  return `new ${javaType(element).replace(/\[|$/, `[${length}]$&`)}`;
}

/** Picks the method of `Arrays` that looks into every level. */
function arraysMethod(shape: Shape, flat: string, deep: string): string {
  return `Arrays.${javaType(shape).endsWith("[][]") ? deep : flat}`;
}

export function areEqual(shape: Shape, left: string, right: string): string {
  if (isArray(shape)) return `${arraysMethod(shape, "equals", "deepEquals")}(${left}, ${right})`;
  const box = BOXES.get(javaType(shape));
  if (box === undefined) return `Objects.equals(${left}, ${right})`;
  return shape.kind === "float" ? `${box}.compare(${left}, ${right}) == 0` : `${left} == ${right}`;
}

export function hashOf(shape: Shape, value: string): string {
  if (isArray(shape)) return `${arraysMethod(shape, "hashCode", "deepHashCode")}(${value})`;
  return `${BOXES.get(javaType(shape)) ?? "Objects"}.hashCode(${value})`;
}

export function toStringOf(shape: Shape, value: string): string {
  if (isArray(shape)) return `${arraysMethod(shape, "toString", "deepToString")}(${value})`;
  const isU64 = shape.kind === "integer" && shape.bits === 64 && !shape.signed;
  return isU64 ? `Long.toUnsignedString(${value})` : value;
}

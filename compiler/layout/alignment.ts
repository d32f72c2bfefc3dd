// How a C compiler aligns types on x86-64.
import { type Shape, sizeOf, storedNumberOf } from "../../runtime/layout/shape.js";

/** A number whose size is no power of two has no type in C, and lies as an array of bytes. */
export function numberAlignment(size: number): number {
  return [2, 4, 8, 16].includes(size) ? size : 1;
}

export function alignmentOf(shape: Shape): number {
  if (shape.kind === "array") return alignmentOf(shape.element);
  if (shape.kind === "record" || shape.kind === "union") return shape.definition.alignment ?? 1;
  if (shape.kind === "optional") return shape.null === undefined ? 1 : alignmentOf(shape.value);
  if (shape.kind === "string") return shape.encoding === "utf16" ? 2 : 1;
  return storedNumberOf(shape) ? numberAlignment(sizeOf(shape)) : 1;
}

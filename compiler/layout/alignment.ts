// How a C compiler aligns types on x86-64.
import {
  isPointer,
  type RecordShape,
  type Shape,
  sizeOf,
  storedNumberOf,
  type UnionShape,
} from "../../runtime/layout/shape.js";

/** A number whose size is no power of two has no type in C, and lies as an array of bytes. */
export function numberAlignment(size: number): number {
  return [2, 4, 8, 16].includes(size) ? size : 1;
}

export function alignmentOf(shape: Shape): number {
  if (isPointer(shape)) return 4;
  if (shape.kind === "array") return alignmentOf(shape.element);
  if (shape.kind === "record" || shape.kind === "union") return shape.definition.alignment ?? 1;
  if (shape.kind === "optional") return shape.null === undefined ? 1 : alignmentOf(shape.value);
  if (shape.kind === "string") return shape.encoding === "utf16" ? 2 : 1;
  return storedNumberOf(shape) ? numberAlignment(sizeOf(shape)) : 1;
}

/** Gives the alignment of a record or a union under a plain `@aligned`. */
export function naturalAlignment(
  root: Pick<RecordShape, "fields"> | Pick<UnionShape, "tagSize" | "arms">,
): number {
  const parts =
    "fields" in root
      ? root.fields.map(({ type, bits }) =>
          bits ? numberAlignment(bits.unitSize) : alignmentOf(type),
        )
      : [root.tagSize, ...root.arms.map(({ type }) => (type ? alignmentOf(type) : 1))];
  return parts.reduce((most, alignment) => Math.max(most, alignment), 1);
}

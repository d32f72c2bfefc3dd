import { coderOf, scalarAccess, type Shape } from "../../../../runtime/internal/values.js";

const WIDEST_SCALAR_BYTES = 16;
const room = new DataView(new ArrayBuffer(WIDEST_SCALAR_BYTES));

/**
 * Throws what the codec would for a scalar that its type cannot hold. The codec stops at a record's
 * first such value, so this finds the others.
 */
export function checkRange(shape: Shape, value: unknown): void {
  if (shape.kind === "optional") return value === null ? undefined : checkRange(shape.value, value);
  if (shape.kind === "integer" && shape.bits < 64) coderOf(shape, "").encode(value);
  else if (
    shape.kind === "integer" ||
    shape.kind === "float" ||
    shape.kind === "decimal" ||
    shape.kind === "date" ||
    shape.kind === "uuid"
  )
    scalarAccess(shape, "").write(room, 0, value);
}

import { fieldAccess } from "./access.js";
import { writeDefault } from "./defaults.js";
import { type FieldShape, fieldSize } from "./shape.js";

/** Gives the wire value of a field's default. The field has to have one. */
export function defaultValue(field: FieldShape): unknown {
  const view = new DataView(new ArrayBuffer(fieldSize(field)));
  writeDefault(field, view, 0);
  return fieldAccess(field, field.name).read(view, 0);
}

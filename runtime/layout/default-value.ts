import { zero } from "../buffer/bulk.js";
import { stage, unstage, type WriteWithTail } from "../buffer/whole.js";
import { fieldAccess } from "./access.js";
import { writeDefault } from "./defaults.js";
import { type Defaulted, type FieldShape, fieldSize } from "./shape.js";

/** Gives what writes every byte of a field's default, whatever value it is handed. */
export function defaultWriter(field: Defaulted): WriteWithTail<unknown> {
  const size = fieldSize(field);
  return (view, at, _, tail) => {
    zero(view, at, size);
    writeDefault(field, view, at, tail);
  };
}

/** Gives the wire value of a field's default. The field has to have one. */
export function defaultValue(field: FieldShape): unknown {
  const staged = stage(defaultWriter(field), undefined, fieldSize(field));
  const value = fieldAccess(field, field.name).read(staged.view, 0, staged.tail);
  unstage(staged);
  return value;
}

// Makes a query from text, with values spelled as an import takes them.
import { keyShapeOf } from "../../runtime/internal/files.js";
import { describe, type FieldShape, type RootShape } from "../../runtime/internal/values.js";
import { AmbiguousText, scalarReader } from "./import/scalars/index.js";
import { InputError } from "./input-error.js";

/** A field's value, or one end of its range. */
export interface Condition {
  readonly field: string;
  readonly end: "from" | "to" | undefined;
  readonly text: string;
}

/** An optional field takes `null` for no value, so that word itself needs quotes. */
const QUOTED_NULL = /^"+null"+$/;

/** Gives the query for the file `name`. Whether a key serves it is left to the planner. */
export function textQuery(name: string, root: RootShape, conditions: readonly Condition[]): object {
  const fields = root.kind === "record" ? root.fields : [];
  const query = new Map<string, unknown>();
  for (const { field, end, text } of conditions) {
    try {
      const shape = fields.find((other) => other.name === field);
      const value = shape ? valueOf(shape, text) : text;
      query.set(field, end ? { ...(query.get(field) as object | undefined), [end]: value } : value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason =
        error instanceof AmbiguousText
          ? `${describe(text)} can be read in two ways; write a date as 2024-03-25, and a number as 1234.5`
          : error.message;
      throw new InputError(`${name}: ${root.name}.${field}: ${reason}`);
    }
  }
  return Object.fromEntries(query);
}

function valueOf(field: FieldShape, text: string): unknown {
  const type = keyShapeOf(field);
  if (!type) return text;
  const isOptional = field.type.kind === "optional";
  if (isOptional && text === "null") return null;
  const { read } = scalarReader(type, { lonePointIsDecimal: true });
  return read(isOptional && QUOTED_NULL.test(text) ? text.slice(1, -1) : text);
}

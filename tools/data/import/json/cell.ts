import { isFixrecError, reasonOf, type Shape } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { OnExtraKey } from "../extras.js";
import { parseJson } from "./parse.js";
import { type JsonOptions, jsonReader } from "./values.js";

/** Reads a table's cell that holds JSON, or an array of PostgreSQL's. Throws an `InputError` that does not name the cell. */
export function jsonCell(
  shape: Shape,
  options: JsonOptions,
  onExtraKey: OnExtraKey,
): (text: string) => unknown {
  const read = jsonReader(shape, { options, isStudying: false, onExtraKey });
  const isSequence = "element" in (shape.kind === "optional" ? shape.value : shape);
  return (text) => {
    try {
      return read(isSequence && text.startsWith("{") ? text : parseJson(text));
    } catch (error) {
      if (!isFixrecError(error)) throw error;
      throw new InputError(error.path ? `at ${error.message}` : reasonOf(error));
    }
  };
}

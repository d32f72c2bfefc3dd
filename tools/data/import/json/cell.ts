import { isFixrecError, reasonOf, type Shape } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { ImportOptions } from "../contract.js";
import type { OnExtraKey } from "../extras.js";
import { parseJson } from "./parse.js";
import { jsonReader } from "./values.js";

/** Reads a table's cell that holds JSON. Throws an `InputError` that does not name the cell. */
export function jsonCell(
  shape: Shape,
  options: ImportOptions,
  onExtraKey: OnExtraKey,
): (text: string) => unknown {
  const read = jsonReader(shape, { options, isStudying: false, onExtraKey });
  return (text) => {
    try {
      return read(parseJson(text));
    } catch (error) {
      if (!isFixrecError(error)) throw error;
      throw new InputError(error.path ? `at ${error.message}` : reasonOf(error));
    }
  };
}

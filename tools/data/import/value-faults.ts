// The errors of nested values. Each reader on the way up puts its own step before an error's path.
import { FixrecError, within } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";

/** Gives an error about the value that is being read, whose path is still empty. */
export function valueFault(reason: string, cause?: unknown): FixrecError {
  return new FixrecError("invalid-value", reason, { path: "", cause });
}

/** Gives an `InputError` a path, and leaves any other error as it is. */
export function asFault(error: unknown): unknown {
  return error instanceof InputError ? valueFault(error.message, error) : error;
}

/** Reads a part of a value, whose errors get `step` and `index` before their path. */
export function inPart(
  read: (value: unknown) => unknown,
  value: unknown,
  step: string,
  index?: number,
): unknown {
  try {
    return read(value);
  } catch (error) {
    throw within(asFault(error), step, index);
  }
}

import {
  FixrecError,
  type FixrecErrorCode,
  type FixrecErrorDetails,
  isFixrecError,
} from "../errors.js";

/** The file that an error's message starts with. It is no property, which users would see. */
const namedFiles = /* @__PURE__ */ new WeakMap<FixrecError, string>();

/** Makes an error whose message starts with the file's path, which `inFile` does not repeat. */
export function fileError(
  code: FixrecErrorCode,
  path: string,
  reason: string,
  details: FixrecErrorDetails = {},
): FixrecError {
  const error = new FixrecError(code, `${path}: ${reason}`, details);
  namedFiles.set(error, path);
  return error;
}

/** Puts the file's path before an error's message, unless that starts with it or with a field. */
export function inFile(error: unknown, path: string): unknown {
  if (!isFixrecError(error) || error.path !== undefined || namedFiles.get(error) === path)
    return error;
  return fileError(error.code, path, error.message, { ...error });
}

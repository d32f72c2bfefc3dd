import { inFile } from "../../runtime/internal/files.js";
import { isSystemError } from "../../compiler/internal/basics.js";

/** A file is not what the call says it is. The message names the place and the cause. */
export class InputError extends Error {}

/** Makes a system error name `file`, where it named none or a temporary one. */
export function blameFile(error: unknown, file: string): unknown {
  return isSystemError(error) ? Object.assign(error, { path: file }) : error;
}

/** Runs `action`, whose errors then name `file`. */
export function namingFile<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw blameFile(inFile(error, file), file);
  }
}

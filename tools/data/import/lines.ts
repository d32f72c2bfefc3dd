// This module finds the line of the text on which a fault lies.
import { InputError } from "../input-error.js";

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

export function lineFault(name: string, line: number, cause: string): InputError {
  return new InputError(`${name}: line ${line}: ${cause}`);
}

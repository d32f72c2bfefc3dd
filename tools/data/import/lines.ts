// This module finds the line of the text on which a fault lies.
import { InputError } from "../input-error.js";

export function countLineEnds(text: string): number {
  const lineEnd = /\r\n?|\n/g;
  let count = 0;
  while (lineEnd.test(text)) count++;
  return count;
}

export function lineFault(name: string, line: number, cause: string): InputError {
  return new InputError(`${name}: line ${line}: ${cause}`);
}

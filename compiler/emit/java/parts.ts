// The methods of a wide record are split into parts.
import type { Lines } from "../common/code.js";
import type { ClassContext } from "./context.js";

/** This limit keeps a method below 8,000 bytes of code, past which HotSpot does not compile it. */
export const FIELDS_PER_METHOD = 100;

export function chunks<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / FIELDS_PER_METHOD) }, (_, i) =>
    items.slice(i * FIELDS_PER_METHOD, (i + 1) * FIELDS_PER_METHOD),
  );
}

/** Returns the statements, or if there are many, calls of methods that share them out. */
export function splitIntoMethods(
  context: ClassContext,
  verb: string,
  parameters: string,
  all: Lines[],
): Lines {
  const lines = all.flat();
  if (lines.length <= FIELDS_PER_METHOD) return lines;
  const values = parameters.replace(/\w+ /g, "");
  const parts: Lines[number][][] = [[]];
  for (const statement of all) {
    if (parts.at(-1)!.length + statement.length > FIELDS_PER_METHOD) parts.push([]);
    parts.at(-1)!.push(...statement);
  }
  return parts.map(
    (part) => `${context.addMethod("void", verb, "part", parameters, part)}(${values});`,
  );
}

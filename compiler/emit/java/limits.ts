// A class file holds at most 64 KiB of code in a method or of text in a string, and 65,535
// constants.
import { type NamedShape, namedPartsOf } from "../../../runtime/layout/shape.js";
import type { ClassContext } from "./context.js";

const MAX_PARTS = { enum: 2000, union: 750 };
const MAX_STRING_UNITS = 21845;
const MAX_CONSTANTS = 65000;
/** A field needs constants for at most its name, reference, path, label, offset and default. */
const CONSTANTS_PER_FIELD = 12;
const CONSTANTS_PER_METHOD = 5;

/**
 * Reports a type that is too large for a class file. The class must be complete, so that its
 * methods are known.
 */
export function checkLimits(context: ClassContext, shape: NamedShape): void {
  const count = namedPartsOf(shape).length;
  if (shape.kind === "enum" || shape.kind === "union") {
    const most = MAX_PARTS[shape.kind];
    const parts = shape.kind === "enum" ? "members" : "arms";
    if (count > most) {
      const what = `\`${shape.name}\`, which has ${count} ${parts}`;
      return context.refuse(shape, what, `Split it into types of at most ${most} ${parts}.`);
    }
  }
  if (shape.kind === "enum") return;
  const constants = count * CONSTANTS_PER_FIELD + context.methods.length * CONSTANTS_PER_METHOD;
  if (constants > MAX_CONSTANTS) {
    const what = `\`${shape.name}\`, which is too large for one class`;
    context.refuse(shape, what, "Move some of its parts into records of their own.");
  }
  for (const field of shape.kind === "record" ? shape.fields : []) {
    if (typeof field.default === "string" && field.default.length > MAX_STRING_UNITS) {
      const what = `a default of more than ${MAX_STRING_UNITS} characters`;
      context.refuse(field, what, "Shorten it.");
    }
  }
}

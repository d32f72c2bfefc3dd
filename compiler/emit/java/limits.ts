// A class file holds at most 64 KiB of code in a method or of text in a string, and 65,535
// constants.
import { type NamedShape, namedPartsOf, type UnionShape } from "../../../runtime/layout/shape.js";
import type { ClassContext } from "./context.js";

const MAX_PARTS = { enum: 2000, union: 750 };
const MAX_STRING_UNITS = 21845;
const MAX_CONSTANTS = 65000;
/** A field needs constants for at most its name, reference, path, label, offset and default. */
const CONSTANTS_PER_FIELD = 12;
const CONSTANTS_PER_METHOD = 5;
/** One method describes all of a protocol's frames. A message has one kind, and a call four. */
const MAX_FRAME_KINDS = 1000;
/** A kind of frame needs constants for its record, its path and three lambdas. */
const CONSTANTS_PER_FRAME_KIND = 40;
/** A class is a file, whose name has at most 255 bytes with its extension. */
const MAX_CLASS_NAME_LENGTH = 249;
/** One method lists a type's older versions, in 20 bytes of code for each. */
export const MAX_OLDER_VERSIONS = 3000;
/** A class needs three constants for each class that is nested in it. */
export const MAX_NESTED_CLASSES = 21000;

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
  if (!hasRoomForConstants(context, count)) {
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

function hasRoomForConstants({ methods }: ClassContext, partCount: number): boolean {
  return partCount * CONSTANTS_PER_FIELD + methods.length * CONSTANTS_PER_METHOD <= MAX_CONSTANTS;
}

/** Tells whether the complete class that reads `count` fields or arms of an older version fits. */
export function fitsOneClass(context: ClassContext, { kind }: NamedShape, count: number): boolean {
  return (kind !== "union" || count <= MAX_PARTS.union) && hasRoomForConstants(context, count);
}

/** Reports a protocol that is too large. `classNames` are those of its nested classes, as `A$B`. */
export function checkProtocolLimits(
  context: ClassContext,
  protocol: UnionShape,
  classNames: readonly string[],
): void {
  const kinds = protocol.arms.reduce((sum, { reply }) => sum + (reply ? 4 : 1), 0);
  const constants =
    kinds * CONSTANTS_PER_FRAME_KIND + context.methods.length * CONSTANTS_PER_METHOD;
  if (kinds > MAX_FRAME_KINDS || constants > MAX_CONSTANTS) {
    const hint = `Split it. The limit is ${MAX_FRAME_KINDS} messages, of which a call counts as four.`;
    context.refuse(protocol, "a protocol that is too large for one class", hint);
  }
  if (classNames.some((name) => name.length > MAX_CLASS_NAME_LENGTH)) {
    const what = `a class name of more than ${MAX_CLASS_NAME_LENGTH} characters`;
    context.refuse(protocol, what, "Shorten the names of the protocol and its messages.");
  }
}

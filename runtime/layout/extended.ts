// The first release knows fewer types. A file or a lock that uses another says so, so that such a
// release refuses it as too new, and does not take it for damaged.
import { type FieldShape, type NamedShape, type Shape, typesWithin } from "./shape.js";

/** Whether any of these types, or any that they hold, goes beyond those of the first release. */
export function usesExtendedTypes(roots: readonly NamedShape[]): boolean {
  return typesWithin(roots).some((definition) => {
    if (definition.kind === "enum") return false;
    if (definition.kind === "record")
      return definition.alignment === 16 || definition.fields.some(isExtendedField);
    const { alignment, tagSize, arms } = definition;
    return (
      alignment !== undefined ||
      tagSize > 2 ||
      arms.some(({ type, reply }) => reply !== undefined || (type && isExtended(type)))
    );
  });
}

function isExtendedField(
  { type, offset, bits }: FieldShape,
  i: number,
  fields: readonly FieldShape[],
): boolean {
  if (!bits) return isExtended(type);
  const previous = fields[i - 1];
  const runsDownward = previous?.offset === offset && previous.bits!.shift > bits.shift;
  return runsDownward || ![1, 2, 4].includes(bits.unitSize);
}

function isExtended(shape: Shape): boolean {
  switch (shape.kind) {
    case "tailString":
    case "tailBytes":
    case "tailList":
      return true;
    case "integer":
      return shape.bits > 64;
    case "float":
      return shape.bits === 16;
    case "decimal":
      return shape.precision > 18 || shape.stored !== undefined;
    case "date":
      return shape.stored !== undefined;
    case "timestamp":
      return shape.unit !== undefined || shape.stored !== undefined;
    case "string":
      return (
        typeof shape.pad === "number" || ![undefined, "ascii", "latin1"].includes(shape.encoding)
      );
    case "optional":
      return shape.null !== undefined || isExtended(shape.value);
    case "array":
    case "list":
      return isExtended(shape.element);
    case "bool":
    case "bit":
    case "bytes":
    case "uuid":
    case "enum":
    case "record":
    case "union":
      return false;
  }
}

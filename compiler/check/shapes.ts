import type { Ordered, StringType } from "../../runtime/layout/layout.js";
import { encodeSentinel } from "../../runtime/layout/nulls.js";
import { ENCODINGS, encodingOf } from "../../runtime/layout/scalars.js";
import {
  countSize,
  hasByteOrder,
  isSubByte,
  type Shape,
  sizeOf,
} from "../../runtime/layout/shape.js";
import type { Alias, Endian, TypeModel } from "./model.js";

/** What the schema's text says of a shape, and the shape itself does not keep. */
export interface ShapeNotes {
  /** The shapes that were written as an alias. `inner` is an equal shape, with its own entry. */
  readonly aliases: Map<Shape, { readonly alias: Alias; readonly inner: Shape }>;
  /** For an integer under `@ref`, the absolute path of the schema that declares its target. */
  readonly refHomes: Map<Shape, string>;
}

/** Gives the property for a byte order, to spread into a shape. A single byte has no order. */
export function orderProperty(endian: Endian, size: number): Ordered {
  return endian === "big" && size > 1 ? { bigEndian: true } : {};
}

/**
 * Gives the shape of a checked type. `endian` is the byte order of the place that uses it, and null
 * inside `bits`, where the unit has the order.
 */
export function shapeOf(type: TypeModel, endian: Endian | null = null, notes?: ShapeNotes): Shape {
  switch (type.kind) {
    case "leaf": {
      const shape = type.shape.kind === "string" ? withPlainPadding(type.shape) : type.shape;
      const isOrdered = endian && hasByteOrder(shape) && !isSubByte(shape);
      const placed = {
        ...shape,
        ...(isOrdered && orderProperty(type.endian ?? endian, sizeOf(shape))),
      };
      if (type.refHome) notes?.refHomes.set(placed, type.refHome);
      return placed;
    }
    case "alias": {
      const inner = shapeOf(type.inner, endian, notes);
      const shape = { ...inner };
      notes?.aliases.set(shape, { alias: type.alias, inner });
      return shape;
    }
    case "optional": {
      const { sentinel } = type;
      const value = shapeOf(type.value, endian, notes);
      return {
        kind: "optional",
        value,
        ...(sentinel !== undefined && { null: encodeSentinel(value, sentinel) }),
      };
    }
    default: {
      const shape = { ...type, element: shapeOf(type.element, endian, notes) };
      return { ...shape, ...(endian && orderProperty(endian, countSize(shape))) };
    }
  }
}

/** The bytes of NUL and of a space have forms of their own. Which is a space depends on the encoding. */
function withPlainPadding(type: StringType): StringType {
  const { pad, ...unpadded } = type;
  if (pad === 0) return unpadded;
  return pad === ENCODINGS[encodingOf(type)].space ? { ...type, pad: "space" } : type;
}

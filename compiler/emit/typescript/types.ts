import { isFineTime } from "../../../runtime/layout/counts.js";
import { isBigInteger, type Shape } from "../../../runtime/layout/shape.js";
import { typedArrayOf } from "../../../runtime/layout/typed-arrays.js";
import type { Alias } from "../../layout/notes.js";
import type { Context } from "./context.js";

/** The outermost `@custom` alias that this shape was written as, and the shape on its wire. */
export function customOf(
  shape: Shape,
  context: Context,
): { alias: Alias; inner: Shape } | undefined {
  const written = context.notes.aliases.get(shape);
  return written && (written.alias.custom ? written : customOf(written.inner, context));
}

export function typeOf(shape: Shape, context: Context): string {
  const alias = context.notes.aliases.get(shape)?.alias;
  if (alias) return context.refer(alias, alias.name, "type");
  switch (shape.kind) {
    case "integer":
      if (shape.ref) return context.refTo(shape.ref, context.notes.refHomes.get(shape)!);
      return isBigInteger(shape) ? "bigint" : "number";
    case "float":
      return "number";
    case "bool":
    case "bit":
      return "boolean";
    case "string":
    case "tailString":
    case "uuid":
    case "date":
    case "decimal":
      return "string";
    case "bytes":
    case "tailBytes":
      return "Uint8Array";
    case "timestamp":
      return isFineTime(shape) ? "bigint" : "Date";
    case "optional":
      return `${typeOf(shape.value, context)} | null`;
    case "array":
    case "list":
    case "tailList":
      // Prettier drops the parentheses where they are not needed.
      return shape.typed
        ? typedArrayOf(shape.element)!.name
        : `(${typeOf(shape.element, context)})[]`;
    case "enum":
    case "record":
    case "union":
      return context.refer(shape.definition, shape.definition.name, "type");
  }
}

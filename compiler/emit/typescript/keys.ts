// What a codec says of its record's keys: to the runtime, and to the type checker.
import type { Key } from "../../../runtime/codec.js";
import type { RecordShape, Shape } from "../../../runtime/layout/shape.js";
import { type Context, quote } from "./context.js";
import { customOf, typeOf } from "./types.js";
import { fieldSite } from "./view.js";

/** Gives the type of the queries that the keys serve. */
export function queryType({ name }: RecordShape, keys: readonly Key[]): string {
  return `$.KeyQuery<${name}, ${keys.map(({ fields }) => JSON.stringify(fields)).join(" | ")}>`;
}

/** Gives the codec's members `$keys` and, if a key has a `@custom` field, `$keyToWire`. */
export function keyMembers(record: RecordShape, keys: readonly Key[], context: Context): string[] {
  const inKeys = new Set(keys.flatMap(({ fields }) => fields));
  const converters = record.fields
    .filter(({ name }) => inKeys.has(name))
    .flatMap((field) => {
      const wire = toWire(field.type, "value", fieldSite(record, field).path, context);
      if (!wire) return [];
      return `${field.name}: (value${context.ts(`: ${typeOf(field.type, context)}`)}) => ${wire}`;
    });
  return [
    `$keys: ${JSON.stringify(keys)}`,
    ...(converters.length > 0 ? [`$keyToWire: { ${converters.join(", ")} }`] : []),
  ];
}

/** Gives an expression for the wire value, or undefined where that is the value itself. */
function toWire(shape: Shape, value: string, path: string, context: Context): string | undefined {
  const custom = customOf(shape, context);
  if (custom) {
    const wire = `$.toWire(${context.imports.customModule(custom.alias)}.toWire, ${value}, ${quote(path)})`;
    return toWire(custom.inner, wire, path, context) ?? wire;
  }
  if (shape.kind !== "optional") return undefined;
  const present = toWire(shape.value, "value", path, context);
  if (!present) return undefined;
  const either = `value === null ? null : ${present}`;
  return value === "value" ? either : `((value) => ${either})(${value})`;
}

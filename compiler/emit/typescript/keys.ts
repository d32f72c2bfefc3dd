// What a codec says of its record's keys: to the runtime, and to the type checker.
import type { Key } from "../../../runtime/codec.js";
import type { RecordShape, Shape } from "../../../runtime/layout/shape.js";
import type { Context, Site } from "./context.js";
import { typeOf } from "./types.js";
import { fieldSite } from "./view.js";
import { toWire } from "./write.js";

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
      const wire = wireValue(field.type, fieldSite(record, field), context);
      if (!wire) return [];
      return `${field.name}: (value${context.ts(`: ${typeOf(field.type, context)}`)}) => ${wire}`;
    });
  return [
    `$keys: ${JSON.stringify(keys)}`,
    ...(converters.length > 0 ? [`$keyToWire: { ${converters.join(", ")} }`] : []),
  ];
}

/** Gives an expression for what `value` is on the wire, or undefined without a `@custom` module. */
function wireValue(shape: Shape, site: Site, context: Context): string | undefined {
  const [wire, outer] = toWire(shape, "value", site, context);
  const inner = wire.kind === "optional" ? wireValue(wire.value, site, context) : undefined;
  if (!inner) return wire === shape ? undefined : outer;
  const either = `value === null ? null : ${inner}`;
  return wire === shape ? either : `((value) => ${either})(${outer})`;
}

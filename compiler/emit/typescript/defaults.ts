// An expression for a default. It makes new objects and arrays each time, so no two values share one.
import { defaultValue } from "../../../runtime/layout/default-value.js";
import { literalValue } from "../../../runtime/layout/defaults.js";
import type { Literal } from "../../../runtime/layout/layout.js";
import { coderOf } from "../../../runtime/layout/scalar-access.js";
import {
  type Defaulted,
  type ElementsShape,
  isCoded,
  isSubByte,
  type RecordShape,
  type Shape,
} from "../../../runtime/layout/shape.js";
import { typedArrayOf } from "../../../runtime/layout/typed-arrays.js";
import { type Context, functionOf, quote, type Site } from "./context.js";
import { fromWire } from "./read.js";
import { returnRecord } from "./record.js";
import { typeOf } from "./types.js";
import { fieldSite } from "./view.js";

/** Up to here an array's elements are spelled out, which is faster than a loop. */
const LONGEST_SPELLED_ARRAY = 16;

export function defaultOf(field: Defaulted, site: Site, context: Context): string {
  return fromWire(field.type, site, context, (wire) =>
    wireDefault(wire, field.default, site, context),
  );
}

function wireDefault(
  type: Shape,
  literal: Literal | undefined,
  site: Site,
  context: Context,
): string {
  const stated = literal !== undefined && { default: literal };
  if (type.kind === "optional")
    return stated ? defaultOf({ type: type.value, ...stated }, site, context) : "null";
  if (type.kind === "record") return `${recordDefault(type.definition, context)}()`;
  if (type.kind === "array") {
    const element = defaultOf({ type: type.element, ...stated }, site, context);
    return repeated(type, type.length, element, context);
  }
  if ("element" in type) return repeated(type, 0, "", context);
  // The value goes through its bytes, which round a float and give a decimal all its places.
  if (!isCoded(type) || !isSubByte(type))
    return spellValue(defaultValue({ name: "", offset: 0, type, ...stated }));
  const { encode, decode } = coderOf(type, "");
  return spellValue(decode(encode(literalValue(type, literal))));
}

function repeated(type: ElementsShape, count: number, element: string, context: Context): string {
  if (type.typed) {
    const items = `new ${typedArrayOf(type.element)!.name}(${count})`;
    return ["", "0", "0n"].includes(element) ? items : `${items}.fill(${element})`;
  }
  if (count === 0) return "[]";
  if (count <= LONGEST_SPELLED_ARRAY && !("element" in type.element))
    return `[${Array<string>(count).fill(element).join(", ")}]`;
  return `$.repeat${context.ts(`<${typeOf(type.element, context)}>`)}(${count}, () => ${element})`;
}

/** Gives the name of a function, so that a record is spelled once however often others hold it. */
function recordDefault(record: RecordShape, context: Context): string {
  const type = context.refer(record, record.name, "type");
  return context.helper(`default$${type}`, (name) =>
    functionOf(
      name,
      [],
      type,
      returnRecord(record, (field) => defaultOf(field, fieldSite(record, field), context), context),
    ),
  );
}

function spellValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Date) return `new Date(${value.getTime()})`;
  if (value instanceof Uint8Array)
    return `new Uint8Array(${value.some(Boolean) ? `[${value.join(", ")}]` : value.length})`;
  // A schema may have constants of its own that are named `NaN` and `Infinity`.
  if (typeof value === "number" && !Number.isFinite(value)) return `${Math.sign(value) || 0} / 0`;
  return Object.is(value, -0) ? "-0" : String(value);
}

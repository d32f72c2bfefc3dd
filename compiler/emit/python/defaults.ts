// This module writes the expression for a field's default, which makes a new value each time.
import { toHex } from "../../../runtime/buffer/hex.js";
import { defaultValue } from "../../../runtime/layout/default-value.js";
import type { EnumDefinition, Literal, ScalarType } from "../../../runtime/layout/layout.js";
import { type Defaulted, type RecordShape } from "../../../runtime/layout/shape.js";
import { safeName } from "../common/names.js";
import { isNanoseconds } from "./counts.js";
import { INHERITED_BY_ENUMS, MEMBER_NAMES } from "./names.js";
import type { Scope } from "./scope.js";
import { bytesLiteral, textLiteral, wrap } from "./syntax.js";

/** The field has to have a default. */
export function defaultOf(field: Defaulted, scope: Scope): string {
  const { type, default: literal } = field;
  switch (type.kind) {
    case "list":
    case "tailList":
      return "[]";
    case "array":
      return defaultList({ ...field, type: type.element }, type.length, scope);
    case "optional":
      return literal === undefined ? "None" : defaultOf({ ...field, type: type.value }, scope);
    case "record":
      return `${defaultFunction(type.definition, scope)}()`;
    case "union":
      throw new Error(`the union ${type.definition.name} has no default`);
    case "enum":
      return typeof literal === "string" ? memberOf(type.definition, literal, scope) : `${literal}`;
    default:
      return scalarDefault(type, literal!, scope);
  }
}

/** Gives a list of `count` defaults, which share no value that can be changed. */
export function defaultList(element: Defaulted, count: number, scope: Scope): string {
  const { type } = element;
  const value = defaultOf(element, scope);
  const inner = type.kind === "optional" ? type.value : type;
  return "element" in inner || inner.kind === "record"
    ? `[${value} for item in range(${count})]`
    : `[${value}] * ${count}`;
}

/** Names the member of today's enum that the schema calls `name`. */
export function memberOf(definition: EnumDefinition, name: string, scope: Scope): string {
  const [owner, member] = [scope.typeName(definition), safeName(name, MEMBER_NAMES)];
  return INHERITED_BY_ENUMS.has(member) ? `${owner}["${member}"]` : `${owner}.${member}`;
}

/** Written in place, records within records could double the code at each level. */
function defaultFunction(record: RecordShape, scope: Scope): string {
  return scope.define(record, `_default_${record.name}`, (name) => {
    const values = record.fields.map((field) => defaultOf(field, scope));
    const type = scope.typeName(record);
    return [`def ${name}() -> ${type}:`, wrap(`return ${type}(${values.join(", ")})`, 1)];
  });
}

function scalarDefault(type: ScalarType, literal: Literal, scope: Scope): string {
  // A default reads as it would once stored: a float is rounded, and a decimal has all its places.
  const stored = (): unknown => defaultValue({ name: "", offset: 0, type, default: literal });
  switch (type.kind) {
    case "bit":
    case "bool":
      return literal ? "True" : "False";
    case "integer":
      return String(literal);
    case "float":
      return floatLiteral(stored() as number);
    case "string":
    case "tailString":
      return textLiteral(stored() as string);
    case "bytes":
    case "tailBytes":
      return bytesLiteral(toHex(stored() as Uint8Array));
    case "uuid":
      return `${scope.standard("uuid", "UUID")}("${stored() as string}")`;
    case "decimal":
      return `${scope.standard("decimal", "Decimal")}("${stored() as string}")`;
    case "date":
      return `${scope.standard("datetime", "date")}(${numbersIn(stored() as string)})`;
    case "timestamp": {
      const time = stored() as Date | bigint;
      if (typeof time !== "bigint") return timeLiteral(BigInt(time.getTime()) * 1000n, scope);
      return isNanoseconds(type) ? String(time) : timeLiteral(time, scope);
    }
  }
}

function floatLiteral(value: number): string {
  if (!Number.isFinite(value)) return `float("${value}")`;
  const text = Object.is(value, -0) ? "-0" : String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function timeLiteral(microseconds: bigint, scope: Scope): string {
  const fraction = ((microseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const seconds = new Date(Number((microseconds - fraction) / 1000n)).toISOString().slice(0, 19);
  const zone = scope.standard("datetime", "timezone.utc");
  return `${scope.standard("datetime", "datetime")}(${numbersIn(seconds)}, ${fraction}, ${zone})`;
}

/** Lists the parts of a date or a time as arguments, which may have no leading zeros. */
function numbersIn(text: string): string {
  return text.split(/\D/).map(Number).join(", ");
}

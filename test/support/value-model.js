// What a value of one version is in another. It works on values, and never calls the product.
import { stemOf } from "./random-edits.js";
import { decimalText, typedArrayFor, withoutPadding } from "./random-value.js";

const named = (items, name) => items.find((item) => stemOf(item.name) === stemOf(name));

/** `value`, which fits, as `layout` has it. */
export function valueIn(layout, value) {
  function convert(type, value, literal) {
    const definition = layout.types[type.key];
    switch (type.kind) {
      case "record": {
        const given = new Map(Object.entries(value).map(([name, part]) => [stemOf(name), part]));
        const partFor = ({ name, type, default: literal }) =>
          given.has(stemOf(name)) ? given.get(stemOf(name)) : defaultOf(type, literal);
        return Object.fromEntries(
          definition.fields.map((field) => [
            field.name,
            convert(field.type, partFor(field), field.default),
          ]),
        );
      }
      case "union": {
        const { name: kind, type: inner } = named(definition.arms, value.kind);
        return inner ? { kind, value: convert(inner, value.value) } : { kind };
      }
      case "enum":
        return memberIn(definition, value);
      case "optional":
        return value === null ? null : convert(type.value, value, literal);
      case "array":
      case "list":
      case "tailList": {
        const length = type.kind === "array" ? type.length : value.length;
        const itemAt = (i) => (i < value.length ? value[i] : defaultOf(type.element, literal));
        const items = Array.from({ length }, (_, i) => convert(type.element, itemAt(i), literal));
        return type.typed ? typedArrayFor(type.element).from(items) : items;
      }
      default:
        return scalarIn(type, value);
    }
  }
  return convert({ kind: layout.types[layout.name].kind, key: layout.name }, value);
}

function defaultOf(type, literal) {
  if (type.kind === "array") return Array(type.length).fill(defaultOf(type.element, literal));
  if (type.kind === "optional")
    return literal === undefined ? null : defaultOf(type.value, literal);
  return { list: [], tailList: [], record: {} }[type.kind] ?? literal;
}

/** An added member's name ends in its number. */
function memberIn({ members }, value) {
  if (typeof value === "number") return members.find((m) => m.number === value)?.name ?? value;
  return named(members, value)?.name ?? Number(stemOf(value).split("_is")[1]);
}

function scalarIn(type, value) {
  if (type.kind === "integer")
    return (type.bits >= 64 && !type.number ? BigInt : Number)(String(value).replace(/\.0*$/, ""));
  if (type.kind === "date" || type.kind === "timestamp") return timeIn(type, value);
  if (type.kind === "string") return withoutPadding(type, value);
  if (type.kind !== "decimal") return value;
  const [whole, places = ""] = String(value).split(".");
  return decimalText(
    BigInt(whole + places.padEnd(type.scale, "0").slice(0, type.scale)),
    type.scale,
  );
}

/** No edit changes a time to or from nanoseconds, so a bigint that changes its type is microseconds. */
function timeIn({ kind, unit }, value) {
  const isFine = unit === "us" || unit === "ns";
  if (typeof value === "bigint" && isFine) return value;
  const time = new Date(typeof value === "bigint" ? Number(value / 1000n) : value);
  if (kind === "date") return time.toISOString().slice(0, 10);
  return isFine ? BigInt(time.getTime()) * (unit === "us" ? 1000n : 1_000_000n) : time;
}

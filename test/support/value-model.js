// What a value of one version is in another. It works on values, and never calls the product.
import { stemOf } from "./random-edits.js";
import { decimalText, typedArrayFor } from "./random-value.js";

const named = (items, name) => items.find((item) => stemOf(item.name) === stemOf(name));

/** `value`, which fits, as `layout` has it. */
export function valueIn(layout, value) {
  function convert(type, value) {
    const definition = layout.types[type.key];
    switch (type.kind) {
      case "record": {
        const given = new Map(Object.entries(value).map(([name, part]) => [stemOf(name), part]));
        const partFor = ({ name, type, default: literal }) =>
          given.has(stemOf(name)) ? given.get(stemOf(name)) : defaultOf(type, literal);
        return Object.fromEntries(
          definition.fields.map((field) => [field.name, convert(field.type, partFor(field))]),
        );
      }
      case "union": {
        const { name: kind, type: inner } = named(definition.arms, value.kind);
        return inner ? { kind, value: convert(inner, value.value) } : { kind };
      }
      case "enum":
        return memberIn(definition, value);
      case "optional":
        return value === null ? null : convert(type.value, value);
      case "array":
      case "list": {
        const items = Array.from(value, (item) => convert(type.element, item));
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
  return { list: [], record: {} }[type.kind] ?? literal;
}

/** An added member's name ends in its number. */
function memberIn({ members }, value) {
  if (typeof value === "number") return members.find((m) => m.number === value)?.name ?? value;
  return named(members, value)?.name ?? Number(stemOf(value).split("_is")[1]);
}

function scalarIn(type, value) {
  if (type.kind === "integer") return (type.bits === 64 && !type.number ? BigInt : Number)(value);
  if (type.kind === "string") return type.pad ? value.replace(/ +$/, "") : value;
  if (type.kind !== "decimal") return value;
  const [whole, places = ""] = value.split(".");
  return decimalText(
    BigInt(whole + places.padEnd(type.scale, "0").slice(0, type.scale)),
    type.scale,
  );
}

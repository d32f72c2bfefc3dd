import { fineTimeText } from "../buffer/calendar.js";
import { toHex } from "../buffer/hex.js";
import type { Codec } from "../codec.js";
import { isFineTime, TIME_PLACES, unitOf } from "../layout/counts.js";
import { linkTo, type Shape } from "../layout/shape.js";
import { wireFormOf } from "./wire.js";

/** Plain data, such as `JSON.parse` gives and `JSON.stringify` takes. */
export type JsonValue =
  null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

/**
 * Gives a value as plain data for `JSON.stringify`, in the form that `fixrec get` prints. It is the
 * value as it would be stored, so strings are cut and floats are rounded. Throws `invalid-value`
 * for a field that its type cannot hold.
 */
export function toJson<T>(codec: Codec<T>, value: NoInfer<T>): JsonValue {
  const { root, wire } = wireFormOf(codec);
  return jsonOf(linkTo(root), wire.deserialize(codec.serialize(value)));
}

/** The interpreter has read `value`, so it has the JavaScript type that `shape` calls for. */
function jsonOf(shape: Shape, value: unknown): JsonValue {
  switch (shape.kind) {
    case "record": {
      const json: Record<string, JsonValue> = {};
      for (const { name, type } of shape.definition.fields)
        json[name] = jsonOf(type, (value as Record<string, unknown>)[name]);
      return json;
    }
    case "union": {
      const { kind, value: inner } = value as { kind: string; value?: unknown };
      const { type } = shape.definition.arms.find(({ name }) => name === kind)!;
      return type ? { kind, value: jsonOf(type, inner) } : { kind };
    }
    case "array":
    case "list":
    case "tailList":
      return Array.from(value as ArrayLike<unknown>, (item) => jsonOf(shape.element, item));
    case "optional":
      return value === null ? null : jsonOf(shape.value, value);
    case "integer":
      return typeof value === "bigint" ? `${value}` : (value as number);
    case "float":
      return Number.isFinite(value) ? (value as number) : String(value);
    case "bytes":
    case "tailBytes":
      return toHex(value as Uint8Array);
    case "timestamp":
      return isFineTime(shape)
        ? fineTimeText(value as bigint, TIME_PLACES[unitOf(shape)])
        : (value as Date).toISOString();
    case "enum":
    case "bool":
    case "bit":
    case "string":
    case "tailString":
    case "uuid":
    case "date":
    case "decimal":
      return value as JsonValue;
  }
}

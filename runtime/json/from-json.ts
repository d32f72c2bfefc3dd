// The JSON may come from anyone. So only an object's own keys count, a length is checked before any
// element is, and the walk goes no deeper than the type does.
import { badKind } from "../buffer/choices.js";
import { array, list } from "../buffer/containers.js";
import { badValue, describe, within } from "../buffer/faults.js";
import type { Codec } from "../codec.js";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import { defaultValue } from "../layout/default-value.js";
import { hasDefault } from "../layout/defaults.js";
import type { Renamed } from "../layout/layout.js";
import { throughBytes } from "../layout/scalar-access.js";
import {
  capacityOf,
  type ElementsShape,
  type FieldShape,
  linkTo,
  nameList,
  type Shape,
  type UnionShape,
} from "../layout/shape.js";
import { typedArrayOf } from "../layout/typed-arrays.js";
import { scalarFromJson } from "./scalars.js";
import { wireFormOf } from "./wire.js";

type JsonObject = Readonly<Record<string, unknown>>;

/**
 * Checks parsed JSON in the form that `toJson` gives, and makes a value of it. A missing field takes
 * its default, and strings are cut as `serialize` cuts them. Throws `invalid-value` with the path
 * for a wrong or missing value, and for an unknown key.
 */
export function fromJson<T>(codec: Codec<T>, json: unknown): T {
  const { root, wire } = wireFormOf(codec);
  let value: unknown;
  try {
    value = valueOf(linkTo(root), json);
  } catch (error) {
    throw within(error, root.name);
  }
  const bytes = wire.serialize(value);
  try {
    return codec.deserialize(bytes);
  } catch (error) {
    // A `fromWire` or a conversion has refused the caller's value, and the caller gave no bytes.
    if (!isFixrecError(error) || error.code !== "invalid-bytes") throw error;
    throw new FixrecError("invalid-value", reasonOf(error), { ...error });
  }
}

/** Gives the wire value. An error's path starts at this value, as in `.lines[3].number`. */
function valueOf(shape: Shape, json: unknown): unknown {
  switch (shape.kind) {
    case "record": {
      const { fields } = shape.definition;
      const object = objectFrom(json);
      checkKeys(object, fields);
      const value: Record<string, unknown> = {};
      for (const field of fields) value[field.name] = fieldFrom(field, object);
      return value;
    }
    case "union":
      return unionFrom(shape.definition, objectFrom(json));
    case "array":
    case "list":
    case "tailList":
      return sequenceFrom(shape, json);
    case "optional":
      return json === null ? null : valueOf(shape.value, json);
    default:
      return scalarFromJson(shape, json);
  }
}

/** A `Map` or a promise has no keys of its own, and would pass for a record of defaults. */
function objectFrom(json: unknown): JsonObject {
  const isPlain = Object.prototype.toString.call(json) === "[object Object]";
  return isPlain ? (json as JsonObject) : badValue(json, "an object", "");
}

const knownKeys = /* @__PURE__ */ new WeakMap<readonly Renamed[], ReadonlySet<string>>();

function checkKeys(object: JsonObject, parts: readonly Renamed[]): void {
  let known = knownKeys.get(parts);
  if (known === undefined) knownKeys.set(parts, (known = new Set(parts.map(({ name }) => name))));
  for (const key of Object.keys(object)) {
    if (known.has(key)) continue;
    const reason = `the key ${describe(key)} is unknown; expected only ${nameList(parts)}`;
    throw new FixrecError("invalid-value", reason, { path: "" });
  }
}

function ownValue(object: JsonObject, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

function fieldFrom(field: FieldShape, object: JsonObject): unknown {
  const json = ownValue(object, field.name);
  try {
    if (json !== undefined) return valueOf(field.type, json);
    if (hasDefault(field)) return defaultValue(field);
    throw new FixrecError("invalid-value", "the key is missing, and has no default", { path: "" });
  } catch (error) {
    throw within(error, `.${field.name}`);
  }
}

const KIND_ONLY: readonly Renamed[] = [{ name: "kind" }];
const KIND_AND_VALUE: readonly Renamed[] = [{ name: "kind" }, { name: "value" }];

function unionFrom({ arms }: UnionShape, object: JsonObject): unknown {
  const kind = ownValue(object, "kind");
  const { type } = arms.find(({ name }) => name === kind) ?? badKind({ kind }, nameList(arms), "");
  checkKeys(object, type ? KIND_AND_VALUE : KIND_ONLY);
  return type ? { kind, value: fieldFrom({ name: "value", offset: 0, type }, object) } : { kind };
}

function sequenceFrom(shape: ElementsShape, json: unknown): unknown {
  const { kind, element, typed } = shape;
  const length = capacityOf(shape);
  if (kind === "array") array(json, length, "");
  const count = list(json, length, "");
  const items: Record<number, unknown> = new (typed ? typedArrayOf(element)! : Array)(count);
  // A typed array wraps what is out of range, and would round a half twice, so the codec goes first.
  const stored = typed && throughBytes(element);
  let i = 0;
  try {
    for (; i < count; i++) {
      const item = (json as unknown[])[i];
      // A codec would take a hole for null.
      const value = item === undefined ? badValue(item, "a value", "") : valueOf(element, item);
      items[i] = stored ? stored(value) : value;
    }
  } catch (error) {
    throw within(error, "", i);
  }
  return items;
}

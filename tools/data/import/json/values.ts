// A shape becomes closures that turn parsed JSON into the value that a codec writes.
import {
  badValue,
  describe,
  type ElementsShape,
  type EnumLink,
  FixrecError,
  defaultValue,
  hasDefault,
  isVerbatim,
  nameList,
  type RecordShape,
  scalarAccess,
  type ScalarType,
  type Shape,
  spell,
  typedArrayOf,
  type UnionShape,
  within,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { ImportOptions } from "../contract.js";
import type { OnExtraKey } from "../extras.js";
import { matchNames } from "../names.js";
import { scalarReader } from "../scalars/index.js";
import { JsonNumber } from "./parse.js";

/** Throws a FixrecError whose path starts at the value, as in `.lines[3].number`. */
type JsonReader = (json: unknown) => unknown;

export interface JsonContext {
  readonly options: ImportOptions;
  /** While this is set, scalars only learn how their field writes its numbers or dates. */
  isStudying: boolean;
  readonly onExtraKey: OnExtraKey;
}

export function jsonReader(shape: Shape, context: JsonContext): JsonReader {
  switch (shape.kind) {
    case "optional": {
      const read = jsonReader(shape.value, context);
      return (json) => (json === null ? null : read(json));
    }
    case "array":
    case "list":
    case "tailList":
      return sequenceReader(shape, context);
    case "record":
      return recordReader(shape.definition, context);
    case "union":
      return unionReader(shape.definition, context);
    default:
      return leafReader(shape, context);
  }
}

function leafReader(shape: ScalarType | EnumLink, context: JsonContext): JsonReader {
  const quoted = scalarReader(shape, { ...context.options, lonePointIsDecimal: true });
  // JSON fixes how a bare number is written, whatever the flags or the field's strings say.
  const bare = scalarReader(shape, { decimal: "point", lonePointIsDecimal: true });
  return (json) => {
    if (context.isStudying) return typeof json === "string" && quoted.study?.(json);
    try {
      if (typeof json === "string") return quoted.read(json);
      if (json instanceof JsonNumber) return bare.read(json.text);
      if (typeof json === "boolean") return bare.read(String(json));
    } catch (error) {
      throw asFault(error);
    }
    return mismatch(json, spell(shape));
  };
}

function sequenceReader(shape: ElementsShape, context: JsonContext): JsonReader {
  const read = jsonReader(shape.element, context);
  const toTyped = shape.typed ? typedArrayMaker(shape) : undefined;
  return (json) => {
    if (!Array.isArray(json)) return mismatch(json, "an array");
    const items = json.map((item, index) => inPart(read, item, "", index));
    return toTyped && !context.isStudying ? toTyped(items) : items;
  };
}

/**
 * Each item is checked by the codec's own writer, since storing into a typed array wraps what is
 * out of range. A half is taken as that writer rounded it, or its `Float32Array` would round it first.
 */
export function typedArrayMaker({ element }: ElementsShape): (items: unknown[]) => unknown {
  const ArrayClass = typedArrayOf(element)!;
  const { read, write } = scalarAccess(element, "");
  const isHalf = !isVerbatim(element);
  const room = new DataView(new ArrayBuffer(8));
  const check: JsonReader = (item) => write(room, 0, item);
  return (items) => {
    const array = new ArrayClass(items.length);
    items.forEach((item, index) => {
      inPart(check, item, "", index);
      array[index] = (isHalf ? read(room, 0) : item) as number | bigint;
    });
    return array;
  };
}

function recordReader(record: RecordShape, context: JsonContext): JsonReader {
  const fields = record.fields.map((field) => ({
    name: field.name,
    path: `.${field.name}`,
    read: jsonReader(field.type, context),
    fallback: hasDefault(field) ? defaultValue(field) : undefined,
  }));
  const keysFor = keyMatcher(record, context);
  return (json) => {
    const object = asObject(json);
    const keys = keysFor(Object.keys(object));
    const value: Record<string, unknown> = {};
    for (const { name, path, read, fallback } of fields) {
      const key = keys.get(name);
      if (key === undefined && fallback === undefined) {
        throw new FixrecError("invalid-value", "the key is missing, and the field has no default", {
          path,
        });
      }
      value[name] = key === undefined ? fallback : inPart(read, object[key], path);
    }
    return value;
  };
}

/** Gives the key for each field's name. Most objects have the keys of the one before. */
function keyMatcher(
  record: RecordShape,
  context: JsonContext,
): (keys: string[]) => Map<string, string> {
  const names = record.fields.map(({ name }) => name);
  let lastKeys: string[] = [];
  let matches = new Map<string, string>();
  return (keys) => {
    if (keys.length === lastKeys.length && keys.every((key, i) => key === lastKeys[i])) {
      return matches;
    }
    const found = new Map<string, string>();
    matchedNames(keys, names).forEach((name, i) => {
      if (name === undefined) context.onExtraKey(keys[i]!, record);
      else found.set(name, keys[i]!);
    });
    // An object with no known key, such as `{"rows": […]}`, would otherwise become one record of
    // defaults.
    if (keys.length > 0 && found.size === 0) {
      badValue(keys[0], `keys among ${nameList(record.fields)}`, "");
    }
    lastKeys = keys;
    return (matches = found);
  };
}

function unionReader(union: UnionShape, context: JsonContext): JsonReader {
  const names = union.arms.map(({ name }) => name);
  // An arm's reader is made when the arm is first met, since nested unions have too many paths to
  // list.
  const readers = new Map<string, JsonReader>();
  return (json) => {
    const { kind: given, value = null, ...others } = asObject(json);
    const kind = typeof given === "string" ? matchedNames([given], names)[0] : undefined;
    if (kind === undefined) return mismatch(given, `a "kind" among ${nameList(union.arms)}`);
    const [extra] = Object.keys(others);
    if (extra !== undefined) badValue(extra, 'no keys but "kind" and "value"', "");
    const { type } = union.arms[names.indexOf(kind)]!;
    if (!type) return value === null ? { kind } : mismatch(value, `no value for ${describe(kind)}`);
    if (!readers.has(kind)) readers.set(kind, jsonReader(type, context));
    return { kind, value: inPart(readers.get(kind)!, value, ".value") };
  };
}

function matchedNames(given: string[], wanted: string[]): (string | undefined)[] {
  try {
    return matchNames(given, wanted);
  } catch (error) {
    throw asFault(error);
  }
}

function inPart(read: JsonReader, json: unknown, path: string, index?: number): unknown {
  try {
    return read(json);
  } catch (error) {
    throw within(error, path, index);
  }
}

function asObject(json: unknown): Record<string, unknown> {
  const isObject = typeof json === "object" && json !== null && !Array.isArray(json);
  return isObject && !(json instanceof JsonNumber)
    ? (json as Record<string, unknown>)
    : mismatch(json, "an object");
}

function mismatch(json: unknown, expected: string): never {
  return badValue(json instanceof JsonNumber ? Number(json.text) : json, expected, "");
}

function asFault(cause: unknown): unknown {
  if (!(cause instanceof InputError)) return cause;
  return new FixrecError("invalid-value", cause.message, { path: "", cause });
}

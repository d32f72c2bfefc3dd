// A shape becomes closures that turn parsed JSON into the value that a codec writes.
import {
  badValue,
  defaultValue,
  describe,
  type ElementsShape,
  type EnumLink,
  FixrecError,
  hasDefault,
  isFixrecError,
  isText,
  nameList,
  reasonOf,
  type RecordShape,
  type RootShape,
  type ScalarType,
  type Shape,
  spell,
  throughBytes,
  typedArrayOf,
  type UnionShape,
} from "../../../../runtime/internal/values.js";
import type { ImportOptions } from "../contract.js";
import type { OnExtraKey } from "../extras.js";
import { matchNames, renamed } from "../names.js";
import { isNullWordFor, nullAdvice } from "../null-words.js";
import type { DateOptions } from "../scalars/dates.js";
import { AmbiguousText, scalarReader } from "../scalars/index.js";
import { checkRange } from "../scalars/range.js";
import { asFault, inPart, valueFault } from "../value-faults.js";
import { JsonNumber, NOT_FINITE_WORDS } from "./parse.js";
import { parsePostgresArray } from "./postgres-array.js";

const MISSING_KEY = "the key is missing, and the field has no default";

export type JsonOptions = ImportOptions & DateOptions;

/** Throws a FixrecError whose path starts at the value, as in `.lines[3].number`. */
type JsonReader = (json: unknown) => unknown;

export interface JsonContext {
  readonly options: JsonOptions;
  /** The type of a file's records. `--column` renames the keys of any record in it. */
  readonly root?: RootShape;
  /** While this is set, ranges are checked too, and it gets the fault of each of the root's fields. */
  faults?: unknown[] | undefined;
  /** While this is set, scalars only learn how their field writes its numbers or dates. */
  isStudying: boolean;
  readonly onExtraKey: OnExtraKey;
}

export function jsonReader(shape: Shape, context: JsonContext): JsonReader {
  switch (shape.kind) {
    case "optional":
      return optionalReader(shape.value, context);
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

function optionalReader(shape: Shape, context: JsonContext): JsonReader {
  const read = jsonReader(shape, context);
  const { nullWords = [] } = context.options;
  const holdsText = isText(shape);
  return (json) => {
    if (json === null) return null;
    const text = json instanceof JsonNumber ? json.text : json;
    if (typeof text !== "string") return read(json);
    if (nullWords.includes(text) || (!holdsText && isNullWordFor(shape, text))) return null;
    try {
      return read(json);
    } catch (error) {
      if (!isFixrecError(error) || error.path || error.cause instanceof AmbiguousText) throw error;
      throw valueFault(reasonOf(error) + nullAdvice(text));
    }
  };
}

function leafReader(shape: ScalarType | EnumLink, context: JsonContext): JsonReader {
  const options = { ...context.options, lonePointIsDecimal: true };
  const quoted = scalarReader(shape, options);
  // JSON fixes how a bare number is written, whatever the flags or the field's strings say.
  const bare = scalarReader(shape, { ...options, decimal: "point" });
  const holdsText = isText(shape);
  const read: JsonReader = (json) => {
    if (typeof json === "string") return quoted.read(json);
    if (typeof json === "boolean") return bare.read(String(json));
    // A data frame writes NaN for missing text, which must not become the text "NaN".
    const isValue =
      json instanceof JsonNumber && !(holdsText && NOT_FINITE_WORDS.includes(json.text));
    return isValue ? bare.read(json.text) : mismatch(json, spell(shape));
  };
  return (json) => {
    if (context.isStudying) return typeof json === "string" && quoted.study?.(json);
    try {
      const value = read(json);
      if (context.faults) checkRange(shape, value);
      return value;
    } catch (error) {
      throw asFault(error);
    }
  };
}

function sequenceReader(shape: ElementsShape, context: JsonContext): JsonReader {
  const read = jsonReader(shape.element, context);
  const toTyped = shape.typed ? typedArrayMaker(shape) : undefined;
  return (given) => {
    const isBraced = typeof given === "string" && given.startsWith("{");
    const json = isBraced ? parsePostgresArray(given) : given;
    if (!Array.isArray(json)) return mismatch(json, "an array");
    const items = json.map((item, index) => inPart(read, item, "", index));
    return toTyped && !context.isStudying ? toTyped(items) : items;
  };
}

/** The codec takes each item first, since a typed array wraps what is out of range, and would round a half twice. */
export function typedArrayMaker({ element }: ElementsShape): (items: unknown[]) => unknown {
  const ArrayClass = typedArrayOf(element)!;
  const stored = throughBytes(element);
  return (items) => {
    const array = new ArrayClass(items.length);
    items.forEach((item, i) => (array[i] = inPart(stored, item, "", i) as number | bigint));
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
      try {
        if (key === undefined && fallback === undefined)
          throw new FixrecError("invalid-value", MISSING_KEY, { path });
        value[name] = key === undefined ? fallback : inPart(read, object[key], path);
      } catch (error) {
        if (!context.faults || record !== context.root) throw error;
        context.faults.push(error);
      }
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
  const pairs = context.root ? [...(context.options.columns ?? [])] : [];
  const columns = new Map(pairs.filter(([, field]) => names.includes(field)));
  let lastKeys: string[] = [];
  let matches = new Map<string, string>();
  return (keys) => {
    if (keys.length === lastKeys.length && keys.every((key, i) => key === lastKeys[i])) {
      return matches;
    }
    const found = new Map<string, string>();
    const given = keys.map((key) => renamed(key, columns));
    matchedNames(given, names).forEach((name, i) => {
      if (name === undefined) context.onExtraKey(keys[i]!, record);
      else found.set(name, keys[i]!);
    });
    // An object with no known key, such as `{"rows": […]}`, would otherwise become one record of
    // defaults.
    if (keys.length > 0 && found.size === 0) {
      const found = `got ${describe(keys[0])}${record === context.root ? "; --column KEY=FIELD pairs them" : ""}`;
      throw valueFault(`expected keys among ${nameList(record.fields)}, ${found}`);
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

function asObject(json: unknown): Record<string, unknown> {
  const isObject = typeof json === "object" && json !== null && !Array.isArray(json);
  return isObject && !(json instanceof JsonNumber)
    ? (json as Record<string, unknown>)
    : mismatch(json, "an object");
}

function mismatch(json: unknown, expected: string): never {
  return badValue(json instanceof JsonNumber ? Number(json.text) : json, expected, "");
}

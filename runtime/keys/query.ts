// Turns a query into a key and a range of its encoded bytes.
import { badValue } from "../buffer/faults.js";
import type { Codec, Key } from "../codec.js";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { nameList, spell } from "../layout/shape.js";
import { compareBytes } from "./entries.js";
import { KeyBytes } from "./key-bytes.js";
import { describeKey, keyFieldsOf, keyShapeOf } from "./key-fields.js";
import { type PlaceValue, valuePlacer } from "./query-values.js";

/** The matches of a query are the entries of one key with `from <= entry < to`. */
export interface QueryPlan {
  /** The key's place among those that the planner was given. */
  readonly keyNumber: number;
  readonly from: Uint8Array;
  /** This is undefined if the matches go on to the end. */
  readonly to: Uint8Array | undefined;
  /** Whether `from` is the one key that matches. */
  readonly isWholeKey: boolean;
}

type Query = Readonly<Record<string, unknown>>;

interface Range {
  readonly from?: unknown;
  readonly to?: unknown;
}

interface PlannedKey {
  readonly keyNumber: number;
  readonly fields: readonly string[];
  readonly placers: readonly PlaceValue[];
}

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/**
 * The planner throws `invalid-value` for a query that no key serves. Where several do, it takes the
 * first of those with the fewest fields, and one after the first `preferredCount` only if none of
 * those serves. A field that is `undefined` counts as left out.
 */
export function queryPlanner(
  layout: Layout,
  keys: readonly Key[],
  toWire: Codec<unknown>["$keyToWire"] = {},
  preferredCount = keys.length,
): (query: unknown) => QueryPlan {
  const converters = new Map(Object.entries(toWire));
  const rankOf = ({ keyNumber }: PlannedKey): number => (keyNumber < preferredCount ? 0 : 1);
  const planned = keys
    .map((key, keyNumber) => ({
      keyNumber,
      fields: key.fields,
      placers: keyFieldsOf(layout, key).map((part) =>
        valuePlacer(part, converters.get(part.field.name)),
      ),
    }))
    .sort((a, b) => rankOf(a) - rankOf(b) || a.fields.length - b.fields.length);
  const out = new KeyBytes();
  return (input) => {
    if (typeof input !== "object" || input === null || Array.isArray(input))
      return badValue(input, "a query, as an object with the fields of a key", rootOf(layout).name);
    const query = input as Query;
    const names = givenFields(query);
    try {
      for (const key of planned)
        if (serves(key, query, names)) return plan(key, query, names.length, out);
    } catch (error) {
      throw withRangeAdvice(error, query);
    }
    return refuse(layout, keys, query);
  };
}

function givenFields(query: Query): string[] {
  const names = Object.keys(query);
  for (const name of names)
    if (query[name] === undefined) return names.filter((other) => query[other] !== undefined);
  return names;
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A range is a plain object with nothing but `from` and `to`. Any other may be a `@custom` value. */
function isRange(value: unknown): value is Range {
  return (
    isPlainObject(value) && Object.keys(value).every((name) => name === "from" || name === "to")
  );
}

/** Says how a range is written, if the refused value looks like one, as `{ gte: 1 }` and `[1, 5]` do. */
function withRangeAdvice(error: unknown, query: Query): unknown {
  if (!isFixrecError(error)) return error;
  const value = query[error.path?.split(".")[1] ?? ""];
  if (isRange(value) || !(isPlainObject(value) || Array.isArray(value))) return error;
  const advice = "a range is { from, to } with no other names, and includes `from` but not `to`";
  return new FixrecError(error.code, `${reasonOf(error)}; ${advice}`, { ...error });
}

function serves({ fields }: PlannedKey, query: Query, names: readonly string[]): boolean {
  if (names.length === 0 || names.length > fields.length) return false;
  for (let i = 0; i < names.length; i++) {
    const name = fields[i]!;
    if (!names.includes(name) || (i < names.length - 1 && isRange(query[name]))) return false;
  }
  return true;
}

function plan(
  { keyNumber, fields, placers }: PlannedKey,
  query: Query,
  fieldCount: number,
  out: KeyBytes,
): QueryPlan {
  const last = query[fields[fieldCount - 1]!];
  const range = isRange(last) ? last : undefined;
  const valueCount = range ? fieldCount - 1 : fieldCount;
  let canMatch = true;
  out.length = 0;
  for (let i = 0; i < valueCount; i++)
    if (placers[i]!(query[fields[i]!], out) !== "at") canMatch = false;
  const prefixLength = out.length;
  const from = boundOf(range?.from, placers[valueCount], "from", out);
  out.length = prefixLength;
  const to = boundOf(range?.to, placers[valueCount], "to", out);
  return canMatch &&
    from &&
    (!range || !to || compareBytes(from, 0, from.length, to, 0, to.length) < 0)
    ? { keyNumber, from, to, isWholeKey: valueCount === fields.length }
    : { keyNumber, from: NO_BYTES, to: NO_BYTES, isWholeKey: false };
}

/** Gives one end of a range among the keys that start with `out`, or undefined if it is past all keys. */
function boundOf(
  value: unknown,
  place: PlaceValue | undefined,
  end: keyof Range,
  out: KeyBytes,
): Uint8Array | undefined {
  const isAfter = value === undefined ? end === "to" : place!(value, out) === "after";
  if (!isAfter) return out.copy();
  while (out.length > 0 && out.bytes[out.length - 1] === 0xff) out.length--;
  if (out.length === 0) return undefined;
  const next = out.copy();
  next[out.length - 1]!++;
  return next;
}

function refuse(layout: Layout, keys: readonly Key[], query: Query): never {
  const root = rootOf(layout);
  const fail = (reason: string, field?: string): never => {
    const path = field === undefined ? root.name : `${root.name}.${field}`;
    throw new FixrecError("invalid-value", reason, { path });
  };
  if (root.kind !== "record") return fail("a union has no keys, so it cannot be queried");
  const existing =
    keys.length > 0 ? `Its keys are ${keys.map(describeKey).join(", ")}` : "It has no keys";
  const names = givenFields(query);
  if (names.length === 0) fail(`the query gives no field a value or a range. ${existing}`);
  for (const name of names) {
    const field =
      root.fields.find((other) => other.name === name) ??
      fail(
        `there is no such field to query. The fields are ${nameList(root.fields)}. ${existing}`,
        name,
      );
    if (!keyShapeOf(field))
      fail(`no key can hold a field of type ${spell(field.type)}. ${existing}`, name);
  }
  const ranged = names.filter((name) => isRange(query[name]));
  const fields = [...names.filter((name) => !ranged.includes(name)), ...ranged];
  if (ranged.length > 1) {
    const served = describeKey({ fields: fields.slice(0, 1 - ranged.length) });
    fail(
      `a query can have one range, and this has one for each of ${ranged.join(", ")}. ${served} serves it with only the first`,
    );
  }
  return fail(
    `no key serves this query. Add ${describeKey({ fields })} to the record. ${existing}`,
  );
}

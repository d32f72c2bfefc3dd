// The fields of a key, found in a layout and checked.
import type { Key } from "../codec.js";
import { FixrecError } from "../errors.js";
import { usualStorageOf } from "../layout/counts.js";
import type { Layout, Width } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import {
  type FieldShape,
  isPointer,
  type OptionalShape,
  type Shape,
  spell,
  storedNumberOf,
} from "../layout/shape.js";

/** The types whose values a key can hold. */
export type KeyShape = Exclude<Shape, { kind: (typeof UNORDERED)[number] }>;

const UNORDERED = ["float", "array", "list", "tailList", "optional", "record", "union"] as const;

/** One field of a key. */
export interface KeyField {
  readonly field: FieldShape;
  /** The field's type, or that of its value if it is optional. */
  readonly type: KeyShape;
  readonly optional: OptionalShape | undefined;
  readonly path: string;
}

/** Spells a key as the attribute that declares it, such as `@unique(email)`. */
export function describeKey({ fields, unique }: Key): string {
  return `@${unique ? "unique" : "index"}(${fields.join(", ")})`;
}

/** Whether one of `keys` does all that `key` does. A unique key also serves as a plain one. */
export function hasKey(keys: readonly Key[], { fields, unique }: Key): boolean {
  return keys.some((key) => key.fields.join() === fields.join() && (key.unique ?? !unique));
}

const MIGRATE_HINT = "migrate it first, with RecordFile.migrate or `fixrec migrate`";

/** Says what to do about a file of another version. To migrate a newer one would take it back. */
export function versionHint(stored: Layout, known: Layout): string {
  return stored.name === known.name && stored.version > known.version
    ? "the file is newer, so upgrade this program rather than migrate the file"
    : MIGRATE_HINT;
}

export function missingKey(key: Key): FixrecError {
  return new FixrecError(
    "incompatible",
    `the file lacks the key ${describeKey(key)}; ${MIGRATE_HINT}`,
  );
}

/** Gives the type that a key would hold for a field, or undefined if no key can have the field. */
export function keyShapeOf({ type }: FieldShape): KeyShape | undefined {
  const value = type.kind === "optional" ? type.value : type;
  return UNORDERED.some((kind) => kind === value.kind) ? undefined : (value as KeyShape);
}

/** Gives the fields of a key, or throws `invalid-value` if the key does not fit the layout. */
export function keyFieldsOf(layout: Layout, key: Key): KeyField[] {
  const root = rootOf(layout);
  const refuse = (reason: string): never => {
    const message = `the key ${describeKey(key)} does not fit ${root.name}: ${reason}`;
    throw new FixrecError("invalid-value", message);
  };
  if (root.kind !== "record") return refuse("only a record has keys");
  if (key.fields.length === 0) refuse("it has no field");
  if (new Set(key.fields).size < key.fields.length) refuse("it repeats a field");
  return key.fields.map((name) => {
    const field =
      root.fields.find((other) => other.name === name) ?? refuse(`there is no field ${name}`);
    return {
      field,
      type: keyShapeOf(field) ?? refuse(`a key cannot hold ${name}: ${spell(field.type)}`),
      optional: field.type.kind === "optional" ? field.type : undefined,
      path: `${root.name}.${name}`,
    };
  });
}

/** Throws `invalid-value` unless the key fits the layout. */
export function checkKey(layout: Layout, key: Key): void {
  keyFieldsOf(layout, key);
}

/** Whether a field of the key lies in the tail. */
export function keyNeedsTail(layout: Layout, key: Key): boolean {
  return keyFieldsOf(layout, key).some(({ type }) => isPointer(type));
}

/** Gives the integer of whole bytes that stands in a key for a number, an enum, a date or a time. */
export function keyWidthOf(type: KeyShape): Width {
  const isComp3 = type.kind === "decimal" && type.stored === "comp3";
  const { bits, signed } = isComp3 ? usualStorageOf(type) : (storedNumberOf(type) as Width);
  return { bits: 8 * Math.ceil(bits / 8), signed };
}

/** Gives the error for record `index`, which has the unique key of record `holder`. */
export function repeatedKey(layout: Layout, key: Key, index: number, holder: number): FixrecError {
  return new FixrecError(
    "invalid-value",
    `record ${index} would repeat the key ${describeKey(key)} of record ${holder}`,
    { path: keyFieldsOf(layout, key)[0]!.path, index: holder },
  );
}

// Single fields of a record, by name, for `column` and `search`.
import { hostIsLittleEndian } from "../buffer/bulk.js";
import { badValue } from "../buffer/faults.js";
import { toHex } from "../buffer/hex.js";
import { fieldAccess } from "../layout/access.js";
import { type CountedType, isCounted, isFineTime, usualStorageOf } from "../layout/counts.js";
import type { FloatType, IntegerType } from "../layout/layout.js";
import { coderOf } from "../layout/scalar-access.js";
import { FLOATS } from "../layout/scalars.js";
import {
  type FieldShape,
  fieldSize,
  isLittle,
  nameList,
  type RootShape,
  spell,
  storedNumberOf,
} from "../layout/shape.js";
import { spellInFull } from "../layout/spelling.js";
import {
  isVerbatim,
  TYPED_ARRAYS,
  type TypedArrayClass,
  typedArrayOf,
} from "../layout/typed-arrays.js";

export type ReadField<T> = (view: DataView, recordAt: number) => T;
type SortKey = number | bigint | string;

function findField(root: RootShape, name: string): FieldShape {
  if (root.kind !== "record") return badValue(name, "a file of records, not of unions", root.name);
  const { fields } = root;
  return (
    fields.find((field) => field.name === name) ??
    badValue(name, `one of the fields ${nameList(fields)}`, root.name)
  );
}

/** One field of every record, as the elements of a typed array. */
interface NumericColumn {
  readonly ArrayClass: TypedArrayClass;
  readonly read: ReadField<number | bigint>;
  /** The field, if its bytes are already those of the typed array's elements. */
  readonly plainField?: FieldShape | undefined;
}

/** Throws `invalid-value` unless the field is stored as one number that a typed array can hold. */
export function numericColumn(root: RootShape, name: string): NumericColumn {
  const field = findField(root, name);
  const { type } = field;
  const path = `${root.name}.${name}`;
  const isComp3 = type.kind === "decimal" && type.stored === "comp3";
  const number: IntegerType | FloatType | undefined = isComp3
    ? { kind: "integer", ...usualStorageOf(type) }
    : storedNumberOf(type);
  if (!number || number.bits > 64) {
    const expected = `a type that is stored as one number${number ? " of up to 64 bits" : ""}`;
    return badValue(spellInFull(type), `${expected}, to make a column of`, path);
  }
  if (isComp3) return comp3Column(field, number, path);
  if (type.kind !== "timestamp" || number.kind !== "integer")
    return storedColumn(field, number, path);
  // A double holds every time of a Date exactly, and `new Date` takes no bigint.
  if (!isFineTime(type))
    return storedColumn(field, number.bits === 64 ? { ...number, number: true } : number, path);
  const column = storedColumn(field, number, path);
  if (number.bits === 64) return column;
  // A finer time is a bigint, however few bytes store it.
  return {
    ArrayClass: arrayClassOf({ ...number, bits: 64 }),
    read: (view, at) => BigInt(column.read(view, at)),
  };
}

/** An odd width takes the next larger typed array, and past 32 bits that is one of doubles. */
function arrayClassOf(type: IntegerType | FloatType): TypedArrayClass {
  const bits = [8, 16, 32].find((width) => width >= type.bits);
  const isSigned = type.kind === "integer" && type.signed;
  return typedArrayOf(type) ?? TYPED_ARRAYS[bits ? `${isSigned ? "i" : "u"}${bits}` : "f64"]!;
}

function storedColumn(
  declared: FieldShape,
  type: IntegerType | FloatType,
  path: string,
): NumericColumn {
  const field = { ...declared, type };
  const { offset } = field;
  const { read } = fieldAccess(field, path);
  const isPlain = !field.bits && isVerbatim(type) && isLittle(type) === hostIsLittleEndian;
  return {
    ArrayClass: arrayClassOf(type),
    read: (view, at) => read(view, at + offset) as number | bigint,
    plainField: isPlain ? field : undefined,
  };
}

/** A packed decimal gives the column that the same decimal would give without `@stored`. */
function comp3Column(
  field: FieldShape,
  usual: IntegerType | FloatType,
  path: string,
): NumericColumn {
  const { offset } = field;
  const { read } = fieldAccess(field, path);
  const parse = usual.bits === 64 ? BigInt : Number;
  return {
    ArrayClass: arrayClassOf(usual),
    read: (view, at) => parse(unitsOf(read(view, at + offset))),
  };
}

/** A decoded decimal has all its places, so its digits count its smallest units. */
function unitsOf(decimal: unknown): string {
  return (decimal as string).replace(".", "");
}

/** The key, and a field's stored values, in a form that `<` puts in the field's own order. */
export function searchKey(
  root: RootShape,
  name: string,
  key: unknown,
): { wanted: SortKey; read: ReadField<SortKey> } {
  const field = findField(root, name);
  const { type, offset } = field;
  const path = `${root.name}.${name}`;
  const access = fieldAccess(field, path);
  const sortable = sortableForm(field, path);
  const read: ReadField<SortKey> = (view, at) => sortable(access.read(view, at + offset));
  if (type.kind === "integer" || type.kind === "float") {
    const isNumber = typeof key === "bigint" || (typeof key === "number" && !Number.isNaN(key));
    if (!isNumber) return badValue(key, "a number or a bigint", path);
    // A number out of the field's range still has a place where it would go.
    return {
      wanted: type.kind === "float" && type.bits < 64 ? FLOATS[type.bits].round(Number(key)) : key,
      read,
    };
  }
  if (type.kind === "timestamp" && isFineTime(type))
    return { wanted: typeof key === "bigint" ? key : badValue(key, "a bigint", path), read };
  // Storing the key cuts, pads and checks it as the records' own values were. A count outside the
  // range of `@stored` still has a place where it would go.
  const keyField = isCounted(type) ? { ...field, type: withoutStored(type) } : field;
  const keyAccess = fieldAccess(keyField, path);
  const scratch = new DataView(new ArrayBuffer(fieldSize(keyField)));
  keyAccess.write(scratch, 0, key);
  return { wanted: sortable(keyAccess.read(scratch, 0)), read };
}

function withoutStored(type: CountedType): CountedType {
  const usual = { ...type };
  delete usual.stored;
  return usual;
}

function sortableForm({ type }: FieldShape, path: string): (value: unknown) => SortKey {
  switch (type.kind) {
    case "decimal":
      return (value) => BigInt(unitsOf(value));
    case "bytes":
      return (value) => toHex(value as Uint8Array);
    case "enum":
      return coderOf(type, path).encode;
    case "timestamp":
      return isFineTime(type) ? (value) => value as bigint : Number;
    case "bool":
    case "bit":
      return Number;
    case "integer":
    case "float":
    case "string":
    case "uuid":
    case "date":
      return (value) => value as SortKey;
    case "tailString":
    case "tailBytes":
      return badValue(spell(type), "a field without a pointer, since search reads no tails", path);
    case "tailList":
    case "array":
    case "list":
    case "optional":
    case "record":
    case "union":
      return badValue(spell(type), "a field whose values have an order", path);
  }
}

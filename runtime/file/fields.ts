// Single fields of a record, by name, for `column` and `search`.
import { hostIsLittleEndian } from "../buffer/bulk.js";
import { badValue } from "../buffer/faults.js";
import { toHex } from "../buffer/hex.js";
import { fieldAccess } from "../layout/access.js";
import { coderOf } from "../layout/scalar-access.js";
import {
  type FieldShape,
  fieldSize,
  isLittle,
  nameList,
  type RootShape,
  spell,
} from "../layout/shape.js";
import { TYPED_ARRAYS, type TypedArrayClass, typedArrayOf } from "../layout/typed-arrays.js";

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

/** `plainField` is given if its bytes are already those of the typed array's elements. */
export function numericColumn(
  root: RootShape,
  name: string,
): {
  ArrayClass: TypedArrayClass;
  read: ReadField<number | bigint>;
  plainField: FieldShape | undefined;
} {
  const field = findField(root, name);
  const { type, offset } = field;
  const path = `${root.name}.${name}`;
  if (type.kind !== "integer" && type.kind !== "float")
    return badValue(spell(type), "an integer or a float, to make a column of", path);
  // An odd width takes the next larger typed array, and past 32 bits that is one of doubles.
  const bits = [8, 16, 32].find((width) => width >= type.bits);
  const isSigned = type.kind === "integer" && type.signed;
  const ArrayClass =
    typedArrayOf(type) ??
    (bits ? TYPED_ARRAYS[`${isSigned ? "i" : "u"}${bits}`]! : TYPED_ARRAYS.f64!);
  const { read } = fieldAccess(field, path);
  const isPlain =
    !field.bits && typedArrayOf(type) !== undefined && isLittle(type) === hostIsLittleEndian;
  return {
    ArrayClass,
    read: (view, at) => read(view, at + offset) as number | bigint,
    plainField: isPlain ? field : undefined,
  };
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
      wanted: type.kind === "float" && type.bits === 32 ? Math.fround(Number(key)) : key,
      read,
    };
  }
  // Storing the key cuts, pads and checks it as the records' own values were.
  const scratch = new DataView(new ArrayBuffer(fieldSize(field)));
  access.write(scratch, 0, key);
  return { wanted: sortable(access.read(scratch, 0)), read };
}

function sortableForm({ type }: FieldShape, path: string): (value: unknown) => SortKey {
  switch (type.kind) {
    case "decimal":
      return (value) => BigInt((value as string).replace(".", ""));
    case "bytes":
      return (value) => toHex(value as Uint8Array);
    case "enum":
      return coderOf(type, path).encode;
    case "timestamp":
    case "bool":
    case "bit":
      return Number;
    case "integer":
    case "float":
    case "string":
    case "uuid":
    case "date":
      return (value) => value as SortKey;
    default:
      return badValue(spell(type), "a field whose values have an order", path);
  }
}

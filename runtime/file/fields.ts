// Single fields of a record, by name, for `column` and `search`.
import { hostIsLittleEndian } from "../buffer/bulk.js";
import { badValue } from "../buffer/faults.js";
import { toHex } from "../buffer/hex.js";
import { fieldAccess } from "../layout/access.js";
import type { ScalarType } from "../layout/layout.js";
import { coderOf } from "../layout/scalar-access.js";
import { FLOATS } from "../layout/scalars.js";
import {
  type FieldShape,
  fieldSize,
  isCoded,
  isLittle,
  nameList,
  type RootShape,
  type Shape,
  sizeOf,
  spell,
  widthOf,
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

/** The number that a type is stored as, if it is one. */
function storedNumberOf(
  type: Shape,
): Extract<ScalarType, { kind: "integer" | "float" }> | undefined {
  if (type.kind === "integer" || type.kind === "float") return type;
  const integer = {
    kind: "integer",
    ...(!isLittle(type) && { bigEndian: true as const }),
  } as const;
  if (isCoded(type)) {
    const { bits, signed } = widthOf(type);
    return { ...integer, bits, signed };
  }
  const count = { ...integer, bits: 8 * sizeOf(type), signed: true };
  // A double holds every time exactly, and `new Date` takes no bigint.
  if (type.kind === "timestamp") return { ...count, number: true };
  return type.kind === "date" || type.kind === "decimal" ? count : undefined;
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
  const declared = findField(root, name);
  const path = `${root.name}.${name}`;
  const type =
    storedNumberOf(declared.type) ??
    badValue(
      spell(declared.type),
      "a type that is stored as one number, to make a column of",
      path,
    );
  const field = { ...declared, type };
  const { offset } = field;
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
      wanted: type.kind === "float" && type.bits < 64 ? FLOATS[type.bits].round(Number(key)) : key,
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
    case "array":
    case "list":
    case "optional":
    case "record":
    case "union":
      return badValue(spell(type), "a field whose values have an order", path);
  }
}

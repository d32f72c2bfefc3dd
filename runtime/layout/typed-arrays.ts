import { type RootShape, type Shape, spellWidth } from "./shape.js";

export type TypedArray<Memory extends ArrayBufferLike = ArrayBufferLike> =
  | Uint8Array<Memory>
  | Int8Array<Memory>
  | Uint16Array<Memory>
  | Int16Array<Memory>
  | Uint32Array<Memory>
  | Int32Array<Memory>
  | BigUint64Array<Memory>
  | BigInt64Array<Memory>
  | Float32Array<Memory>
  | Float64Array<Memory>;

export type TypedArrayClass = new (length: number) => TypedArray<ArrayBuffer>;

/** The class of typed array for each element type, by its spelling. */
export const TYPED_ARRAYS: Readonly<Record<string, TypedArrayClass>> = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  u64: BigUint64Array,
  i64: BigInt64Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** Gives the typed array for this element type, if there is one. Halves take a `Float32Array`. */
export function typedArrayOf(element: Shape): TypedArrayClass | undefined {
  if (element.kind === "float") return TYPED_ARRAYS[`f${Math.max(element.bits, 32)}`];
  if (element.kind !== "integer" || element.number) return undefined;
  return TYPED_ARRAYS[spellWidth(element)];
}

/** Whether a typed array's elements have this type's own bytes, so that they can be copied in bulk. */
export function isVerbatim(element: Shape): boolean {
  return typedArrayOf(element) !== undefined && !(element.kind === "float" && element.bits === 16);
}

/** The type of a record that is nothing but one element of a typed array. */
export function arrayElementOf(root: RootShape): Shape | undefined {
  const [field, ...others] = root.kind === "record" ? root.fields : [];
  const ArrayClass =
    field &&
    !field.bits &&
    others.length === 0 &&
    isVerbatim(field.type) &&
    typedArrayOf(field.type);
  return ArrayClass && new ArrayClass(0).BYTES_PER_ELEMENT === root.size ? field.type : undefined;
}

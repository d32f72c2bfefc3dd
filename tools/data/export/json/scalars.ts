// This module writes the JSON text of the types that hold no others.
import {
  type EnumLink,
  fineTimeText,
  type FloatBits,
  FLOATS,
  type IntegerType,
  isBigInteger,
  isFineTime,
  isLittle,
  scalarAccess,
  type ScalarType,
  spellWidth,
  type Tail,
  TIME_PLACES,
  unitOf,
} from "../../../../runtime/internal/values.js";

/** Turns the bytes at an offset into JSON text. Only a type that holds a pointer needs `tail`. */
export type JsonText = (view: DataView, at: number, tail?: Tail) => string;

const NEEDS_ESCAPE = /["\\\p{Cc}]/u;

export function scalarJson(shape: ScalarType | EnumLink, path: string): JsonText {
  const { read } = scalarAccess(shape, path);
  const coded: JsonText = (view, at) => codedJson(read(view, at));
  const quoted: JsonText = (view, at) => `"${read(view, at) as string | bigint}"`;
  switch (shape.kind) {
    case "integer":
      return directIntegerJson(shape) ?? (isBigInteger(shape) ? quoted : coded);
    case "enum":
    case "bool":
    case "bit":
      return coded;
    case "float":
      return directFloatJson(shape.bits, isLittle(shape));
    case "string":
    case "tailString":
      return (view, at, tail) => stringJson(read(view, at, tail) as string);
    case "bytes":
      return (view, at) => hexJson(view, at, shape.size);
    case "tailBytes":
      return (view, at, tail) => hexJson(tail!.view, tail!.follow(view, at, path), tail!.length);
    case "timestamp": {
      if (!isFineTime(shape)) return (view, at) => `"${(read(view, at) as Date).toISOString()}"`;
      const places = TIME_PLACES[unitOf(shape)];
      return (view, at) => `"${fineTimeText(read(view, at) as bigint, places)}"`;
    }
    case "uuid":
    case "date":
    case "decimal":
      return quoted;
  }
}

/** Writes an integer, a boolean or the name of an enum's member, which never needs an escape. */
export function codedJson(value: unknown): string {
  return typeof value === "string" ? `"${value}"` : String(value);
}

export function stringJson(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function hexJson(view: DataView, at: number, size: number): string {
  return `"${Buffer.from(view.buffer, view.byteOffset + at, size).toString("hex")}"`;
}

export function floatJson(value: number): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  // A template would put the text in the engine's cache of numbers, which makes it outlive its use.
  return Object.is(value, -0) ? "-0.0" : JSON.stringify(value);
}

/** Every bit pattern is a float, so no checking reader stands in between. */
function directFloatJson(bits: FloatBits, little: boolean): JsonText {
  switch (bits) {
    case 16:
      return (view, at) => floatJson(FLOATS[16].get(view, at, little));
    case 32:
      return (view, at) => floatJson(view.getFloat32(at, little));
    case 64:
      return (view, at) => floatJson(view.getFloat64(at, little));
  }
}

/** Reads the commonest integers straight from the view, and returns undefined for the others. */
function directIntegerJson(shape: IntegerType): JsonText | undefined {
  if (shape.number) return undefined;
  const little = isLittle(shape);
  switch (spellWidth(shape)) {
    case "u8":
      return (view, at) => `${view.getUint8(at)}`;
    case "u16":
      return (view, at) => `${view.getUint16(at, little)}`;
    case "u32":
      return (view, at) => `${view.getUint32(at, little)}`;
    case "i32":
      return (view, at) => `${view.getInt32(at, little)}`;
    case "u64":
      return (view, at) => `"${view.getBigUint64(at, little)}"`;
    case "i64":
      return (view, at) => `"${view.getBigInt64(at, little)}"`;
    default:
      return undefined;
  }
}

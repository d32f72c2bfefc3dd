// The JSON text of the types that hold no others.
import {
  isCoded,
  isLittle,
  scalarAccess,
  type Shape,
  spellWidth,
} from "../../../../runtime/internal/values.js";

/** From the bytes at an offset to JSON text. */
export type JsonText = (view: DataView, at: number) => string;

const NEEDS_ESCAPE = /["\\\p{Cc}]/u;

export function scalarJson(shape: Shape, path: string): JsonText {
  const direct = directJson(shape);
  if (direct) return direct;
  const { read } = scalarAccess(shape, path);
  if (isCoded(shape)) return (view, at) => codedJson(read(view, at));
  switch (shape.kind) {
    case "string":
      return (view, at) => stringJson(read(view, at) as string);
    case "timestamp":
      return (view, at) => `"${(read(view, at) as Date).toISOString()}"`;
    default:
      // A UUID, a date or a decimal.
      return (view, at) => `"${read(view, at) as string}"`;
  }
}

/** An integer, a boolean or the name of an enum's member, which never needs an escape. */
export function codedJson(value: unknown): string {
  return typeof value === "string" ? `"${value}"` : String(value);
}

export function stringJson(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

export function floatJson(value: number): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  // A template would put the text in the engine's cache of numbers, which makes it outlive its use.
  return Object.is(value, -0) ? "-0.0" : JSON.stringify(value);
}

/** The types whose every bit pattern is a value need no reader in between. */
function directJson(shape: Shape): JsonText | undefined {
  const little = isLittle(shape);
  if (shape.kind === "bytes") {
    return (view, at) =>
      `"${Buffer.from(view.buffer, view.byteOffset + at, shape.size).toString("hex")}"`;
  }
  if (shape.kind === "float") {
    return shape.bits === 32
      ? (view, at) => floatJson(view.getFloat32(at, little))
      : (view, at) => floatJson(view.getFloat64(at, little));
  }
  if (shape.kind !== "integer" || shape.number) return undefined;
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

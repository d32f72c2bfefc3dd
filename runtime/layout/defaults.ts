import { badValue } from "../buffer/faults.js";
import { fromHex } from "../buffer/hex.js";
import { STRICT } from "../buffer/text-rules.js";
import { encodedSize, writeText } from "../buffer/text-write.js";
import type { Literal } from "./layout.js";
import { coderOf, scalarAccess } from "./scalar-access.js";
import { innermost, isCoded, isPacked, type Shape, sizeOf, textRules } from "./shape.js";

/** The value that a default stands for, in a field whose innermost type is `scalar`. */
export function literalValue(scalar: Shape, literal: unknown): unknown {
  if (typeof literal !== "string") return literal;
  switch (scalar.kind) {
    case "integer":
      return scalar.bits === 64 && !scalar.number && /^-?\d{1,20}$/.test(literal)
        ? BigInt(literal)
        : literal;
    case "float":
      return literal === "-0" ? -0 : literal;
    case "bytes":
      return fromHex(literal) ?? literal;
    case "timestamp":
      return new Date(literal);
    default:
      return literal;
  }
}

/** Whether a default can be stated for this type: a list's is empty, and a record's is its fields'. */
export function takesLiteral(type: Shape): boolean {
  if (type.kind === "array") return takesLiteral(type.element);
  if (type.kind === "optional") return takesLiteral(type.value);
  return type.kind !== "list" && type.kind !== "record" && type.kind !== "union";
}

/** Throws `invalid-value` unless the field holds this default without loss. */
export function checkDefault(type: Shape, literal: unknown, path: string): Literal {
  if (!takesLiteral(type) || !["string", "number", "boolean"].includes(typeof literal)) {
    badValue(literal, "a default that suits the field", path);
  }
  const scalar = innermost(type);
  const value = literalValue(scalar, literal);
  // The room to write in follows the literal's size, never a size that the layout merely claims.
  const room = (size: number): DataView => new DataView(new ArrayBuffer(size));
  if (scalar.kind === "string") {
    const rules = textRules(scalar) | STRICT;
    const size = Math.min(scalar.size, typeof value === "string" ? encodedSize(value, rules) : 0);
    writeText(room(size), 0, size, value, path, rules);
  } else if (scalar.kind === "bytes") {
    if (!(value instanceof Uint8Array) || value.length !== scalar.size) {
      badValue(literal, `${scalar.size * 2} hex digits`, path);
    }
  } else if (isCoded(scalar) && isPacked(scalar)) {
    coderOf(scalar, path).encode(value);
  } else {
    scalarAccess(scalar, path).write(room(sizeOf(scalar)), 0, value);
  }
  return literal as Literal;
}

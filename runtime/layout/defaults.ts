import { badValue } from "../buffer/faults.js";
import { fromHex } from "../buffer/hex.js";
import { putBits } from "../buffer/integers.js";
import { bytesAt } from "../buffer/memory.js";
import { STRICT } from "../buffer/text-rules.js";
import { encodedSize, writeText } from "../buffer/text-write.js";
import type { Literal } from "./layout.js";
import { bitFieldAccess, coderOf, scalarAccess } from "./scalar-access.js";
import {
  type CodedShape,
  type FieldShape,
  innermost,
  isCoded,
  isSubByte,
  type RecordShape,
  type Shape,
  sizeOf,
  textRules,
  widthOf,
} from "./shape.js";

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
  } else if (isCoded(scalar) && isSubByte(scalar)) {
    coderOf(scalar, path).encode(value);
  } else {
    scalarAccess(scalar, path).write(room(sizeOf(scalar)), 0, value);
  }
  return literal as Literal;
}

const recordsWithDefaults = /* @__PURE__ */ new WeakMap<RecordShape, boolean>();

export function hasDefault({
  type,
  default: literal,
}: Pick<FieldShape, "type" | "default">): boolean {
  if (literal !== undefined || type.kind === "optional" || type.kind === "list") return true;
  if (type.kind === "array") return hasDefault({ type: type.element });
  if (type.kind !== "record") return false;
  const has = recordsWithDefaults.get(type.definition) ?? type.definition.fields.every(hasDefault);
  recordsWithDefaults.set(type.definition, has);
  return has;
}

/** Writes a field's default into zeros, or into its unit of `bits`. `at` is the field's own offset. */
export function writeDefault(
  field: Pick<FieldShape, "type" | "bits" | "default">,
  view: DataView,
  at: number,
): void {
  const { type, bits, default: literal } = field;
  const codeOf = (coded: CodedShape): number =>
    coderOf(coded, "").encode(literalValue(coded, literal));
  if (type.kind === "record") {
    for (const inner of type.definition.fields) writeDefault(inner, view, at + inner.offset);
  } else if (type.kind === "array" && isCoded(type.element) && isSubByte(type.element)) {
    const code = codeOf(type.element);
    for (let i = 0; i < type.length; i++) putBits(view, at, i, widthOf(type.element).bits, code);
  } else if (type.kind === "array") {
    writeDefault({ ...field, type: type.element }, view, at);
    const bytes = bytesAt(view, at, sizeOf(type));
    for (let done = sizeOf(type.element); done < bytes.length; done *= 2)
      bytes.copyWithin(done, 0, done);
  } else if (literal === undefined) {
    // Zeros are null and the empty list.
  } else if (type.kind === "optional") {
    view.setUint8(at, 1);
    writeDefault({ ...field, type: type.value }, view, at + 1);
  } else if (bits && isCoded(type)) {
    bitFieldAccess(bits, widthOf(type)).write(view, at, codeOf(type));
  } else {
    scalarAccess(type, "").write(view, at, literalValue(type, literal));
  }
}

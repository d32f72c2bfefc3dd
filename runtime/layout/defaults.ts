import { parseFineTime } from "../buffer/calendar.js";
import { badValue } from "../buffer/faults.js";
import { fromHex } from "../buffer/hex.js";
import { putBits } from "../buffer/integers.js";
import { bytesAt } from "../buffer/memory.js";
import type { Tail } from "../buffer/tail.js";
import { STRICT } from "../buffer/text-rules.js";
import { sizeOfWhole } from "../buffer/whole.js";
import { bitFieldAccess } from "./bit-fields.js";
import { isFineTime, TIME_PLACES, unitOf } from "./counts.js";
import type { Literal } from "./layout.js";
import { presenceOf } from "./nulls.js";
import { coderOf, scalarAccess, textAccess } from "./scalar-access.js";
import {
  type CodedShape,
  type Defaulted,
  hasTail,
  innermost,
  isBigInteger,
  isCoded,
  isSubByte,
  type OptionalShape,
  presenceSize,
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
      return isBigInteger(scalar) && /^-?\d{1,39}$/.test(literal) ? BigInt(literal) : literal;
    case "float":
      return literal === "-0" ? -0 : literal;
    case "bytes":
    case "tailBytes":
      return fromHex(literal) ?? literal;
    case "timestamp":
      return isFineTime(scalar)
        ? (parseFineTime(literal, TIME_PLACES[unitOf(scalar)]) ?? literal)
        : new Date(literal);
    default:
      return literal;
  }
}

/** Whether a default can be stated for this type: a list's is empty, and a record's is its fields'. */
export function takesLiteral(type: Shape): boolean {
  if (type.kind === "array") return takesLiteral(type.element);
  if (type.kind === "optional") return takesLiteral(type.value);
  return !("element" in type) && type.kind !== "record" && type.kind !== "union";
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
    const size = Math.min(scalar.size, typeof value === "string" ? 4 * value.length : 0);
    textAccess({ ...scalar, size }, path, textRules(scalar) | STRICT).write(room(size), 0, value);
  } else if (scalar.kind === "tailString") {
    sizeOfWhole(textAccess(scalar, path, textRules(scalar) | STRICT).write, value, sizeOf(scalar));
  } else if (scalar.kind === "tailBytes") {
    if (!(value instanceof Uint8Array)) badValue(literal, "two hex digits for each byte", path);
  } else if (scalar.kind === "bytes") {
    if (!(value instanceof Uint8Array) || value.length !== scalar.size) {
      badValue(literal, `${scalar.size * 2} hex digits`, path);
    }
  } else if (isCoded(scalar) && isSubByte(scalar)) {
    coderOf(scalar, path).encode(value);
  } else {
    const view = room(sizeOf(scalar));
    scalarAccess(scalar, path).write(view, 0, value);
    if (
      scalar.kind === "timestamp" &&
      scalar.unit === "s" &&
      (value as Date).getTime() % 1000 !== 0
    )
      badValue(literal, "a whole second", path);
    const optional = sentinelOptionalIn(type);
    if (optional) presenceOf(optional, path).markPresent(view, 0);
  }
  return literal as Literal;
}

/** Gives the optional with `@null` that a type is or holds, without looking into named types. */
export function sentinelOptionalIn(type: Shape): OptionalShape | undefined {
  if ("element" in type) return sentinelOptionalIn(type.element);
  if (type.kind !== "optional") return undefined;
  return type.null === undefined ? sentinelOptionalIn(type.value) : type;
}

const recordsWithDefaults = /* @__PURE__ */ new WeakMap<RecordShape, boolean>();

export function hasDefault({ type, default: literal }: Defaulted): boolean {
  if (literal !== undefined || ["optional", "list", "tailList"].includes(type.kind)) return true;
  if (type.kind === "array") return hasDefault({ type: type.element });
  if (type.kind !== "record") return false;
  const has = recordsWithDefaults.get(type.definition) ?? type.definition.fields.every(hasDefault);
  recordsWithDefaults.set(type.definition, has);
  return has;
}

/** Writes a field's default into zeros, or into its unit of `bits`. `at` is the field's own offset. */
export function writeDefault(field: Defaulted, view: DataView, at: number, tail?: Tail): void {
  const { type, bits, default: literal } = field;
  const codeOf = (coded: CodedShape): number =>
    coderOf(coded, "").encode(literalValue(coded, literal));
  if (type.kind === "record") {
    for (const inner of type.definition.fields) writeDefault(inner, view, at + inner.offset, tail);
  } else if (type.kind === "array" && isCoded(type.element) && isSubByte(type.element)) {
    const code = codeOf(type.element);
    for (let i = 0; i < type.length; i++) putBits(view, at, i, widthOf(type.element).bits, code);
  } else if (type.kind === "array" && hasTail(type)) {
    // Each element has a start of its own.
    for (let i = 0; i < type.length; i++)
      writeDefault({ ...field, type: type.element }, view, at + i * sizeOf(type.element), tail);
  } else if (type.kind === "tailList") {
    tail!.reserve(view, at, 0, 0, "");
  } else if (type.kind === "array") {
    writeDefault({ ...field, type: type.element }, view, at);
    const bytes = bytesAt(view, at, sizeOf(type));
    for (let done = sizeOf(type.element); done < bytes.length; done *= 2)
      bytes.copyWithin(done, 0, done);
  } else if (literal === undefined) {
    // Zeros are the empty list already.
    if (type.kind === "optional") presenceOf(type, "").writeNull(view, at);
  } else if (type.kind === "optional") {
    writeDefault({ ...field, type: type.value }, view, at + presenceSize(type), tail);
    presenceOf(type, "").markPresent(view, at);
  } else if (bits && isCoded(type)) {
    bitFieldAccess(bits, widthOf(type)).write(view, at, codeOf(type));
  } else {
    scalarAccess(type, "").write(view, at, literalValue(type, literal), tail);
  }
}

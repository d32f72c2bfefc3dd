// The steps for a field that only one of the two layouts has.
import { zero } from "../buffer/bulk.js";
import { describe } from "../buffer/faults.js";
import type { Tail } from "../buffer/tail.js";
import { writeWhole, type WriteWithTail } from "../buffer/whole.js";
import { FixrecError } from "../errors.js";
import { accessOf } from "../layout/access.js";
import { bitFieldAccess } from "../layout/bit-fields.js";
import { defaultWriter } from "../layout/default-value.js";
import { hasDefault, literalValue, writeDefault } from "../layout/defaults.js";
import type { Access } from "../layout/scalar-access.js";
import {
  type CodedShape,
  type Defaulted,
  type FieldShape,
  fieldSize,
  hasTail,
  sizeOf,
  widthOf,
} from "../layout/shape.js";
import { constantStep, convertStep, type Step } from "./steps.js";

/** Gives the access to a member of `bits`, and undefined for any other field. */
export function bitsOf({ bits, type }: Defaulted): Access<number> | undefined {
  return bits && bitFieldAccess(bits, widthOf(type as CodedShape));
}

/** Gives the bytes of the default of a field that holds no pointer. */
export function defaultBytes(field: Defaulted): DataView {
  const template = new DataView(new ArrayBuffer(fieldSize(field)));
  writeDefault(field, template, 0);
  return template;
}

/** Fills a field that the source lacks with its default. */
export function defaultStep(field: Defaulted): Step {
  if (hasTail(field.type)) {
    const write = defaultWriter(field);
    return convertStep((_, __, target, to, tails) => write(target, to, undefined, tails!.target!));
  }
  const template = defaultBytes(field);
  const bits = bitsOf(field);
  if (!bits) return constantStep(template);
  const code = bits.read(template, 0);
  return convertStep((_, __, target, to) => bits.write(target, to, code), true);
}

/**
 * Throws unless a field that the target lacks holds its default. It compares bytes, so the source
 * has to come from a codec, which gives each value one form and clears all padding.
 */
export function requireDefaultStep(field: FieldShape, path: string): Step {
  const holdsDefault: DefaultTest = hasDefault(field) ? defaultTest(field) : () => false;
  const reason = `the version being written lacks this field, so any value but its default${spellDefault(field)} would be lost`;
  return convertStep((source, at, _, __, tails) => {
    if (!holdsDefault(source, at, tails?.source))
      throw new FixrecError("invalid-value", reason, { path });
  });
}

type DefaultTest = (source: DataView, at: number, tail?: Tail) => boolean;

export function defaultTest(field: Defaulted): DefaultTest {
  if (hasTail(field.type)) return tailDefaultTest(field);
  const template = defaultBytes(field);
  const bits = bitsOf(field);
  if (bits) return (source, at) => bits.read(source, at) === bits.read(template, 0);
  const expected = new Uint8Array(template.buffer);
  return (source, at) => {
    for (let i = 0; i < expected.length; i++)
      if (source.getUint8(at + i) !== expected[i]) return false;
    return true;
  };
}

/** A pointer's start depends on what comes before it, so the field is compared as a value of its own. */
function tailDefaultTest(field: Defaulted): DefaultTest {
  const size = sizeOf(field.type);
  const { read, write } = accessOf(field.type, "");
  const expected = writeWhole(defaultWriter(field), undefined, undefined, 0, size, "");
  const writeAlone: WriteWithTail<unknown> = (view, at, value, tail) => {
    zero(view, at, size);
    write(view, at, value, tail);
  };
  return (source, at, tail) => {
    const found = writeWhole(writeAlone, read(source, at, tail), undefined, 0, size, "");
    return found.length === expected.length && found.every((byte, i) => byte === expected[i]);
  };
}

/** Gives the default in brackets, or nothing where it is made of several values. */
function spellDefault({ type, default: literal }: FieldShape): string {
  if (type.kind === "list" || type.kind === "tailList") return " (an empty list)";
  if (type.kind === "array" || type.kind === "record") return "";
  const isNumber = type.kind === "integer" || type.kind === "float";
  return ` (${describe(isNumber ? literalValue(type, literal) : (literal ?? null))})`;
}

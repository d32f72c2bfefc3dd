// The steps for a field that only one of the two layouts has.
import { describe } from "../buffer/faults.js";
import { FixrecError } from "../errors.js";
import { bitFieldAccess } from "../layout/bit-fields.js";
import { hasDefault, literalValue, writeDefault } from "../layout/defaults.js";
import type { Access } from "../layout/scalar-access.js";
import { type CodedShape, type FieldShape, fieldSize, widthOf } from "../layout/shape.js";
import { constantStep, convertStep, type Step } from "./steps.js";

/** Gives the access to a member of `bits`, and undefined for any other field. */
export function bitsOf({ bits, type }: FieldShape): Access<number> | undefined {
  return bits && bitFieldAccess(bits, widthOf(type as CodedShape));
}

export function defaultBytes(field: FieldShape): DataView {
  const template = new DataView(new ArrayBuffer(fieldSize(field)));
  writeDefault(field, template, 0);
  return template;
}

/** Fills a field that the source lacks with its default. */
export function defaultStep(field: FieldShape): Step {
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
  const holdsDefault = hasDefault(field) ? defaultTest(field) : () => false;
  const reason = `the version being written lacks this field, so any value but its default${spellDefault(field)} would be lost`;
  return convertStep((source, at) => {
    if (!holdsDefault(source, at)) throw new FixrecError("invalid-value", reason, { path });
  });
}

function defaultTest(field: FieldShape): (source: DataView, at: number) => boolean {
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

/** Gives the default in brackets, or nothing where it is made of several values. */
function spellDefault({ type, default: literal }: FieldShape): string {
  if (type.kind === "list") return " (an empty list)";
  if (type.kind === "array" || type.kind === "record") return "";
  const isNumber = type.kind === "integer" || type.kind === "float";
  return ` (${describe(isNumber ? literalValue(type, literal) : (literal ?? null))})`;
}

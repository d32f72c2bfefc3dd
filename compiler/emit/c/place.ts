// This module holds what encoding and decoding share: where a value lies, and how it is checked.
import { type Encoding, encodingOf } from "../../../runtime/layout/scalars.js";
import {
  countSize,
  type FieldShape,
  rangeOf,
  type RecordShape,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import type { StringType } from "../../../runtime/layout/layout.js";
import { type Lines, plus } from "../common/code.js";
import { fieldGroups } from "../common/modules.js";
import { type NumberShape, storedNumber } from "../common/numbers.js";
import { memberNamer, prefixedName } from "./names.js";
import { storageBits } from "./types.js";

export interface Place {
  /** This C expression names the value in the struct. */
  readonly value: string;
  /** The value's bytes start at `base + offset`. */
  readonly base: string;
  readonly offset: number;
  /** An error reports this path as its field. */
  readonly path: string;
  readonly error: "FIXREC_BAD_VALUE" | "FIXREC_BAD_BYTES";
  /** This many loops stand around the value. */
  readonly depth: number;
}

export function rootPlace(root: RootShape, error: Place["error"]): Place {
  return { value: "value", base: "bytes", offset: 0, path: root.name, error, depth: 0 };
}

export function address({ base, offset }: Place): string {
  return plus(base, offset);
}

export function member(place: Place, name: string, skip = 0): Place {
  const value = place.value === "value" ? `value->${name}` : `${place.value}.${name}`;
  return { ...place, value, offset: place.offset + skip };
}

/** Returns the code for a record's fields. The members of one `bits` go to `unitBody` together. */
export function eachField(
  record: RecordShape,
  place: Place,
  body: (type: Shape, place: Place) => Lines,
  unitBody: (fields: readonly FieldShape[], placeOf: (field: FieldShape) => Place) => Lines,
): Lines {
  const nameOf = memberNamer(record);
  const placeOf = (field: FieldShape): Place => ({
    ...member(place, nameOf(field), field.offset),
    path: `${place.path}.${field.name}`,
  });
  return fieldGroups(record.fields).flatMap((group) => {
    const field = group[0]!;
    return field.bits ? unitBody(group, placeOf) : body(field.type, placeOf(field));
  });
}

export function bitMask(shape: Shape): string {
  return `0x${(2 ** (sizeOf(shape) * 8) - 1).toString(16)}`;
}

function failure({ error, path }: Place): string {
  return `return fixrec_fail(${error}, "${path}", field);`;
}

export function failIf(condition: string | undefined, place: Place): Lines {
  return condition ? [`if (${condition})`, [failure(place)]] : [];
}

/**
 * Loops over the elements. A sub-byte element keeps the address of its array, and is found by
 * `index`.
 */
export function loop(
  shape: SequenceShape,
  place: Place,
  body: (element: Place, index: string) => Lines,
): Lines {
  const depth = place.depth + 1;
  const index = depth === 1 ? "i" : `i${depth}`;
  const isList = shape.kind === "list";
  const items = isList ? member(place, "items", countSize(shape)) : place;
  const stride = sizeOf(shape.element);
  const step = stride === 1 ? index : `${index} * ${stride}`;
  const base = Number.isInteger(stride) ? `${items.base} + ${step}` : items.base;
  const end = isList ? `${place.value}.count` : shape.length;
  return [
    `for (size_t ${index} = 0; ${index} < ${end}; ${index}++) {`,
    body({ ...items, value: `${items.value}[${index}]`, base, depth }, index),
    "}",
  ];
}

export function checkCount(list: SequenceShape, place: Place): Lines {
  const canOverflow = list.length < 256 ** countSize(list) - 1;
  return canOverflow ? failIf(`${place.value}.count > ${list.length}`, place) : [];
}

function outside(value: string, min: number | bigint, max: number | bigint): string {
  return min === 0 ? `${value} > ${max}` : `${value} < ${min} || ${value} > ${max}`;
}

/** Returns the C condition under which a number is refused, both when written and when read. */
export function invalidCondition(shape: NumberShape, value: string): string | undefined {
  switch (shape.kind) {
    case "integer":
      return shape.number ? outside(value, ...rangeOf(shape)) : undefined;
    case "enum":
      if (shape.definition.open) return undefined;
      return `!${prefixedName(shape.definition, "is_valid")}(${value})`;
    case "date":
      return `!fixrec_is_date(${value})`;
    case "timestamp":
      return `!fixrec_is_timestamp(${value})`;
    case "decimal": {
      const max = 10n ** BigInt(shape.precision) - 1n;
      return outside(value, -max, max);
    }
    case "float":
    case "bool":
    case "bit":
      return undefined;
    default:
      return shape satisfies never;
  }
}

/** Returns the C condition under which a number fits its C type but not its bytes. */
export function overflowCondition(shape: NumberShape, value: string): string | undefined {
  const stored = storedNumber(shape);
  if (stored.kind === "float" || shape.kind === "bit") return undefined;
  return stored.bits < storageBits(stored.bits) ? outside(value, ...rangeOf(stored)) : undefined;
}

/** The helpers in text-helpers.ts define these flags, and take text with none for UTF-8. */
const ENCODING_FLAGS: Readonly<Record<Encoding, string | undefined>> = {
  utf8: undefined,
  ascii: "FIXREC_ASCII",
  latin1: "FIXREC_LATIN1",
};

export function textFlags(type: StringType): string {
  const { pad, strict } = type;
  const flags = [
    ENCODING_FLAGS[encodingOf(type)],
    pad && "FIXREC_SPACES",
    strict && "FIXREC_STRICT",
  ];
  return flags.filter(Boolean).join(" | ") || "0";
}

export function callNested(root: RootShape, verb: "encode" | "decode", place: Place): Lines {
  const parameters = `&${place.value}, ${address(place)}, ${prefixedName(root, "SIZE")}, field`;
  return [`error = ${prefixedName(root, verb)}(${parameters});`, "if (error) return error;"];
}

export function switchOnKind(
  union: UnionShape,
  place: Place,
  body: (type: Shape, place: Place) => Lines,
): Lines {
  const nameOf = memberNamer(union);
  const cases = union.arms.flatMap((arm) => {
    const at = member(place, `value.${nameOf(arm)}`, union.tagSize);
    const work = arm.type ? body(arm.type, { ...at, path: `${place.path}.${arm.name}` }) : [];
    return [`case ${prefixedName(union, arm.name)}:`, [...work, "break;"]];
  });
  return ["switch (value->kind) {", ...cases, "default:", [failure(place)], "}"];
}

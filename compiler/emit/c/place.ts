// What encoding and decoding share: where a value lies, and how it is checked.
import {
  countSize,
  type FieldShape,
  isCoded,
  rangeOf,
  type RecordShape,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  textRules,
  type UnionShape,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { ASCII, LATIN1, SPACES, STRICT } from "../../../runtime/buffer/text-rules.js";
import type { StringType } from "../../../runtime/layout/layout.js";
import { type Lines, plus } from "../common/code.js";
import { fieldGroups } from "../common/modules.js";
import { memberNamer, ownedName } from "./names.js";
import { storageBits } from "./types.js";

export interface Place {
  /** The value in the struct. */
  readonly value: string;
  /** Its bytes start at `base + offset`. */
  readonly base: string;
  readonly offset: number;
  /** What an error names. */
  readonly path: string;
  readonly error: "FIXREC_BAD_VALUE" | "FIXREC_BAD_BYTES";
  /** How many loops stand around it. */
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

/** The code for a record's fields. The members of one `bits` go to `unitBody` together. */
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

/** A packed element keeps the address of its array, and is found by `index`. */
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

/** The condition on a number that is refused both when written and when read. */
export function invalidWhen(shape: Shape, value: string): string | undefined {
  switch (shape.kind) {
    case "integer":
      return shape.number ? outside(value, ...rangeOf(shape)) : undefined;
    case "enum":
      if (shape.definition.open) return undefined;
      return `!${ownedName(shape.definition, "is_valid")}(${value})`;
    case "date":
      return `!fixrec_is_date(${value})`;
    case "timestamp":
      return `!fixrec_is_timestamp(${value})`;
    case "decimal": {
      const max = 10n ** BigInt(shape.precision) - 1n;
      return outside(value, -max, max);
    }
    default:
      return undefined;
  }
}

/** The condition on a number that its C type holds and its bytes do not. */
export function tooWideWhen(shape: Shape, value: string): string | undefined {
  if (!isCoded(shape) || shape.kind === "bit") return undefined;
  const width = widthOf(shape);
  return width.bits < storageBits(width.bits) ? outside(value, ...rangeOf(width)) : undefined;
}

const TEXT_FLAGS = { ASCII, LATIN1, SPACES, STRICT };

export function textFlags(type: StringType): string {
  const flags = Object.entries(TEXT_FLAGS).filter(([, flag]) => textRules(type) & flag);
  return flags.map(([name]) => `FIXREC_${name}`).join(" | ") || "0";
}

export function callNested(root: RootShape, verb: "encode" | "decode", place: Place): Lines {
  const parameters = `&${place.value}, ${address(place)}, ${ownedName(root, "SIZE")}, field`;
  return [`error = ${ownedName(root, verb)}(${parameters});`, "if (error) return error;"];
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
    return [`case ${ownedName(union, arm.name)}:`, [...work, "break;"]];
  });
  return ["switch (value->kind) {", ...cases, "default:", [failure(place)], "}"];
}

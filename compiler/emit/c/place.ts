// This module holds what encoding and decoding share: where a value lies, and how a failure is reported.
import { sentinelOf } from "../../../runtime/layout/nulls.js";
import {
  armOffset,
  type ArmShape,
  countSize,
  type FieldShape,
  isLittle,
  type OptionalShape,
  type RecordShape,
  rootHasTail,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  type TailListShape,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import type { IntegerType, Ordered } from "../../../runtime/layout/layout.js";
import { type Lines, plus } from "../common/code.js";
import { fieldGroups, unsignedShape } from "../common/modules.js";
import {
  type ListPlace,
  listStepName,
  memberNamer,
  prefixedName,
  type Step,
  stepName,
} from "./names.js";
import { contentHelperOf, type ContentShape } from "./text.js";
import { FLOATS } from "./types.js";

export interface Place extends ListPlace {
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
  return {
    value: "value",
    base: "bytes",
    offset: 0,
    path: root.name,
    error,
    depth: 0,
    listDepth: 0,
  };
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

/** Returns where an element lies. A sub-byte one keeps its array's address, and is found by `index`. */
export function elementBase(base: string, element: Shape, index: string): string {
  const stride = sizeOf(element);
  if (!Number.isInteger(stride)) return base;
  return `${base} + ${stride === 1 ? index : `${index} * ${stride}`}`;
}

/** Loops over the elements, from the one at `start`. */
export function loop(
  shape: SequenceShape,
  place: Place,
  body: (element: Place, index: string) => Lines,
  start = 0,
): Lines {
  const depth = place.depth + 1;
  const index = depth === 1 ? "i" : `i${depth}`;
  const isList = shape.kind === "list";
  const items = isList ? member(place, "items", countSize(shape)) : place;
  const base = elementBase(items.base, shape.element, index);
  const end = isList ? `${place.value}.count` : shape.length;
  return [
    `for (size_t ${index} = ${start}; ${index} < ${end}; ${index}++) {`,
    body({ ...items, value: `${items.value}[${index}]`, base, depth }, index),
    "}",
  ];
}

export function checkCount(list: SequenceShape, place: Place): Lines {
  const canOverflow = list.length < 256 ** countSize(list) - 1;
  return canOverflow ? failIf(`${place.value}.count > ${list.length}`, place) : [];
}

/** Returns an unsigned expression for the number of up to 8 bytes at a place. */
export function load(shape: Shape, place: Place): string {
  const size = sizeOf(shape);
  if (size === 1) return `bytes[${address(place).slice("bytes + ".length) || 0}]`;
  return `fixrec_load_${isLittle(shape) ? "le" : "be"}(${address(place)}, ${size})`;
}

/** A `Word` is up to 8 bytes of a wider integer. */
export type Word = readonly [shape: IntegerType, place: Place];

/** Cuts an integer of 9 to 16 bytes into its 64 least significant bits and the rest. */
export function splitWide(size: number, order: Ordered, place: Place): { low: Word; high: Word } {
  const little = isLittle(order);
  const word = (wordSize: number, skip: number): Word => [
    unsignedShape(wordSize, little),
    { ...place, offset: place.offset + skip },
  ];
  return { low: word(8, little ? 0 : size - 8), high: word(size - 8, little ? 8 : 0) };
}

/** Returns the stored bytes that mean null and their count, as arguments of `memcpy` or `memcmp`. */
export function sentinelBytes(optional: OptionalShape): string {
  return `"${optional.null!.replace(/../g, "\\x$&")}", ${sizeOf(optional)}`;
}

/** Returns the C condition under which the bytes of an optional with `@null` mean null. */
export function holdsSentinel(optional: OptionalShape, place: Place): string {
  const { value } = optional;
  if (value.kind !== "float" || !Number.isNaN(sentinelOf(optional)))
    return `memcmp(${address(place)}, ${sentinelBytes(optional)}) == 0`;
  // A test of the bits also holds under -ffast-math, which takes no number for a NaN.
  const withoutSign = `0x7${"f".repeat(value.bits / 4 - 1)}`;
  return `(${load(value, place)} & ${withoutSign}) > ${FLOATS[value.bits].infinity}`;
}

/** Makes a call that returns a `fixrec_error`, and passes a failure on. */
export function attempt(call: string): Lines {
  return [`error = ${call};`, "if (error) return error;"];
}

function callStep(name: string, step: Step, place: Place): Lines {
  const bytes = step === "measure" ? "" : `${address(place)}, `;
  return attempt(`${name}(&${place.value}, ${bytes}fixrec_tail, field)`);
}

export function callNested(root: RootShape, step: Step, place: Place): Lines {
  if (rootHasTail(root)) return callStep(stepName(root, step), step, place);
  const parameters = `&${place.value}, ${address(place)}, ${prefixedName(root, "SIZE")}, field`;
  return attempt(`${prefixedName(root, step)}(${parameters})`);
}

const CONTENT_VERBS: Readonly<Record<Step, string>> = {
  measure: "add",
  encode: "append",
  decode: "follow",
};

/** Runs one step on what a pointer leads to. */
export function callPointer(shape: ContentShape | TailListShape, step: Step, place: Place): Lines {
  if (shape.kind === "tailList") return callStep(listStepName(place, step), step, place);
  const { name, rules } = contentHelperOf(shape);
  const where = step === "measure" ? `"${place.path}"` : address(place);
  const parameters = [`&${place.value}`, where, "fixrec_tail", rules].filter(Boolean).join(", ");
  return failIf(`!fixrec_${CONTENT_VERBS[step]}_${name}(${parameters})`, place);
}

export function switchOnKind(
  union: UnionShape,
  place: Place,
  body: (type: Shape, place: Place) => Lines,
): Lines {
  const nameOf = memberNamer(union);
  const cases = union.arms.flatMap((arm) => {
    const at = member(place, `value.${nameOf(arm)}`, armOffset(union));
    const work = arm.type ? body(arm.type, { ...at, path: `${place.path}.${arm.name}` }) : [];
    return [`case ${prefixedName(union, arm.name)}:`, [...work, "break;"]];
  });
  return ["switch (value->kind) {", ...cases, "default:", [failure(place)], "}"];
}

/** Switches on the stored tag of an older version's union, whose numbers have no constants. */
export function switchOnTag<Arm extends { readonly source: ArmShape }>(
  union: UnionShape,
  arms: readonly Arm[],
  place: Place,
  body: (arm: Arm) => Lines,
): Lines {
  const tag = load(unsignedShape(union.tagSize, isLittle(union)), place);
  const cases = arms.flatMap((arm) => [`case ${arm.source.number}:`, [...body(arm), "break;"]]);
  return [`switch (${tag}) {`, ...cases, "default:", [failure(place)], "}"];
}

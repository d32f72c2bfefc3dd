// This module shows a record as a tree of parts, which is opened only as far as it is looked at.
import {
  armEnd,
  armOffset,
  CALL_HEAD_BYTES,
  countSize,
  type FieldShape,
  fieldSize,
  gapsOf,
  hasByteOrder,
  hasTail,
  innermost,
  isLittle,
  POINTER_BYTES,
  type RecordShape,
  rootHasTail,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  spell,
  spellInFull,
  TAIL_SIZE_BYTES,
  type UnionShape,
} from "../../runtime/internal/values.js";
import { runsOf } from "./bit-units.js";
import { counted } from "./wording.js";

export interface Part {
  /** The path starts at the root, as in `lines[0].price`. */
  readonly path: string;
  readonly type: string;
  readonly offset: number;
  readonly size: number;
  /**
   * The inner parts of a `record` fill it, side by side. Those of other roles need not. A `tail`
   * has any length, and its size is 0.
   */
  readonly role: "value" | "record" | "bits" | "padding" | "pointer" | "tail";
  /** Marks an element in the tail. Its offset, and those of its parts, count from its own start. */
  readonly isInTail?: true;
  /** A part in a unit of `bits` has this place, counted from the least significant bit. */
  readonly bits?: { readonly shift: number; readonly width: number };
  readonly inner?: () => Part[];
}

const join = (path: string, name: string): string => (path ? `${path}.${name}` : name);
const order = (little: boolean): string => (little ? "" : " big-endian");

/** Says how large the values of a record, a union or a protocol are. */
export function sizeText(root: RootShape): string {
  const size = (root.kind === "protocol" ? "up to " : "") + counted(root.size, "byte");
  return rootHasTail(root) ? `${size} and a tail` : size;
}

export function partOf(shape: Shape, path: string, offset: number): Part {
  const leaf = innermost(shape);
  const type = spellInFull(shape) + order(!hasByteOrder(leaf) || isLittle(leaf));
  const part = { path, type, offset, size: sizeOf(shape), role: "value" } as const;
  switch (shape.kind) {
    case "record":
      return { ...part, role: "record", inner: () => recordParts(shape.definition, path, offset) };
    case "union":
      return { ...part, inner: () => unionParts(shape.definition, path, offset) };
    case "optional": {
      // Under `@null` there is no presence byte, and the value is one number.
      if (shape.null !== undefined) return part;
      const present = prefix(join(path, "(present)"), offset, 1, true);
      return { ...part, inner: () => [present, partOf(shape.value, path, offset + 1)] };
    }
    case "array":
    case "list":
      return { ...part, inner: () => sequenceParts(shape, path, offset) };
    case "tailString":
    case "tailBytes":
    case "tailList":
      return { ...part, role: "pointer", inner: () => pointerParts(shape, path, offset) };
    default:
      return part;
  }
}

/** Gives what follows the fixed part of an outermost value that holds a pointer. */
export function tailParts(path: string, offset: number): Part[] {
  const start = offset + TAIL_SIZE_BYTES;
  return [
    prefix(join(path, "(tail size)"), offset, TAIL_SIZE_BYTES, true),
    { path: join(path, "(tail)"), type: "", offset: start, size: 0, role: "tail" },
  ];
}

/** A list's first element stands for them all, as in an array. */
function pointerParts(shape: Shape, path: string, offset: number): Part[] {
  const half = POINTER_BYTES / 2;
  const first = shape.kind === "tailList" ? partOf(shape.element, `${path}[0]`, 0) : undefined;
  return [
    prefix(join(path, "(start)"), offset, half, true),
    prefix(join(path, first ? "(count)" : "(length)"), offset + half, half, true),
    ...(first?.inner ? [{ ...first, isInTail: true } as const] : []),
  ];
}

/** Returns the part for a count, a tag, a presence byte or half of a pointer. */
function prefix(path: string, offset: number, size: number, little: boolean): Part {
  return { path, type: `u${size * 8}${order(little || size === 1)}`, offset, size, role: "value" };
}

function padding(offset: number, size: number): Part {
  return { path: "(padding)", type: "", offset, size, role: "padding" };
}

function recordParts(record: RecordShape, path: string, start: number): Part[] {
  const parts = gapsOf(record).map(({ offset, size }) => padding(start + offset, size));
  const units = new Map<number, FieldShape[]>();
  for (const field of record.fields) {
    const offset = start + field.offset;
    if (field.bits) units.set(offset, [...(units.get(offset) ?? []), field]);
    else parts.push(partOf(field.type, join(path, field.name), offset));
  }
  for (const [offset, fields] of units) parts.push(unitPart(fields, path, offset));
  return parts.sort((a, b) => a.offset - b.offset);
}

function unitPart(fields: readonly FieldShape[], path: string, offset: number): Part {
  const size = fieldSize(fields[0]!);
  const members = runsOf(fields).runs.map(({ field, ...bits }): Part =>
    field
      ? { path: join(path, field.name), type: spell(field.type), offset, size, role: "value", bits }
      : { ...padding(offset, size), bits },
  );
  const unit = prefix(join(path, "(bits)"), offset, size, !fields[0]?.bits?.bigEndian);
  return { ...unit, role: "bits", inner: () => members };
}

function unionParts(union: UnionShape, path: string, offset: number): Part[] {
  const start = offset + armOffset(union);
  const valuePart = (type: Shape | undefined, label: string, at: number, tag: number): Part => {
    if (!type) return { path: label, type: `(tag ${tag})`, offset: at, size: 0, role: "value" };
    const part = partOf(type, label, at);
    const arm = { ...part, type: `${part.type} (tag ${tag})` };
    if (union.kind !== "protocol" || !hasTail(type)) return arm;
    // Each frame holds an outermost value, so its tail follows its own fixed part.
    return { ...arm, inner: () => [...part.inner!(), ...tailParts(label, at + part.size)] };
  };
  const arms = union.arms.flatMap(({ name, number, type, reply }) =>
    reply ? [] : valuePart(type, join(path, name), start, number),
  );
  // A protocol is never nested, so the parts of its calls count from 0.
  const calls = union.arms.flatMap(({ name, number, type, reply }) =>
    reply
      ? [
          valuePart(type, name, CALL_HEAD_BYTES, number),
          valuePart(reply.type, `${name}.(reply)`, CALL_HEAD_BYTES, number),
        ]
      : [],
  );
  const callHead = [prefix("(state)", 2, 1, true), prefix("(id)", 3, 4, true)];
  const end = offset + union.arms.reduce((most, arm) => Math.max(most, armEnd(union, arm)), 0);
  const gap = (from: number, to: number): Part[] => (to > from ? [padding(from, to - from)] : []);
  return [
    prefix(join(path, "(tag)"), offset, union.tagSize, isLittle(union)),
    ...gap(offset + union.tagSize, start),
    ...arms,
    ...(calls.length > 0 ? [...callHead, ...calls] : []),
    ...gap(end, offset + union.size),
  ];
}

/** The first element stands for them all, and is left out if its type says everything. */
function sequenceParts(shape: SequenceShape, path: string, offset: number): Part[] {
  const skip = countSize(shape);
  const first = partOf(shape.element, `${path}[0]`, offset + skip);
  const count = skip > 0 ? [prefix(join(path, "(count)"), offset, skip, isLittle(shape))] : [];
  return first.inner ? [...count, first] : count;
}

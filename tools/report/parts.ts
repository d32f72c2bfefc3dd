// This module shows a record as a tree of parts, which is opened only as far as it is looked at.
import {
  countSize,
  type FieldShape,
  fieldSize,
  gapsOf,
  hasByteOrder,
  innermost,
  isCoded,
  isLittle,
  type RecordShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  spell,
  type UnionShape,
  widthOf,
} from "../../runtime/internal/values.js";

export interface Part {
  /** The path starts at the root, as in `lines[0].price`. */
  readonly path: string;
  readonly type: string;
  readonly offset: number;
  readonly size: number;
  /** The inner parts of a `record` fill it, side by side. Those of other roles need not. */
  readonly role: "value" | "record" | "bits" | "padding";
  /** A part in a unit of `bits` has this place, counted from the least significant bit. */
  readonly bits?: { readonly shift: number; readonly width: number };
  readonly inner?: () => Part[];
}

const join = (path: string, name: string): string => (path ? `${path}.${name}` : name);
const order = (little: boolean): string => (little ? "" : " big-endian");

export function partOf(shape: Shape, path: string, offset: number): Part {
  const leaf = innermost(shape);
  const type = spell(shape) + order(!hasByteOrder(leaf) || isLittle(leaf));
  const part = { path, type, offset, size: sizeOf(shape), role: "value" } as const;
  switch (shape.kind) {
    case "record":
      return { ...part, role: "record", inner: () => recordParts(shape.definition, path, offset) };
    case "union":
      return { ...part, inner: () => unionParts(shape.definition, path, offset) };
    case "optional": {
      const present = prefix(join(path, "(present)"), offset, 1, true);
      return { ...part, inner: () => [present, partOf(shape.value, path, offset + 1)] };
    }
    case "array":
    case "list":
      return { ...part, inner: () => sequenceParts(shape, path, offset) };
    default:
      return part;
  }
}

/** Returns the part for a count, a tag or a presence byte. */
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
  const members: Part[] = [];
  let end = 0;
  const padTo = (shift: number): void => {
    const bits = { shift: end, width: shift - end };
    if (bits.width > 0) members.push({ ...padding(offset, size), bits });
  };
  for (const { name, type, bits: place } of fields) {
    if (!place || !isCoded(type)) continue;
    padTo(place.shift);
    const bits = { shift: place.shift, width: widthOf(type).bits };
    members.push({ path: join(path, name), type: spell(type), offset, size, role: "value", bits });
    end = bits.shift + bits.width;
  }
  padTo(size * 8);
  const unit = prefix(join(path, "(bits)"), offset, size, !fields[0]?.bits?.bigEndian);
  return { ...unit, role: "bits", inner: () => members };
}

function unionParts(union: UnionShape, path: string, offset: number): Part[] {
  const start = offset + union.tagSize;
  const arms = union.arms.map(({ name, number, type }): Part => {
    const label = join(path, name);
    if (!type)
      return { path: label, type: `(tag ${number})`, offset: start, size: 0, role: "value" };
    const part = partOf(type, label, start);
    return { ...part, type: `${part.type} (tag ${number})` };
  });
  return [prefix(join(path, "(tag)"), offset, union.tagSize, isLittle(union)), ...arms];
}

/** The first element stands for them all, and is left out if its type says everything. */
function sequenceParts(shape: SequenceShape, path: string, offset: number): Part[] {
  const skip = countSize(shape);
  const first = partOf(shape.element, `${path}[0]`, offset + skip);
  const count = skip > 0 ? [prefix(join(path, "(count)"), offset, skip, isLittle(shape))] : [];
  return first.inner ? [...count, first] : count;
}

// A shape is a layout with its keys replaced by direct links, which is the form to compute with.
import { MAX_TAIL_ELEMENTS, POINTER_BYTES } from "../buffer/tail.js";
import { ASCII, LATIN1, SPACES, STRICT, UNPADDED } from "../buffer/text-rules.js";
import { isCounted, storageOf } from "./counts.js";
import type * as Plain from "./layout.js";
import type { Width } from "./layout.js";
import { isScalarKind, scalarFacts, spellWidth } from "./scalars.js";

export { spellWidth, type Width };

export const MAX_RECORD_BYTES = 16 * 1024 * 1024;
export const MAX_FIELDS = 4096;
export const MAX_DEPTH = 64;
export const MAX_VERSION = 0xffffffff;
/** Before its value, a call's frame has a number in 2 bytes, a state in 1 and an id in 4. */
export const CALL_HEAD_BYTES = 7;

export interface EnumLink extends Plain.Ordered {
  readonly kind: "enum";
  readonly definition: Plain.EnumDefinition;
}

export type Link =
  | EnumLink
  | { readonly kind: "record"; readonly definition: RecordShape }
  | { readonly kind: "union"; readonly definition: UnionShape };

export type Shape = Plain.Type<Link>;
export type SequenceShape = Plain.SequenceType<Link>;
export type TailListShape = Plain.TailListType<Link>;
/** Whatever has elements. */
export type ElementsShape = SequenceShape | TailListShape;
export type TextShape = Plain.StringType | Plain.TailStringType;
export type OptionalShape = Plain.OptionalType<Link>;
export type FieldShape = Plain.Field<Link>;
/** A type and its stated default, which together make a value. A member of `bits` has its place too. */
export type Defaulted = Pick<FieldShape, "type" | "bits" | "default">;
export type ArmShape = Plain.Arm<Link>;
export type RecordShape = Plain.RecordDefinition<Link>;
export type UnionShape = Plain.UnionDefinition<Link>;
export type RootShape = RecordShape | UnionShape;
export type NamedShape = RootShape | Plain.EnumDefinition;
/** The types that are stored as an integer of any width, and so can stand in `bits`. */
export type CodedShape = Plain.IntegerType | EnumLink | { readonly kind: "bit" | "bool" };

export function isScalar(shape: Shape): shape is Plain.ScalarType {
  return isScalarKind(shape.kind);
}

export function isCoded(shape: Shape): shape is CodedShape {
  const { kind } = shape;
  return kind === "integer" || kind === "enum" || kind === "bit" || kind === "bool";
}

export function widthOf(shape: CodedShape): Width {
  if (shape.kind === "integer") return shape;
  if (shape.kind === "enum") return shape.definition;
  return { bits: shape.kind === "bit" ? 1 : 8, signed: false };
}

export function isValidWidth({ bits, signed }: Width): boolean {
  return (bits >= (signed ? 2 : 1) && bits <= 32) || [40, 48, 64, 128].includes(bits);
}

/** The range as a JavaScript number, so at 64 bits it is `@number`'s. */
export function rangeOf({ bits, signed }: Width): readonly [min: number, max: number] {
  if (bits >= 64) return [signed ? Number.MIN_SAFE_INTEGER : 0, Number.MAX_SAFE_INTEGER];
  return signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

/** Whether the width is not whole bytes. */
export function isSubByte(shape: Shape): boolean {
  return isCoded(shape) && widthOf(shape).bits % 8 !== 0;
}

/** Whether the type is stored as numbers whose bytes have an order. */
export function hasByteOrder(shape: Shape): boolean {
  return isScalar(shape) ? scalarFacts(shape).hasByteOrder(shape) : shape.kind === "enum";
}

export function isLittle(ordered: Shape | Plain.Ordered): boolean {
  return !("bigEndian" in ordered && ordered.bigEndian);
}

/** Gives the bytes of the count before the elements, which only a list with a bound has. */
export function countSize(shape: ElementsShape): number {
  if (shape.kind !== "list") return 0;
  const { length } = shape;
  return length <= 0xff ? 1 : length <= 0xffff ? 2 : 4;
}

/** Gives the size in bytes, which is a fraction for a sub-byte type. */
export function sizeOf(shape: Shape): number {
  if (isScalar(shape)) return scalarFacts(shape).size(shape);
  switch (shape.kind) {
    case "enum":
      return shape.definition.bits / 8;
    case "array":
    case "list":
      return countSize(shape) + Math.ceil(shape.length * sizeOf(shape.element));
    case "tailList":
      return POINTER_BYTES;
    case "optional":
      return presenceSize(shape) + sizeOf(shape.value);
    case "record":
    case "union":
      return shape.definition.size;
  }
}

/** Gives the offset of an optional's value: past the presence byte, of which `@null` has none. */
export function presenceSize(optional: OptionalShape): number {
  return optional.null === undefined ? 1 : 0;
}

/** Whether an integer's value is a bigint. */
export function isBigInteger({ bits, number }: Plain.IntegerType): boolean {
  return bits >= 64 && !number;
}

/** Gives the one number that a type is stored as, with its byte order, if there is one. */
export function storedNumberOf(shape: Shape): Plain.IntegerType | Plain.FloatType | undefined {
  if (shape.kind === "integer" || shape.kind === "float") return shape;
  const width = isCoded(shape) ? widthOf(shape) : isCounted(shape) ? storageOf(shape) : undefined;
  if (width === undefined || width === "comp3") return undefined;
  const order = !isLittle(shape) && { bigEndian: true as const };
  return { kind: "integer", bits: width.bits, signed: width.signed, ...order };
}

/** Gives the offset at which every arm of a union starts. */
export function armOffset({
  tagSize,
  alignment = 1,
}: Pick<UnionShape, "tagSize" | "alignment">): number {
  return Math.max(tagSize, alignment);
}

/** Gives the size of a union with this tag, alignment and arms. */
export function unionSize(union: Pick<UnionShape, "tagSize" | "alignment" | "arms">): number {
  const { alignment = 1, arms } = union;
  const end = arms.reduce((most, arm) => Math.max(most, armEnd(union, arm)), armOffset(union));
  return Math.ceil(end / alignment) * alignment;
}

/** Gives the offset past an arm's fixed part. For a call, the larger of its two frames counts. */
export function armEnd(union: Pick<UnionShape, "tagSize" | "alignment">, arm: ArmShape): number {
  if (!arm.reply) return armOffset(union) + armSize(arm);
  return CALL_HEAD_BYTES + Math.max(armSize(arm), armSize(arm.reply));
}

/** Gives the most elements that an array or a list holds. */
export function capacityOf(shape: ElementsShape): number {
  return shape.kind === "tailList" ? MAX_TAIL_ELEMENTS : shape.length;
}

export function isText(shape: Shape): shape is TextShape {
  return shape.kind === "string" || shape.kind === "tailString";
}

/** Whether the type's own bytes are a pointer into the tail. */
export function isPointer({ kind }: Shape): boolean {
  return kind === "tailString" || kind === "tailBytes" || kind === "tailList";
}

const rootsWithTails = /* @__PURE__ */ new WeakMap<RootShape, boolean>();

/** Whether the type holds a pointer anywhere. */
export function hasTail(shape: Shape): boolean {
  if (isPointer(shape)) return true;
  if ("element" in shape) return hasTail(shape.element);
  if (shape.kind === "optional") return hasTail(shape.value);
  return (shape.kind === "record" || shape.kind === "union") && rootHasTail(shape.definition);
}

/** Whether a record or a union holds a pointer anywhere, or any frame of a protocol does. */
export function rootHasTail(root: RootShape): boolean {
  const has = rootsWithTails.get(root) ?? partsOf(root).some(hasTail);
  rootsWithTails.set(root, has);
  return has;
}

/** Gives the size of the value of an arm, or of a call's reply. */
export function armSize(arm: Pick<ArmShape, "type">): number {
  return arm.type ? sizeOf(arm.type) : 0;
}

/** The bytes at a field's offset that it has a part in. */
export function fieldSize(field: Pick<FieldShape, "type" | "bits">): number {
  return field.bits?.unitSize ?? sizeOf(field.type);
}

/** The runs of a record's bytes that belong to no field. */
export function gapsOf(record: RecordShape): { offset: number; size: number }[] {
  const gaps = [];
  let end = 0;
  for (const field of record.fields) {
    if (field.offset > end) gaps.push({ offset: end, size: field.offset - end });
    end = field.offset + fieldSize(field);
  }
  if (record.size > end) gaps.push({ offset: end, size: record.size - end });
  return gaps;
}

export function innermost(shape: Shape): Shape {
  if ("element" in shape) return innermost(shape.element);
  return shape.kind === "optional" ? innermost(shape.value) : shape;
}

export function linkTo(definition: RootShape): Link {
  return definition.kind === "record"
    ? { kind: "record", definition }
    : { kind: "union", definition };
}

/** The types of a record's fields, of a union's arms, or of a protocol's messages and replies. */
export function partsOf(definition: NamedShape): Shape[] {
  if (definition.kind === "enum") return [];
  if (definition.kind === "record") return definition.fields.map((field) => field.type);
  return definition.arms.flatMap(({ type, reply }) => [type ?? [], reply?.type ?? []].flat());
}

/** The named types that its own fields or arms hold, each once. */
export function usedBy(definition: NamedShape): NamedShape[] {
  const leaves = partsOf(definition).map(innermost);
  return [...new Set(leaves.flatMap((leaf) => ("definition" in leaf ? leaf.definition : [])))];
}

/** Gives `roots` and every named type that they hold at any depth, each once, nearest first. */
export function typesWithin(roots: readonly NamedShape[]): NamedShape[] {
  const types = new Set(roots);
  for (const type of types) for (const used of usedBy(type)) types.add(used);
  return [...types];
}

/** Gives the innermost type of each field and arm of `root`, and of every type within it. */
export function leavesWithin(root: NamedShape): Shape[] {
  return typesWithin([root]).flatMap(partsOf).map(innermost);
}

/** Gives the fields, members or arms of a named type. */
export function namedPartsOf(definition: NamedShape): readonly Plain.Renamed[] {
  if (definition.kind === "enum") return definition.members;
  return definition.kind === "record" ? definition.fields : definition.arms;
}

const depths = /* @__PURE__ */ new WeakMap<RootShape, number>();

/** Gives how deeply a type nests. Each record, union, array, list and optional is one level. */
export function depthOf(shape: Shape): number {
  if ("element" in shape) return 1 + depthOf(shape.element);
  if (shape.kind === "optional") return 1 + depthOf(shape.value);
  if (shape.kind !== "record" && shape.kind !== "union") return 0;
  let depth = depths.get(shape.definition);
  if (depth === undefined) {
    depth = 1 + partsOf(shape.definition).reduce((most, part) => Math.max(most, depthOf(part)), 0);
    depths.set(shape.definition, depth);
  }
  return depth;
}

/** Gives a string's attributes as the flags that the primitives for text take. */
export function textRules(type: TextShape): number {
  const { encoding, strict } = type;
  const padding =
    type.kind === "tailString"
      ? UNPADDED
      : type.pad === undefined
        ? 0
        : SPACES | (type.pad === "space" ? 0 : type.pad << 8);
  return (
    (encoding === "ascii" ? ASCII : encoding === "latin1" ? LATIN1 : 0) |
    padding |
    (strict ? STRICT : 0)
  );
}

/** The first few names of members or arms, for an error message. */
export function nameList(choices: readonly Plain.Renamed[]): string {
  const names = choices.slice(0, 8).map((choice) => choice.name);
  return names.join(", ") + (choices.length > names.length ? ", …" : "");
}

/** The type as a schema would spell it, without attributes. */
export function spell(shape: Shape): string {
  if (isScalar(shape)) return scalarFacts(shape).spelling(shape);
  switch (shape.kind) {
    case "array":
    case "list":
      return `[${spell(shape.element)}; ${shape.kind === "list" ? ".." : ""}${shape.length}]`;
    case "tailList":
      return `[${spell(shape.element)}; ..]`;
    case "optional":
      return `${spell(shape.value)}?`;
    case "enum":
    case "record":
    case "union":
      return shape.definition.name;
  }
}

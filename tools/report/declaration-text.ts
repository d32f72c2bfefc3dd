// This module prints one type of a layout back as its declaration.
import { describeKey } from "../../runtime/internal/files.js";
import {
  countSize,
  type EnumDefinition,
  type FieldShape,
  fieldSize,
  hasByteOrder,
  innermost,
  isLittle,
  isSubByte,
  isText,
  type Key,
  type Literal,
  type NamedShape,
  partsOf,
  rangeAttributes,
  type RecordShape,
  type Renamed,
  type ScalarKind,
  type Shape,
  sizeOf,
  spell,
  spellPadding,
  spellWidth,
  type UnionShape,
} from "../../runtime/internal/values.js";
import { naturalAlignment } from "../../compiler/internal/basics.js";
import { runsOf } from "./bit-units.js";

/** The file around a declaration settles its byte order, the names of other types, and its keys. */
export interface FileContext {
  readonly little: boolean;
  readonly nameOf: (definition: NamedShape) => string;
  readonly keysOf: (definition: NamedShape) => readonly Key[];
}

export function declarationText(definition: NamedShape, file: FileContext): string {
  if (definition.kind === "enum") return enumText(definition);
  return definition.kind === "record" ? recordText(definition, file) : unionText(definition, file);
}

/**
 * Lists the values of `little` that a type needs of its file. A union has no `@endian` of its own.
 */
export function requiredByteOrders(definition: NamedShape): boolean[] {
  return definition.kind === "union" ? fixedByteOrders(definition) : [];
}

function typeText(type: Shape, { nameOf }: FileContext): string {
  const leaf = innermost(type);
  return "definition" in leaf ? spell(type).replace(/\w+/, nameOf(leaf.definition)) : spell(type);
}

/** Lists a type, and each one that it wraps. */
function layersOf(shape: Shape): Shape[] {
  if ("element" in shape) return [shape, ...layersOf(shape.element)];
  return shape.kind === "optional" ? [shape, ...layersOf(shape.value)] : [shape];
}

/**
 * Lists `isLittle` of each tag, unit of bits and list's count, which no field's attribute can set.
 */
function fixedByteOrders(definition: RecordShape | UnionShape): boolean[] {
  const counts = partsOf(definition)
    .flatMap(layersOf)
    .filter((layer) => layer.kind === "list" && countSize(layer) > 1);
  const units =
    definition.kind === "record"
      ? definition.fields.flatMap(({ bits }) => (bits && bits.unitSize > 1 ? [bits] : []))
      : [definition].filter(({ tagSize }) => tagSize > 1);
  return [...units, ...counts].map(isLittle);
}

function isOrdered(leaf: Shape): boolean {
  return hasByteOrder(leaf) && !isSubByte(leaf) && sizeOf(leaf) > 1;
}

function block(head: string, lines: readonly string[]): string {
  return [`${head} {`, ...lines.map((line) => `  ${line.replaceAll("\n", "\n  ")}`), "}"].join(
    "\n",
  );
}

function was({ was: names }: Renamed): string {
  return names?.length ? ` @was(${names.join(", ")})` : "";
}

function endian(little: boolean, inherited: boolean): string {
  return little === inherited ? "" : ` @endian(${little ? "little" : "big"})`;
}

function aligned(definition: RecordShape | UnionShape): string {
  const { alignment } = definition;
  if (alignment === undefined) return "";
  return alignment < naturalAlignment(definition) ? ` @aligned(${alignment})` : " @aligned";
}

function enumText(definition: EnumDefinition): string {
  const { open, name, members } = definition;
  return block(
    `${open ? "open " : ""}enum ${name} : ${spellWidth(definition)}`,
    members.map((member) => `${member.name} = ${member.number}${was(member)},`),
  );
}

function unionText(union: UnionShape, file: FileContext): string {
  const arms = union.arms.map((arm) => {
    const [type, flags] = arm.type
      ? [`: ${typeText(arm.type, file)}`, attributes(arm.type, file.little)]
      : [];
    return `${arm.name}${type ?? ""} = ${arm.number}${flags ?? ""}${was(arm)};`;
  });
  return block(`union ${union.name} : u${union.tagSize * 8}${aligned(union)}${was(union)}`, arms);
}

function recordText(record: RecordShape, file: FileContext): string {
  const numbers = record.fields.flatMap(({ type, bits }) => (bits ? [] : [innermost(type)]));
  const orders = [...fixedByteOrders(record), ...numbers.filter(isOrdered).map(isLittle)];
  const little = orders[0] ?? file.little;
  const lines: string[] = [];
  let end = 0;
  for (const field of record.fields) {
    // A later member of a unit of bits has been printed with the first.
    if (field.offset < end) continue;
    lines.push(...padding(field.offset - end));
    lines.push(
      field.bits
        ? bitsText(record, field, file)
        : fieldText(field, attributes(field.type, little), file),
    );
    end = field.offset + fieldSize(field);
  }
  const keys = file.keysOf(record).map((key) => ` ${describeKey(key)}`);
  const flags = endian(little, file.little) + aligned(record) + was(record) + keys.join("");
  return block(`record ${record.name}${flags}`, [...lines, ...padding(record.size - end)]);
}

function padding(size: number): string[] {
  return size > 0 ? [`pad(${size});`] : [];
}

function bitsText(record: RecordShape, first: FieldShape, file: FileContext): string {
  const { msbFirst, runs } = runsOf(record.fields.filter(({ offset }) => offset === first.offset));
  const lines = runs.flatMap(({ field, width }) =>
    field ? fieldText(field, "", file) : padding(width),
  );
  return block(`bits u${fieldSize(first) * 8}${msbFirst ? " @msbFirst" : ""}`, lines);
}

function fieldText(field: FieldShape, flags: string, file: FileContext): string {
  const { name, type, default: literal } = field;
  const value = literal === undefined ? "" : ` = ${literalText(literal, innermost(type))}`;
  return `${name}: ${typeText(type, file)}${value}${flags}${was(field)};`;
}

/** A layout stores many defaults as strings, and a schema puts only these kinds in quotes. */
const QUOTES_DEFAULT: Readonly<Record<ScalarKind | "enum", boolean>> = {
  integer: false,
  float: false,
  enum: false,
  bool: false,
  bit: false,
  string: true,
  tailString: true,
  bytes: true,
  tailBytes: true,
  uuid: true,
  decimal: true,
  date: true,
  timestamp: true,
};

function literalText(literal: Literal, leaf: Shape): string {
  const isBare = typeof literal !== "string" || !QUOTES_DEFAULT[leaf.kind as ScalarKind | "enum"];
  if (isBare) return String(literal);
  // JSON leaves some characters as they are that a terminal would act on.
  return JSON.stringify(literal).replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function attributes(type: Shape, little: boolean): string {
  const leaf = innermost(type);
  return [
    isOrdered(leaf) && endian(isLittle(leaf), little),
    leaf.kind === "integer" && leaf.number && " @number",
    layersOf(type).some((layer) => "typed" in layer && layer.typed) && " @typed",
    ...rangeAttributes(type).map((attribute) => ` ${attribute}`),
    leaf.kind === "string" && leaf.pad && ` @pad(${spellPadding(leaf.pad)})`,
    isText(leaf) && leaf.strict && " @strict",
  ]
    .filter(Boolean)
    .join("");
}

// This module declares a header's constants, enums and structs.
import type { EnumDefinition, Member } from "../../../runtime/layout/layout.js";
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import {
  countSize,
  type NamedShape,
  type RootShape,
  type Shape,
  sizeOf,
  spell,
  type Width,
} from "../../../runtime/layout/shape.js";
import type { Notes } from "../../layout/notes.js";
import { blockComment, type Lines, spaced } from "../common/code.js";
import { docLines, placeNote, unsignedShape } from "../common/modules.js";
import { isNumber, type NumberShape } from "../common/numbers.js";
import { INT_MAX, memberNamer, prefixedName, typeName } from "./names.js";

/**
 * Writes a doc comment whose text can neither end the comment, nor open one, nor hold a trigraph.
 */
export function comment(lines: readonly string[]): Lines {
  return blockComment(lines.map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")));
}

/** Each float has a C type, and a cast that narrows a loaded `uint64_t` to its bits. */
export const FLOATS: Readonly<Record<FloatBits, { type: string; bitsCast: string }>> = {
  32: { type: "float", bitsCast: "(uint32_t)" },
  64: { type: "double", bitsCast: "" },
};

export function storageBits(bits: number): number {
  return [8, 16, 32].find((storage) => bits <= storage) ?? 64;
}

export function integerType({ bits, signed }: Width): string {
  return `${signed ? "" : "u"}int${storageBits(bits)}_t`;
}

/** Returns the C type of a struct member that is stored as one number. */
export function numberType(shape: NumberShape): string {
  switch (shape.kind) {
    case "integer":
      return integerType(shape);
    case "enum":
      return typeName(shape.definition);
    case "float":
      return FLOATS[shape.bits].type;
    case "bool":
    case "bit":
      return "bool";
    case "decimal":
    case "date":
    case "timestamp":
      return integerType({ bits: sizeOf(shape) * 8, signed: true });
  }
}

function declare(shape: Shape, name: string): Lines {
  if (isNumber(shape)) return [`${numberType(shape)} ${name};`];
  switch (shape.kind) {
    case "string":
      return [`char ${name}[${shape.size + 1}];`];
    case "bytes":
    case "uuid":
      return [`uint8_t ${name}[${sizeOf(shape)}];`];
    case "array":
      return declare(shape.element, `${name}[${shape.length}]`);
    case "list": {
      const count = declare(unsignedShape(countSize(shape)), "count");
      return ["struct {", count, declare(shape.element, `items[${shape.length}]`), `} ${name};`];
    }
    case "optional":
      return ["struct {", ["bool present;"], declare(shape.value, "value"), `} ${name};`];
    case "record":
    case "union":
      return [`${typeName(shape.definition)} ${name};`];
  }
}

/**
 * Declares a constant, or returns undefined past 64 bits. A macro would replace every field of that
 * name.
 */
export function constantDeclaration(name: string, value: bigint): string | undefined {
  if (BigInt.asIntN(32, value) === value) return `enum { ${name} = ${value} };`;
  if (value === -(2n ** 63n)) return `static const int64_t ${name} = INT64_MIN;`;
  if (BigInt.asIntN(64, value) === value) return `static const int64_t ${name} = ${value};`;
  if (BigInt.asUintN(64, value) === value) return `static const uint64_t ${name} = ${value}u;`;
  return undefined;
}

function enumerators(owner: NamedShape, members: readonly Member[], notes: Notes): Lines {
  const small: Lines[] = [];
  const large: Lines[] = [];
  for (const member of members) {
    const name = prefixedName(owner, member.name);
    const doc = comment(docLines(member, notes));
    if (member.number > INT_MAX) large.push([...doc, `#define ${name} UINT32_C(${member.number})`]);
    else small.push([...doc, `${name} = ${member.number},`]);
  }
  return [...(small.length > 0 ? ["enum {", ...small, "};"] : []), ...large.flat()];
}

export function enumDeclaration(shape: EnumDefinition, notes: Notes): Lines {
  const name = typeName(shape);
  const cases = shape.members.map((member) => `case ${prefixedName(shape, member.name)}:`);
  const check = [
    `static inline bool ${prefixedName(shape, "is_valid")}(${name} value) {`,
    ["switch (value) {", ...cases, ["return true;"], "default:", ["return false;"], "}"],
    "}",
  ];
  return spaced([
    [
      ...comment(docLines(shape, notes)),
      `typedef ${integerType(shape)} ${name};`,
      ...enumerators(shape, shape.members, notes),
    ],
    shape.open ? [] : check,
  ]);
}

function structMembers(root: RootShape, notes: Notes): Lines {
  const nameOf = memberNamer(root);
  if (root.kind === "record") {
    return root.fields.flatMap((field) => [
      ...comment([...docLines(field, notes), placeNote(field)]),
      ...declare(field.type, nameOf(field)),
    ]);
  }
  const arms = root.arms.flatMap((arm) =>
    arm.type ? [...comment([`\`${spell(arm.type)}\``]), ...declare(arm.type, nameOf(arm))] : [],
  );
  const kind = declare(unsignedShape(root.tagSize), "kind");
  return arms.length > 0 ? [...kind, "union {", arms, "} value;"] : kind;
}

export function structDeclaration(root: RootShape, notes: Notes): Lines {
  const name = typeName(root);
  return spaced([
    [
      ...comment(docLines(root, notes)),
      `typedef struct ${name} {`,
      structMembers(root, notes),
      `} ${name};`,
    ],
    root.kind === "record" ? [] : enumerators(root, root.arms, notes),
  ]);
}

// Declarations: constants, enums and structs.
import type { EnumDefinition, Member } from "../../../runtime/layout/layout.js";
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
import { INT_MAX, memberNamer, ownedName, typeName } from "./names.js";

/** The text can neither end the comment, nor open one, nor hold a trigraph. */
export function comment(lines: readonly string[]): Lines {
  return blockComment(lines.map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")));
}

export function storageBits(bits: number): number {
  return [8, 16, 32].find((storage) => bits <= storage) ?? 64;
}

export function integerType({ bits, signed }: Width): string {
  return `${signed ? "" : "u"}int${storageBits(bits)}_t`;
}

/** The C type of a number, an enum, a record or a union. */
export function simpleType(shape: Shape): string {
  if ("definition" in shape) return typeName(shape.definition);
  if (shape.kind === "integer") return integerType(shape);
  if (shape.kind === "float") return shape.bits === 32 ? "float" : "double";
  if (shape.kind === "bool" || shape.kind === "bit") return "bool";
  return integerType({ bits: sizeOf(shape) * 8, signed: true });
}

function declare(shape: Shape, name: string): Lines {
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
    default:
      return [`${simpleType(shape)} ${name};`];
  }
}

/** Not a macro, which would replace every field of that name. Undefined past 64 bits. */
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
    const name = ownedName(owner, member.name);
    const doc = comment(docLines(member, notes));
    if (member.number > INT_MAX) large.push([...doc, `#define ${name} UINT32_C(${member.number})`]);
    else small.push([...doc, `${name} = ${member.number},`]);
  }
  return [...(small.length > 0 ? ["enum {", ...small, "};"] : []), ...large.flat()];
}

export function enumDeclaration(shape: EnumDefinition, notes: Notes): Lines {
  const name = typeName(shape);
  const cases = shape.members.map((member) => `case ${ownedName(shape, member.name)}:`);
  const check = [
    `static inline bool ${ownedName(shape, "is_valid")}(${name} value) {`,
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

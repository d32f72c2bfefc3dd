// This module declares a header's constants, enums and structs.
import {
  bigRangeOf,
  type CountedType,
  countRangeOf,
  usualStorageOf,
} from "../../../runtime/layout/counts.js";
import type { EnumDefinition, Member, Renamed } from "../../../runtime/layout/layout.js";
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
import { INT_MAX, listName, type ListPlace, memberNamer, prefixedName, typeName } from "./names.js";
import { contentHelperOf } from "./text.js";

/**
 * Writes a doc comment whose text can neither end the comment, nor open one, nor hold a trigraph.
 */
export function comment(lines: readonly string[]): Lines {
  return blockComment(lines.map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")));
}

interface CFloat {
  /** The type of a struct member. */
  readonly type: string;
  /** This cast narrows a loaded `uint64_t` to the float's bits. */
  readonly bitsCast: string;
  /** The bits of infinity, above which every magnitude is a NaN. */
  readonly infinity: string;
}

export const FLOATS: Readonly<Record<FloatBits, CFloat>> = {
  16: { type: "float", bitsCast: "(uint32_t)", infinity: "0x7c00" },
  32: { type: "float", bitsCast: "(uint32_t)", infinity: "0x7f800000" },
  64: { type: "double", bitsCast: "", infinity: "0x7ff0000000000000" },
};

export function storageBits(bits: number): number {
  return [8, 16, 32, 64].find((storage) => bits <= storage) ?? 128;
}

export function integerType({ bits, signed }: Width): string {
  if (bits > 64) return `fixrec_${signed ? "i" : "u"}128`;
  return `${signed ? "" : "u"}int${storageBits(bits)}_t`;
}

/**
 * Returns the integer that holds a count in a struct. It is the usual one where it can be, so that
 * encoding sees a value that `@stored` has no room for. It has 128 bits only where 64 are too few.
 */
export function countWidth(shape: CountedType): Width {
  const [min, max] = countRangeOf(shape);
  const usual = { bits: Math.min(usualStorageOf(shape).bits, 64), signed: true };
  const holdsAll = (width: Width): boolean => {
    const [least, most] = bigRangeOf(width);
    return least <= min && max <= most;
  };
  return [usual, { bits: 64, signed: false }].find(holdsAll) ?? { bits: 128, signed: true };
}

/** Spells the members of a `fixrec_i128`, or of a `fixrec_u128` that is too large for one. */
export function halvesOf(value: bigint): [low: string, high: string] {
  const high = value >> 64n;
  const highText = high === -(2n ** 63n) ? "INT64_MIN" : high < 2n ** 63n ? `${high}` : `${high}u`;
  return [`${BigInt.asUintN(64, value)}u`, highText];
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
      return integerType(countWidth(shape));
  }
}

export function declare(shape: Shape, name: string, place: ListPlace): Lines {
  if (isNumber(shape)) return [`${numberType(shape)} ${name};`];
  switch (shape.kind) {
    case "string":
      if (shape.encoding === "utf16") return [`fixrec_char16 ${name}[${shape.size / 2 + 1}];`];
      return [`char ${name}[${shape.size + 1}];`];
    case "bytes":
    case "uuid":
      return [`uint8_t ${name}[${sizeOf(shape)}];`];
    case "tailString":
    case "tailBytes":
      return [`fixrec_${contentHelperOf(shape).name} ${name};`];
    case "tailList":
      return [`${listName(place, "list")} ${name};`];
    case "array":
      return declare(shape.element, `${name}[${shape.length}]`, place);
    case "list": {
      const count = declare(unsignedShape(countSize(shape)), "count", place);
      return [
        "struct {",
        count,
        declare(shape.element, `items[${shape.length}]`, place),
        `} ${name};`,
      ];
    }
    case "optional":
      return ["struct {", ["bool present;"], declare(shape.value, "value", place), `} ${name};`];
    case "record":
    case "union":
      return [`${typeName(shape.definition)} ${name};`];
  }
}

/**
 * Declares a constant, or returns undefined past 128 bits. A macro would replace every field of that
 * name.
 */
export function constantDeclaration(name: string, value: bigint): string | undefined {
  if (BigInt.asIntN(32, value) === value) return `enum { ${name} = ${value} };`;
  if (value === -(2n ** 63n)) return `static const int64_t ${name} = INT64_MIN;`;
  if (BigInt.asIntN(64, value) === value) return `static const int64_t ${name} = ${value};`;
  if (BigInt.asUintN(64, value) === value) return `static const uint64_t ${name} = ${value}u;`;
  const signed = value < 0n;
  if ((signed ? BigInt.asIntN(128, value) : BigInt.asUintN(128, value)) !== value) return undefined;
  const type = integerType({ bits: 128, signed });
  return `static const ${type} ${name} = {${halvesOf(value).join(", ")}};`;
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
  const declarePart = (type: Shape, part: Renamed): Lines =>
    declare(type, nameOf(part), { path: `${root.name}.${part.name}`, listDepth: 0 });
  if (root.kind === "record") {
    return root.fields.flatMap((field) => [
      ...comment([...docLines(field, notes), placeNote(field)]),
      ...declarePart(field.type, field),
    ]);
  }
  const arms = root.arms.flatMap((arm) =>
    arm.type ? [...comment([`\`${spell(arm.type)}\``]), ...declarePart(arm.type, arm)] : [],
  );
  const kind = [`${numberType(unsignedShape(root.tagSize))} kind;`];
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

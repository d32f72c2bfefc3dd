// This module writes the classes of enums and unions.
import type { EnumDefinition } from "../../../runtime/layout/layout.js";
import {
  type ArmShape,
  armOffset,
  armSize,
  isLittle,
  nameList,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { unsignedShape } from "../common/modules.js";
import { ClassBody } from "./class-body.js";
import { dataclass } from "./dataclass.js";
import { INHERITED_BY_ENUMS, MEMBER_NAMES } from "./names.js";
import { numberCode } from "./numbers.js";
import type { Scope } from "./scope.js";
import { comments, docstring, wrap } from "./syntax.js";
import { classesOf, fromBytes, toBytes } from "./values.js";

export function enumClass(definition: EnumDefinition, scope: Scope): Lines {
  const names = scope.partNames(definition.members, MEMBER_NAMES);
  const members = definition.members.flatMap((member) => {
    const name = names.get(member)!;
    const note = INHERITED_BY_ENUMS.has(name) ? scope.typeIgnore() : "";
    return [...comments(scope.docOf(member)), `${name} = ${member.number}${note}`];
  });
  return [
    `class ${scope.typeName(definition)}(${scope.standard("enum", "IntEnum")}):`,
    spaced([docstring(scope.docOf(definition)), members]),
  ];
}

export function unionClass(union: UnionShape, scope: Scope): Lines {
  const { arms } = union;
  const name = scope.typeName(union);
  const struct = scope.structName(union);
  const path = `"${name}.value"`;

  function writing(arm: ArmShape): Lines {
    const data = arm.type ? toBytes(arm.type, "self.value", path, scope) : 'b""';
    const packing = `return ${struct}.pack(${arm.number}, ${data})`;
    return [`if self.kind == "${arm.name}":`, wrap(packing, 4)];
  }
  function reading(arm: ArmShape, data: string): string {
    return `cls("${arm.name}"${arm.type ? `, ${fromBytes(arm.type, data, path, scope)}` : ""})`;
  }

  const body = new ClassBody(union, ["kind", "value"], scope);
  const parts = {
    struct,
    body,
    format: unionFormat(union),
    fields: unionFields(union, body, scope),
    serialize: [
      "try:",
      arms.flatMap(writing),
      "except (TypeError, ValueError):  # Comparing pandas.NA or an array raises.",
      ["if isinstance(self.kind, str):", ["raise"]],
      refusal(union, name, "self.kind", "one", scope),
    ],
    deserialize: unionReading(union, name, reading, scope),
  };
  return dataclass(union, parts, scope);
}

/** Gives the format of a union's struct, whose items are the tag and the room for any arm. */
export function unionFormat(union: UnionShape): string {
  const gap = armOffset(union) - union.tagSize;
  const tag = `${isLittle(union) ? "<" : ">"}${numberCode(unsignedShape(union.tagSize))}`;
  return `${tag} ${gap > 0 ? `${gap}x ` : ""}${union.size - armOffset(union)}s`;
}

/** Gives the lines that return what `read` makes of the bytes of the arm that `raw` holds. */
export function unionReading(
  union: UnionShape,
  name: string,
  read: (arm: ArmShape, data: string) => string,
  scope: Scope,
): Lines {
  const room = union.size - armOffset(union);
  const arms = union.arms.flatMap((arm) => {
    const data = armSize(arm) === room ? "data" : `data[:${armSize(arm)}]`;
    return [`if tag == ${arm.number}:`, wrap(`return ${read(arm, data)}`, 3)];
  });
  return ["tag, data = raw", ...arms, refusal(union, name, "tag", "the number of one", scope)];
}

function refusal(
  { arms }: UnionShape,
  name: string,
  found: string,
  what: string,
  scope: Scope,
): string {
  return `raise ${scope.call("_bad", found, `"${what} of ${nameList(arms)}"`, `"${name}.kind"`)}`;
}

function unionFields({ arms }: UnionShape, body: ClassBody, scope: Scope): Lines {
  const kinds = arms.map(({ name }) => `"${name}"`).join(", ");
  const classes = new Set(arms.flatMap(({ type }) => (type ? classesOf(type, scope) : "None")));
  return [
    ...comments(arms.flatMap((arm) => scope.docOf(arm).map((line) => `${arm.name}: ${line}`))),
    ...wrap(`kind: ${scope.standard("typing", "Literal")}[${kinds}]`, 1),
    `value: ${body.outside([...classes].join(" | "))}${classes.has("None") ? " = None" : ""}`,
  ];
}

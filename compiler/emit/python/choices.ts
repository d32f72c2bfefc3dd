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
  const { arms, size, tagSize } = union;
  const gap = armOffset(union) - tagSize;
  const room = size - armOffset(union);
  const name = scope.typeName(union);
  const struct = scope.structName(union);
  const path = `"${name}.value"`;
  const refusal = (found: string, what: string): string =>
    `raise ${scope.call("_bad", found, `"${what} of ${nameList(arms)}"`, `"${name}.kind"`)}`;

  function writing(arm: ArmShape): Lines {
    const data = arm.type ? toBytes(arm.type, "self.value", path, scope) : 'b""';
    const packing = `return ${struct}.pack(${arm.number}, ${data})`;
    return [`if self.kind == "${arm.name}":`, wrap(packing, 4)];
  }
  function reading(arm: ArmShape): Lines {
    const data = armSize(arm) === room ? "data" : `data[:${armSize(arm)}]`;
    const value = arm.type ? `, ${fromBytes(arm.type, data, path, scope)}` : "";
    return [`if tag == ${arm.number}:`, wrap(`return cls("${arm.name}"${value})`, 3)];
  }

  const body = new ClassBody(union, ["kind", "value"], scope);
  const parts = {
    struct,
    body,
    format: `${isLittle(union) ? "<" : ">"}${numberCode(unsignedShape(tagSize))} ${gap > 0 ? `${gap}x ` : ""}${room}s`,
    fields: unionFields(union, body, scope),
    serialize: [
      "try:",
      arms.flatMap(writing),
      "except (TypeError, ValueError):  # Comparing pandas.NA or an array raises.",
      ["if isinstance(self.kind, str):", ["raise"]],
      refusal("self.kind", "one"),
    ],
    deserialize: ["tag, data = raw", ...arms.flatMap(reading), refusal("tag", "the number of one")],
  };
  return dataclass(union, parts, scope);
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

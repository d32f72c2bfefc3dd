import type { StatementStructures } from "ts-morph";
import type { EnumDefinition } from "../../../runtime/layout/layout.js";
import { nameList, rangeOf } from "../../../runtime/layout/shape.js";
import { constantOf, type Context, functionOf, type Parameter, quote } from "./context.js";
import { internal } from "./entry-points.js";
import { StructureKind } from "./ts-morph.js";

/** A switch on strings tries each case in turn, so past this a Map is faster. */
const MOST_SWITCHED_NAMES = 16;
const PATH: Parameter = ["path", "string"];

export function enumStatements(
  definition: EnumDefinition,
  context: Context,
): StatementStructures[] {
  const { name, members, open } = definition;
  const choices = members.map((member) => `${context.inlineDoc(member)}| ${quote(member.name)}`);
  const names = quote(nameList(members));
  const cases = members.map((member) => `case ${member.number}: return ${quote(member.name)};`);
  const otherwise = open ? "code" : `$.badNumber(code, ${names}, path)`;
  return [
    {
      kind: StructureKind.TypeAlias,
      name,
      isExported: true,
      ...context.docs(definition),
      type: choices.join(" ") + (open ? " | number" : ""),
    },
    ...encoder(definition, names),
    internal(
      functionOf(`decode$${name}`, [["code", "number"], ...(open ? [] : [PATH])], name, [
        `switch (code) { ${cases.join(" ")} default: return ${otherwise}; }`,
      ]),
    ),
  ];
}

function encoder(definition: EnumDefinition, names: string): StatementStructures[] {
  const { name, members, open } = definition;
  const otherwise = open
    ? `$.unnamed(value, ${rangeOf(definition).join(", ")}, ${names}, path)`
    : `$.badName(value, ${names}, path)`;
  const encode = (body: string): StatementStructures =>
    internal(functionOf(`encode$${name}`, [["value", name], PATH], "number", [body]));
  if (members.length <= MOST_SWITCHED_NAMES) {
    const cases = members.map((member) => `case ${quote(member.name)}: return ${member.number};`);
    return [encode(`switch (value) { ${cases.join(" ")} default: return ${otherwise}; }`)];
  }
  const table = members.map((member) => `${member.name}: ${member.number}`).join(", ");
  return [
    constantOf(`numbers$${name}`, `/* @__PURE__ */ $.numbersByName({ ${table} })`),
    encode(`return numbers$${name}.get(value) ?? ${otherwise};`),
  ];
}

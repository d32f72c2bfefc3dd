import type { StatementStructures } from "ts-morph";
import type { EnumDefinition } from "../../../runtime/layout/layout.js";
import { nameList, rangeOf } from "../../../runtime/layout/shape.js";
import { constantOf, type Context, functionOf, type Parameter, quote } from "./context.js";
import { internal } from "./entry-points.js";
import { StructureKind } from "./ts-morph.js";

/** A switch on strings tries each case in turn, so past this a Map is faster. */
const MOST_SWITCHED_NAMES = 16;
/** TypeScript is slow on a longer tuple type, and refuses one of 10,000. */
const LONGEST_TUPLE = 1000;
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
    memberTable(definition),
    ...encoder(definition, names),
    internal(
      functionOf(`decode$${name}`, [["code", "number"], ...(open ? [] : [PATH])], name, [
        `switch (code) { ${cases.join(" ")} default: return ${otherwise}; }`,
      ]),
    ),
  ];
}

/** Gives the constant that has the enum's name. It is plain data, so a bundler drops it if unused. */
function memberTable({ name, members }: EnumDefinition): StatementStructures {
  const names = `[${members.map((member) => quote(member.name)).join(", ")}]`;
  const numbers = members.map((member) => `${member.name}: ${member.number}`);
  const namesType = members.length <= LONGEST_TUPLE ? names : `(${name} & string)[]`;
  const type = `{ readonly names: readonly ${namesType}; readonly numbers: { ${numbers.map((entry) => `readonly ${entry}`).join("; ")} } }`;
  return {
    ...constantOf(name, `{ names: ${names}, numbers: { ${numbers.join(", ")} } }`, { type }),
    isExported: true,
    docs: [`The names of the members of \`${name}\` in their order, and the number of each.`],
  };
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

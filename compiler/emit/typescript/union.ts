import type { StatementStructures } from "ts-morph";
import {
  type ArmShape,
  armOffset,
  armSize,
  isLittle,
  nameList,
  rootHasTail,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import {
  advance,
  type Context,
  functionOf,
  quote,
  type Site,
  START,
  tailParameter,
  VIEW_AND_AT,
} from "./context.js";
import { checkType } from "./checks.js";
import { deserializer, internal, serializer, sizeNote } from "./entry-points.js";
import { getInteger, setInteger, unsigned } from "./integers.js";
import { read } from "./read.js";
import { StructureKind } from "./ts-morph.js";
import { typeOf } from "./types.js";
import { write, zero } from "./write.js";

/** A protocol is a union whose frames are not padded, and which only a Peer reads and writes. */
export function unionStatements(union: UnionShape, context: Context): StatementStructures[] {
  const { name, arms } = union;
  const tail = tailParameter(rootHasTail(union));
  const isUnion = union.kind === "union";
  return [
    {
      kind: StructureKind.TypeAlias,
      name,
      isExported: true,
      ...context.docs(union, isUnion ? sizeNote(union) : undefined),
      type: arms.map((arm) => armType(arm, context)).join(" | "),
    },
    ...(isUnion ? [serializer(union), deserializer(union)] : []),
    internal(
      functionOf(
        `write$${name}`,
        [...VIEW_AND_AT, ["value", name], ...tail],
        "void",
        writeArms(union, context),
      ),
    ),
    internal(functionOf(`read$${name}`, [...VIEW_AND_AT, ...tail], name, readArms(union, context))),
  ];
}

function armType(arm: ArmShape, context: Context): string {
  const value = arm.type ? `; value: ${typeOf(arm.type, context)}` : "";
  return `{${context.inlineDoc(arm)}kind: ${quote(arm.name)}${value} }`;
}

function armSite({ name }: UnionShape, arm: ArmShape): Site {
  return { path: `${name}.value`, name: `${name}$${arm.name}` };
}

function writeArms(union: UnionShape, context: Context): string[] {
  const { name, tagSize, arms } = union;
  const payload = advance(START, armOffset(union));
  const cases = arms.map((arm) => {
    const used = armSize(arm);
    const statements = [
      setInteger(unsigned(tagSize), isLittle(union), START, `${arm.number}`),
      zero(advance(START, tagSize), payload.offset - tagSize),
      arm.type ? write(arm.type, payload, "value.value", armSite(union, arm), context) : "",
      union.kind === "union"
        ? zero(advance(payload, used), union.size - payload.offset - used)
        : "",
    ];
    return `case ${quote(arm.name)}: ${statements.join(" ")} break;`;
  });
  const otherwise = `default: $.badKind(value, ${quote(nameList(arms))}, ${quote(name)});`;
  return [
    checkType("value", "object", name),
    `switch (value.kind) { ${cases.join(" ")} ${otherwise} }`,
  ];
}

function readArms(union: UnionShape, context: Context): string[] {
  const { name, tagSize, arms } = union;
  const cases = arms.map((arm) => {
    const value = arm.type
      ? `, value: ${read(arm.type, advance(START, armOffset(union)), armSite(union, arm), context)}`
      : "";
    return `case ${arm.number}: return { kind: ${quote(arm.name)}${value} };`;
  });
  const otherwise = `default: return $.badNumber(tag, ${quote(nameList(arms))}, ${quote(name)});`;
  return [
    `const tag = ${getInteger(unsigned(tagSize), isLittle(union), START)};`,
    `switch (tag) { ${cases.join(" ")} ${otherwise} }`,
  ];
}

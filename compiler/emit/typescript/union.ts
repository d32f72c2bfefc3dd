import type {
  FunctionDeclarationStructure,
  StatementStructures,
  TypeAliasDeclarationStructure,
} from "ts-morph";
import { hasCalls, messagesOf, repliesOf, requestsOf } from "../../../runtime/layout/calls.js";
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
  unused,
  VIEW_AND_AT,
} from "./context.js";
import { checkType } from "./checks.js";
import { deserializer, internal, serializer, sizeNote } from "./entry-points.js";
import { getInteger, setInteger, unsigned } from "./integers.js";
import { read } from "./read.js";
import { StructureKind } from "./ts-morph.js";
import { typeOf } from "./types.js";
import { write, zero } from "./write.js";

/** Tells the two sides of a protocol's calls from its messages, and from a union, which have none. */
export type Side = "" | "Request" | "Reply";

/** Gives the name of the type that holds one side of each of a protocol's calls. */
export function sideName(protocol: string, side: Side): string {
  return side ? `${side}$${protocol}` : protocol;
}

export function unionStatements(union: UnionShape, context: Context): StatementStructures[] {
  if (union.kind === "protocol") return protocolStatements(union, context);
  return [
    { ...typeAlias(union, union, "", context), ...context.docs(union, sizeNote(union)) },
    serializer(union),
    deserializer(union),
    ...writerAndReader(union, "", context).map(internal),
  ];
}

/** A protocol is up to three unions, which are not padded, and which only a Peer reads and writes. */
function protocolStatements(protocol: UnionShape, context: Context): StatementStructures[] {
  const sideStatements = (union: UnionShape, side: Side): StatementStructures[] => [
    typeAlias(protocol, union, side, context),
    ...writerAndReader(union, side, context),
  ];
  const messages = messagesOf(protocol);
  return [
    { ...typeAlias(protocol, messages, "", context), ...context.docs(protocol) },
    ...writerAndReader(messages, "", context).map(internal),
    ...(hasCalls(protocol)
      ? [
          ...sideStatements(requestsOf(protocol), "Request"),
          ...sideStatements(repliesOf(protocol), "Reply"),
        ]
      : []),
  ];
}

/** `union` is `declared` or one side of it. The doc comments belong to the arms of `declared`. */
function typeAlias(
  declared: UnionShape,
  union: UnionShape,
  side: Side,
  context: Context,
): TypeAliasDeclarationStructure {
  const owners = new Map(declared.arms.map((arm) => [arm.number, arm]));
  const members = union.arms.map(({ name, number, type }) => {
    const value = type ? `; value: ${typeOf(type, context)}` : "";
    return `{${context.inlineDoc(owners.get(number)!)}kind: ${quote(name)}${value} }`;
  });
  return {
    kind: StructureKind.TypeAlias,
    name: sideName(union.name, side),
    isExported: true,
    type: members.join(" | ") || "never",
  };
}

function writerAndReader(
  union: UnionShape,
  side: Side,
  context: Context,
): FunctionDeclarationStructure[] {
  const { name } = union;
  const type = sideName(name, side);
  const tail = tailParameter(rootHasTail(union));
  // Without arms nothing is written.
  const target = union.arms.length > 0 ? VIEW_AND_AT : VIEW_AND_AT.map(unused);
  return [
    functionOf(
      `write${side}$${name}`,
      [...target, ["value", type], ...tail],
      "void",
      writeArms(union, side, context),
    ),
    functionOf(
      `read${side}$${name}`,
      [...VIEW_AND_AT, ...tail],
      type,
      readArms(union, side, context),
    ),
  ];
}

/** Lists the arms for an error. A protocol of calls alone has none as its messages. */
function choicesOf({ arms }: UnionShape): string {
  return quote(nameList(arms) || "(no messages)");
}

function armSite({ name }: UnionShape, arm: ArmShape, side: Side): Site {
  return { path: `${name}.value`, name: `${name}$${arm.name}${side && `$${side}`}` };
}

function writeArms(union: UnionShape, side: Side, context: Context): string[] {
  const { name, tagSize, arms } = union;
  if (arms.length === 0) return [`$.badKind(value, ${choicesOf(union)}, ${quote(name)});`];
  const payload = advance(START, armOffset(union));
  const cases = arms.map((arm) => {
    const used = armSize(arm);
    const statements = [
      setInteger(unsigned(tagSize), isLittle(union), START, `${arm.number}`),
      // What lies between a call's number and its value is the runtime's to write.
      side ? "" : zero(advance(START, tagSize), payload.offset - tagSize),
      arm.type ? write(arm.type, payload, "value.value", armSite(union, arm, side), context) : "",
      union.kind === "union"
        ? zero(advance(payload, used), union.size - payload.offset - used)
        : "",
    ];
    return `case ${quote(arm.name)}: ${statements.join(" ")} break;`;
  });
  const otherwise = `default: $.badKind(value, ${choicesOf(union)}, ${quote(name)});`;
  return [
    checkType("value", "object", name),
    `switch (value.kind) { ${cases.join(" ")} ${otherwise} }`,
  ];
}

function readArms(union: UnionShape, side: Side, context: Context): string[] {
  const cases = union.arms.map((arm) => {
    const value = arm.type
      ? `, value: ${read(arm.type, advance(START, armOffset(union)), armSite(union, arm, side), context)}`
      : "";
    return `case ${arm.number}: return { kind: ${quote(arm.name)}${value} };`;
  });
  return switchOnTag(union, cases);
}

/** Gives the statements that read a union's tag and run its case, or refuse it. */
export function switchOnTag(union: UnionShape, cases: readonly string[]): string[] {
  const { name, tagSize } = union;
  const otherwise = `default: return $.badNumber(tag, ${choicesOf(union)}, ${quote(name)});`;
  return [
    `const tag = ${getInteger(unsigned(tagSize), isLittle(union), START)};`,
    `switch (tag) { ${cases.join(" ")} ${otherwise} }`,
  ];
}

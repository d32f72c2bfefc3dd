// Enums, unions and protocols: all three number a list of names.
import { rangeOf, type Width } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import { shapeOf } from "./shapes.js";
import type { Attribute, ChoiceNode, ChoicesNode, Name } from "../syntax/tree.js";
import { describedBy, readAttributes, statedAlignment, TYPE_ATTRIBUTES } from "./attributes.js";
import { checkReply, replyAliasHint, reportNoValue } from "./calls.js";
import { evaluate } from "./constants.js";
import type { ChoiceModel, ChoicesModel, Scope } from "./model.js";
import { checkMemberNames } from "./names.js";
import { checkType, checkWholeBytes, type TypeLimit } from "./types.js";
import { applyAttributes } from "./type-attributes.js";

const PART_NAMES = { enum: "member", union: "arm", protocol: "message" };
const ENUM_BASE: TypeLimit = {
  suits: /^[ui](8|16|24|32)$/,
  kinds: ["alias"],
  hint: "Write an integer type of up to 32 bits, such as `u32`.",
};
const UNION_TAG: TypeLimit = {
  suits: /^u(8|16|32)$/,
  kinds: ["alias"],
  hint: "Write `u8`, `u16` or `u32`.",
};

export function checkChoices(node: ChoicesNode, scope: Scope): ChoicesModel | undefined {
  const { kind, name, members } = node;
  const attributes = readAttributes(node, kind === "union" ? ["was", "aligned"] : [], scope);
  checkMemberNames(PART_NAMES[kind], members, scope.reporter);
  const width = checkBase(node, scope);
  const numbers = numberMembers(members, width, scope);
  const choices = members.map((member, i) => checkChoice(member, numbers[i], scope));
  if (!width || node.broken || !choices.every((choice) => choice !== undefined)) return undefined;
  if (choices.length === 0) {
    return scope.reporter.report(name.span, problems.empty(kind, name.text, PART_NAMES[kind]));
  }
  return {
    kind,
    ...describedBy(node, attributes),
    ...width,
    open: node.open,
    maxAlignment: statedAlignment(attributes, scope),
    endian: scope.endian,
    choices,
  };
}

function checkBase({ kind, base }: ChoicesNode, scope: Scope): Width | undefined {
  if (!base) return { bits: 16, signed: false };
  const type = checkType(base, scope, 0, kind === "enum" ? ENUM_BASE : UNION_TAG);
  if (!type) return undefined;
  const shape = shapeOf(type);
  if (shape.kind === "integer") {
    const { bits, signed } = shape;
    if (kind === "enum" ? bits <= 32 : !signed && [8, 16, 32].includes(bits))
      return { bits, signed };
  }
  const problem =
    kind === "enum"
      ? problems.notAllowed("an enum's type", "an integer of up to 32 bits", base.span)
      : problems.notAllowed("a union's tag", "`u8`, `u16` or `u32`", base.span);
  return scope.reporter.report(base.span, problem);
}

/** After a mistake the count is lost until the next stated number, so that it is reported once. */
function numberMembers(
  members: readonly ChoiceNode[],
  width: Width | undefined,
  scope: Scope,
): (number | undefined)[] {
  const [min, max] = width ? rangeOf(width) : [-Infinity, Infinity];
  const owners = new Map<bigint, Name>();
  let next: bigint | undefined = 0n;
  return members.map(({ name, number: stated }) => {
    const what = `the number of \`${name.text}\``;
    const number = stated ? evaluate(stated, what, scope) : next;
    const { span } = stated ?? name;
    next = undefined;
    if (number === undefined) return undefined;
    const owner = owners.get(number);
    if (owner)
      return scope.reporter.report(span, problems.duplicateNumber(number, owner.text, owner.span));
    if (number < min || number > max) {
      return scope.reporter.report(span, problems.outOfRange(what, min, max, number));
    }
    owners.set(number, name);
    next = number + 1n;
    return Number(number);
  });
}

function checkChoice(
  node: ChoiceNode,
  number: number | undefined,
  scope: Scope,
): ChoiceModel | undefined {
  const reply = node.reply && checkReply(node.reply, scope);
  const cureOf = (attribute: Attribute): string | undefined =>
    reply?.type && replyAliasHint(node, reply.type, attribute, scope);
  const allowed = node.type ? ([...TYPE_ATTRIBUTES, "was"] as const) : (["was"] as const);
  const attributes = readAttributes(node, allowed, scope, cureOf);
  const isKnown = node.type && !(node.reply && reportNoValue(node.type, "request", scope));
  const bare = isKnown && checkType(node.type, scope, 1);
  const type = bare
    ? checkWholeBytes(applyAttributes(bare, attributes, scope, cureOf), node.type.span, scope)
    : undefined;
  if (number === undefined || (node.type && !type) || (node.reply && !reply)) return undefined;
  return { ...describedBy(node, attributes), number, type, reply };
}

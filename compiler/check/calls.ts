// What a protocol's call has beyond a message: its reply, and the hints for mistakes with one.
import { problems } from "../diagnostics/catalogue.js";
import { Reporter } from "../diagnostics/reporter.js";
import { textOf } from "../diagnostics/source.js";
import { meansNoValue } from "../diagnostics/suggest.js";
import type { Attribute, ChoiceNode, ReplyNode, TypeNode } from "../syntax/tree.js";
import { readAttributes, TYPE_ATTRIBUTES } from "./attributes.js";
import type { ChoiceModel, Scope, TypeModel } from "./model.js";
import { applyAttributes } from "./type-attributes.js";
import { checkType, checkWholeBytes } from "./types.js";

const NO_VALUE_HINTS = {
  request: "A call without a value has no `:` and no type before its `->`.",
  reply: "Write `()` for a reply without a value.",
};

/** Gives undefined after a mistake, which is reported. */
export function checkReply({ type: node }: ReplyNode, scope: Scope): ChoiceModel["reply"] {
  if (!node) return { type: undefined };
  if (reportNoValue(node, "reply", scope)) return undefined;
  const bare = checkType(node, scope, 1);
  const type = bare && checkWholeBytes(bare, node.span, scope);
  return type && { type };
}

/** Reports `void` and its like, unless the schema declares that name. Gives whether it did. */
export function reportNoValue(node: TypeNode, side: "request" | "reply", scope: Scope): boolean {
  if (node.kind !== "name") return false;
  const { text, span } = node.name;
  if (!meansNoValue(text) || scope.names.has(text)) return false;
  scope.reporter.report(span, problems.unknownName("type", text, NO_VALUE_HINTS[side]));
  return true;
}

/** Says how to give the reply an attribute that does not suit the request, if it suits the reply. */
export function replyAliasHint(
  call: ChoiceNode,
  reply: TypeModel,
  attribute: Attribute,
  scope: Scope,
): string | undefined {
  const trial = { ...scope, reporter: new Reporter() };
  const attributes = readAttributes({ attributes: [attribute] }, TYPE_ATTRIBUTES, trial);
  applyAttributes(reply, attributes, trial);
  if (trial.reporter.hasFailed()) return undefined;
  let alias = `${call.name.text.replace(/^./, (first) => first.toUpperCase())}Reply`;
  while (scope.names.has(alias)) alias += "_";
  const { name, args } = attribute;
  const list = args.length > 0 ? `(${args.map(({ span }) => textOf(span)).join(", ")})` : "";
  const declaration = `type ${alias} = ${textOf(call.reply!.type!.span)} @${name.text}${list};`;
  return `A call's attributes apply to its request. For the reply, declare \`${declaration}\` and write \`-> ${alias}\`.`;
}

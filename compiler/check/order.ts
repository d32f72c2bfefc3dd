// Puts each declaration after those that it uses, and finds the ones that use themselves.
import { problems } from "../diagnostics/catalogue.js";
import type { Attribute, Declaration, Name, RecordNode, TypeNode, Value } from "../syntax/tree.js";
import type { Declared, Scope } from "./model.js";
import { isBuiltInType } from "./types.js";

/** The walk keeps its own stack, because a chain of declarations can be of any length. */
export function inDependencyOrder(scopes: readonly Scope[]): Declared[] {
  const ordered = new Set<Declared>();
  const stack: { declared: Declared; uses: Name[] }[] = [];
  const stackIndexes = new Map<Declared, number>();
  const enter = (declared: Declared): void => {
    stackIndexes.set(declared, stack.length);
    stack.push({ declared, uses: usesOf(declared.node).reverse() });
  };

  // Constants go first, because a name in a default may be one, or may be an enum's member.
  const all = scopes.flatMap((scope) => scope.own);
  for (const start of [...all.filter(({ node }) => node.kind === "constant"), ...all]) {
    if (!ordered.has(start)) enter(start);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const use = top.uses.pop();
      if (!use) {
        ordered.add(stack.pop()!.declared);
        continue;
      }
      const { names, reporter } = top.declared.scope;
      const used = names.get(use.text);
      if (!used || ordered.has(used)) continue;
      const index = stackIndexes.get(used);
      if (index === undefined) enter(used);
      else {
        const cycle = stack.slice(index, index + 8).map(({ declared }) => declared.node.name.text);
        if (stack.length > index + 8) cycle.push("…");
        reporter.report(
          use.span,
          problems.circular([...cycle, use.text], used.node.kind === "constant"),
        );
      }
    }
  }
  return [...ordered];
}

export function usesOf(node: Declaration): Name[] {
  switch (node.kind) {
    case "constant":
      return inValue(node.value);
    case "alias":
      return inTyped(node);
    case "record":
      return [...node.attributes.flatMap(inAttribute), ...node.members.flatMap(inMember)];
    case "broken":
      return [];
    default:
      return [
        ...inType(node.base),
        ...node.attributes.flatMap(inAttribute),
        ...node.members.flatMap((member) => [
          ...inTyped(member),
          ...inType(member.reply?.type),
          ...inValue(member.number),
        ]),
      ];
  }
}

function inMember(member: RecordNode["members"][number]): Name[] {
  if (member.kind === "bits") return member.members.flatMap(inMember);
  return member.kind === "pad" ? inValue(member.size) : inTyped(member);
}

function inTyped({
  type,
  attributes,
}: {
  type: TypeNode | undefined;
  attributes: readonly Attribute[];
}): Name[] {
  return [...inType(type), ...attributes.flatMap(inAttribute)];
}

/** The attributes whose argument can name a declaration, each with the fixed word that wins over one. */
const NAMING_ATTRIBUTES = new Map([
  ["size", ""],
  ["aligned", ""],
  ["pad", "space"],
  ["null", "nan"],
  ["stored", "comp3"],
]);

function inAttribute({ name, args }: Attribute): Name[] {
  const word = NAMING_ATTRIBUTES.get(name.text);
  return word === undefined ? [] : args.flatMap(inValue).filter(({ text }) => text !== word);
}

function inValue(value: Value | undefined): Name[] {
  return value?.kind === "name" ? [value] : [];
}

function inType(type: TypeNode | undefined): Name[] {
  if (!type) return [];
  if (type.kind === "optional") return inType(type.value);
  if (type.kind === "tailList") return inType(type.element);
  if (type.kind !== "name") return [...inType(type.element), ...inValue(type.length)];
  if (type.name.text === "timestamp") return [];
  return isBuiltInType(type.name.text) ? (type.args ?? []).flatMap(inValue) : [type.name];
}

import { hasByteOrder, isSubByte, MAX_RECORD_BYTES } from "../../runtime/layout/shape.js";
import { typedArrayOf } from "../../runtime/layout/typed-arrays.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Span } from "../diagnostics/source.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Attribute, Named, Value } from "../syntax/tree.js";
import { evaluateWithin } from "./constants.js";
import {
  childOf,
  type Described,
  type Endian,
  ENDIANS,
  type Leaf,
  leafOf,
  type Scope,
  type TypeModel,
  withoutAlias,
} from "./model.js";

interface Rule {
  readonly form: string;
  readonly belongs: string;
  readonly takes: (args: readonly Value[]) => boolean;
  /** The arguments that it takes, where they can be listed. */
  readonly words?: readonly string[];
}

const nothing: Rule["takes"] = (args) => args.length === 0;

function oneOf(name: string, words: readonly string[], belongs: string): Rule {
  const takes: Rule["takes"] = ([first, ...rest]) =>
    first?.kind === "name" && words.includes(first.text) && rest.length === 0;
  return { form: `@${name}(${words.join("|")})`, belongs, takes, words };
}

export const ATTRIBUTES = {
  strict: { form: "@strict", belongs: "a string", takes: nothing },
  pad: oneOf("pad", ["space"], "a string"),
  encoding: oneOf("encoding", ["ascii", "latin1"], "a string"),
  number: { form: "@number", belongs: "`u64` or `i64`", takes: nothing },
  typed: { form: "@typed", belongs: "an array of 8-, 16-, 32- or 64-bit numbers", takes: nothing },
  endian: oneOf("endian", ENDIANS, "a record, or a numeric field of whole bytes outside `bits`"),
  aligned: { form: "@aligned", belongs: "a record, before its `{`", takes: nothing },
  size: {
    form: "@size(n)",
    belongs: "a record, before its `{`",
    takes: (args) => args.length === 1,
  },
  was: {
    form: "@was(name, …)",
    belongs: "a record, union, field, member or arm",
    takes: (args) =>
      args.length > 0 && args.every(({ kind, text }) => kind === "name" && text !== "__proto__"),
  },
  custom: {
    form: '@custom("./module.js")',
    belongs: "an alias",
    takes: (args) =>
      args.length === 1 && args[0]!.kind === "string" && /^\.\.?\//.test(args[0]!.text),
  },
} satisfies Record<string, Rule>;

export type AttributeName = keyof typeof ATTRIBUTES;
type Attributes = Partial<Record<AttributeName, Attribute>>;

/** The attributes of a type, in the order in which they apply: `@typed` has to see `@number`. */
export const TYPE_ATTRIBUTES = ["strict", "pad", "encoding", "number", "typed", "endian"] as const;

export function attributeWords(name: string): readonly string[] {
  const rules: Partial<Record<string, Rule>> = ATTRIBUTES;
  return rules[name]?.words ?? [];
}

function misplaced({ name }: Attribute, scope: Scope): undefined {
  const { belongs } = ATTRIBUTES[name.text as AttributeName];
  return scope.reporter.report(name.span, problems.misplacedAttribute(name.text, belongs));
}

function unknownAttributeHint(text: string, allowed: readonly AttributeName[]): string {
  const marked = (names: readonly string[]): string[] => names.map((name) => `@${name}`);
  const near = nearest(`@${text}`, marked(Object.keys(ATTRIBUTES)))?.slice(1) as
    AttributeName | undefined;
  if (near) {
    const { form, belongs } = ATTRIBUTES[near];
    return allowed.includes(near)
      ? `Did you mean \`${form}\`? It belongs on ${belongs}.`
      : `Remove it. The nearest, \`@${near}\`, belongs on ${belongs}.`;
  }
  if (allowed.length === 0) return "Remove it. No attribute applies here.";
  return `Remove it. The attributes that can apply here are ${marked(allowed).join(", ")}.`;
}

/** The attributes that are known, well formed and `allowed`. The others are reported. */
export function readAttributes(
  owner: Named,
  allowed: readonly AttributeName[],
  scope: Scope,
): Attributes {
  const found: Attributes = {};
  const { reporter } = scope;
  for (const attribute of owner.attributes) {
    const { text, span } = attribute.name;
    if (!Object.hasOwn(ATTRIBUTES, text)) {
      const hint = unknownAttributeHint(text, allowed);
      reporter.report(span, problems.unknownName("attribute", `@${text}`, hint));
      continue;
    }
    const name = text as AttributeName;
    const first = found[name];
    if (!allowed.includes(name)) misplaced(attribute, scope);
    else if (first)
      reporter.report(span, problems.duplicate("attribute", `@${name}`, first.name.span));
    else if (ATTRIBUTES[name].takes(attribute.args)) found[name] = attribute;
    else reporter.report(span, problems.attributeArguments(name, ATTRIBUTES[name].form));
  }
  return found;
}

export function describe({ name, doc }: Named, { was }: Attributes): Described {
  return {
    name: name.text,
    span: name.span,
    doc,
    ...(was && { was: was.args.map(({ text }) => text) }),
  };
}

export function statedEndian({ endian }: Attributes): Endian | undefined {
  return endian?.args[0]?.text as Endian | undefined;
}

export function statedSize(
  { size }: Attributes,
  scope: Scope,
): { size: number; span: Span } | undefined {
  const value = size?.args[0];
  const stated = value && evaluateWithin(value, [1, MAX_RECORD_BYTES], "`@size`", scope);
  return value && stated ? { size: stated, span: value.span } : undefined;
}

/** A misplaced attribute is reported and left out. */
export function applyAttributes(bare: TypeModel, attributes: Attributes, scope: Scope): TypeModel {
  let type = bare;
  for (const name of TYPE_ATTRIBUTES) {
    const attribute = attributes[name];
    if (!attribute) continue;
    const applied = name === "typed" ? withTyped(type) : withLeaf(type, attribute);
    const conflict = name === "typed" || name === "number" ? retypeConflict(type, name) : undefined;
    if (conflict)
      scope.reporter.report(attribute.name.span, problems.conflictingAttribute(name, conflict));
    else if (applied) type = applied;
    else misplaced(attribute, scope);
  }
  return type;
}

/** Says why `@typed` or `@number` cannot change a value's TypeScript type, if something has fixed it. */
function retypeConflict(type: TypeModel, name: "typed" | "number"): string | undefined {
  if (type.kind === "leaf") {
    const isNumber = type.shape.kind === "integer" && type.shape.number;
    return name === "typed" && isNumber ? "a typed array of 64 bits holds bigints" : undefined;
  }
  if (type.kind === "alias" && type.alias.custom) return `\`${type.alias.name}\` is \`@custom\``;
  if (name === "number" && "typed" in type) return "a typed array of 64 bits holds bigints";
  return retypeConflict(childOf(type), name);
}

function withChild(type: Exclude<TypeModel, Leaf>, child: TypeModel, retypes: boolean): TypeModel {
  // An alias's name would no longer be the field's type in TypeScript.
  if (type.kind === "alias") return retypes ? child : { ...type, inner: child };
  return type.kind === "optional" ? { ...type, value: child } : { ...type, element: child };
}

function withTyped(type: TypeModel): TypeModel | undefined {
  if (type.kind === "leaf") return undefined;
  if ("element" in type && withoutAlias(type.element).kind === "leaf") {
    return typedArrayOf(leafOf(type).shape) && { ...type, typed: true };
  }
  const child = withTyped(childOf(type));
  return child && withChild(type, child, true);
}

function withLeaf(type: TypeModel, attribute: Attribute): TypeModel | undefined {
  const name = attribute.name.text;
  if (type.kind !== "leaf") {
    const child = withLeaf(childOf(type), attribute);
    return child && withChild(type, child, name === "number");
  }
  const { shape } = type;
  if (name === "endian") {
    const endian = statedEndian({ endian: attribute })!;
    return hasByteOrder(shape) && !isSubByte(shape) ? { ...type, endian } : undefined;
  }
  if (name === "number") {
    const isWide = shape.kind === "integer" && shape.bits === 64;
    return isWide ? { ...type, shape: { ...shape, number: true } } : undefined;
  }
  if (shape.kind !== "string") return undefined;
  return { ...type, shape: { ...shape, [name]: attribute.args[0]?.text ?? true } };
}

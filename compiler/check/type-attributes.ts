// Applies the attributes that change a type, each to the innermost type that it suits.
import { bigRangeOf, isCounted, usualStorageOf } from "../../runtime/layout/counts.js";
import type { ScalarType, Width } from "../../runtime/layout/layout.js";
import { type Sentinel, spellSentinel, takesSentinel } from "../../runtime/layout/nulls.js";
import { FLOATS, spellWidth, stringConflict } from "../../runtime/layout/scalars.js";
import {
  hasByteOrder,
  isSubByte,
  type Shape,
  spell,
  storedNumberOf,
} from "../../runtime/layout/shape.js";
import { typedArrayOf } from "../../runtime/layout/typed-arrays.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Attribute, Value } from "../syntax/tree.js";
import { type Attributes, misplaced, statedEndian, TYPE_ATTRIBUTES } from "./attributes.js";
import { evaluate, evaluateWithin } from "./constants.js";
import { spellsExactly } from "./defaults.js";
import { childOf, type Leaf, leafOf, type Scope, type TypeModel, withoutAlias } from "./model.js";
import { shapeOf } from "./shapes.js";
import { checkType, type TypeLimit } from "./types.js";

type TypeAttribute = (typeof TYPE_ATTRIBUTES)[number];

/** The attribute suits the type, and a mistake in its argument has been reported. */
const REPORTED = "reported";
/** Undefined means that the attribute does not suit the type. */
type Applied<T> = T | typeof REPORTED | undefined;

const STORAGE: TypeLimit = {
  suits: /^[ui](8|16|24|32|40|48|64|128)$/,
  kinds: ["alias"],
  hint: "Write an integer of whole bytes, such as `u32`, or for a decimal `comp3`.",
};

/** A misplaced or contradictory attribute is reported and left out. */
export function applyAttributes(bare: TypeModel, attributes: Attributes, scope: Scope): TypeModel {
  let type = bare;
  let blamed: Attribute | undefined;
  for (const name of TYPE_ATTRIBUTES) {
    const attribute = attributes[name];
    if (!attribute) continue;
    const conflict = name === "typed" || name === "number" ? retypeConflict(type, name) : undefined;
    const applied = conflict
      ? (scope.reporter.report(
          attribute.name.span,
          problems.conflictingAttribute(name, conflict),
        ) ?? REPORTED)
      : apply(name, type, attribute, scope);
    if (applied === undefined) misplaced(attribute, scope, placementHint(name, type));
    if (applied === undefined || applied === REPORTED) continue;
    type = applied;
    if (["pad", "encoding", "stored", "null"].includes(name)) blamed = attribute;
  }
  // Each can override one of an alias, so they are held to each other only when all have applied.
  const conflict = blamed && conflictIn(type);
  if (!conflict) return type;
  scope.reporter.report(
    blamed!.name.span,
    problems.conflictingAttribute(blamed!.name.text, conflict.reason, conflict.hint),
  );
  return bare;
}

function apply(
  name: TypeAttribute,
  type: TypeModel,
  attribute: Attribute,
  scope: Scope,
): Applied<TypeModel> {
  if (name === "typed") return withTyped(type);
  if (name === "null") return withSentinel(type, attribute.args[0]!, scope);
  const leaf = changedLeaf(name, leafOf(type), attribute, scope);
  return typeof leaf === "object" ? withLeaf(type, leaf, name === "number") : leaf;
}

function changedLeaf(
  name: Exclude<TypeAttribute, "typed" | "null">,
  leaf: Leaf,
  attribute: Attribute,
  scope: Scope,
): Applied<Leaf> {
  const { shape } = leaf;
  const [value] = attribute.args;
  const changed = (change: object): Leaf => ({ ...leaf, shape: { ...shape, ...change } });
  switch (name) {
    case "endian":
      return hasByteOrder(shape) && !isSubByte(shape)
        ? { ...leaf, endian: statedEndian({ endian: attribute })! }
        : undefined;
    case "number":
      return shape.kind === "integer" && shape.bits === 64 ? changed({ number: true }) : undefined;
    case "strict":
    case "encoding":
      return shape.kind === "string" ? changed({ [name]: value?.text ?? true }) : undefined;
    case "pad": {
      if (shape.kind !== "string") return undefined;
      const pad = isWord(value!, "space")
        ? "space"
        : evaluateWithin(value!, [0, 255], "the byte of `@pad`", scope);
      return pad === undefined ? REPORTED : changed({ pad });
    }
    case "stored": {
      if (!isCounted(shape)) return undefined;
      const stored = storageNamed(value!, shape, scope);
      if (!stored) return REPORTED;
      const isUsual =
        stored !== "comp3" && spellWidth(stored) === spellWidth(usualStorageOf(shape));
      const others = Object.entries(shape).filter(([key]) => key !== "stored");
      return isUsual
        ? { ...leaf, shape: Object.fromEntries(others) as unknown as ScalarType }
        : changed({ stored });
    }
  }
}

const isWord = ({ kind, text }: Value, word: string): boolean => kind === "name" && text === word;

function storageNamed(value: Value, counted: Shape, scope: Scope): Width | "comp3" | undefined {
  const { span } = value;
  const allowed = `an integer of whole bytes${counted.kind === "decimal" ? ", or `comp3`" : ""}`;
  const refuse = (): undefined =>
    scope.reporter.report(
      span,
      problems.notAllowed(`what a ${counted.kind} is stored as`, allowed, span),
    );
  if (isWord(value, "comp3")) return counted.kind === "decimal" ? "comp3" : refuse();
  const type = checkType({ kind: "name", name: value, args: undefined, span }, scope, 0, STORAGE);
  const shape = type && shapeOf(type);
  if (!shape) return undefined;
  return shape.kind === "integer" && !isSubByte(shape)
    ? { bits: shape.bits, signed: shape.signed }
    : refuse();
}

/** `@null` belongs to the optional that directly holds the scalar. */
function withSentinel(type: TypeModel, value: Value, scope: Scope): Applied<TypeModel> {
  if (type.kind === "leaf") return undefined;
  if (type.kind === "optional" && withoutAlias(type.value).kind === "leaf") {
    const { shape } = leafOf(type);
    if (!takesSentinel(shape) && shape.kind !== "decimal") return undefined;
    const sentinel = sentinelNamed(value, shape, scope);
    return sentinel === undefined ? REPORTED : { ...type, sentinel };
  }
  const child = withSentinel(childOf(type), value, scope);
  return typeof child === "object" ? withChild(type, child, false) : child;
}

function sentinelNamed(value: Value, shape: Shape, scope: Scope): Sentinel | undefined {
  const { kind, text, span } = value;
  const what = "the stored number of `@null`";
  if (shape.kind !== "float") {
    if (!isWord(value, "nan")) return evaluate(value, what, scope);
    return scope.reporter.report(span, problems.notAllowed(what, "an integer", span));
  }
  if (isWord(value, "nan")) return NaN;
  const digits =
    kind === "fraction" || text === "-0" ? text : evaluate(value, what, scope)?.toString();
  if (digits === undefined) return undefined;
  const held = FLOATS[shape.bits].round(Number(digits));
  if (spellsExactly(digits, held)) return held;
  const hint = `Write \`@null(${Number.isFinite(held) ? held : "nan"})\`.`;
  return scope.reporter.report(
    span,
    problems.conflictingAttribute("null", `${spell(shape)} would make it ${held}`, hint),
  );
}

function sentinelIn(type: TypeModel): Sentinel | undefined {
  if (type.kind === "leaf") return undefined;
  return (type.kind === "optional" ? type.sentinel : undefined) ?? sentinelIn(childOf(type));
}

function conflictIn(type: TypeModel): { reason: string; hint: string } | undefined {
  const shape = shapeOf(leafOf(type));
  if (shape.kind === "string") {
    const reason = stringConflict(shape);
    const isOdd = shape.encoding === "utf16" && shape.size % 2 !== 0;
    const padHint = shape.encoding
      ? "Write `@pad(space)`, or remove `@pad`."
      : "Write `@pad(0xff)`, or add `@encoding(latin1)`.";
    return reason
      ? { reason, hint: isOdd ? `Write \`string(${shape.size + 1})\`.` : padHint }
      : undefined;
  }
  const sentinel = sentinelIn(type);
  if (typeof sentinel !== "bigint") return undefined;
  const stored = storedNumberOf(shape);
  if (stored?.kind !== "integer")
    return {
      reason: "`comp3` has no number to spare for null",
      hint: "Remove `@null`, and a byte before the value says null.",
    };
  const [min, max] = bigRangeOf(stored);
  const members = shape.kind === "enum" && !shape.definition.open ? shape.definition.members : [];
  const taken = new Map(members.map(({ number, name }) => [BigInt(number), name]));
  let free = max;
  while (taken.has(free)) free--;
  const hint =
    free < min
      ? "Remove `@null`, and a byte before the value says null."
      : `Write a free number that it holds, such as \`@null(${free})\`.`;
  if (sentinel < min || sentinel > max)
    return { reason: `${spell(stored)} does not hold ${spellSentinel(sentinel)}`, hint };
  return taken.has(sentinel)
    ? { reason: `${sentinel} is the number of \`${taken.get(sentinel)}\``, hint }
    : undefined;
}

function placementHint(name: TypeAttribute, type: TypeModel): string | undefined {
  const { shape } = leafOf(type);
  if (
    name !== "null" ||
    !takesSentinel(shape) ||
    isSubByte(shape) ||
    withoutAlias(type).kind !== "leaf"
  )
    return undefined;
  return `Make the type optional, as \`${spell(shape)}?\`.`;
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

function withLeaf(type: TypeModel, leaf: Leaf, retypes: boolean): TypeModel {
  return type.kind === "leaf"
    ? leaf
    : withChild(type, withLeaf(childOf(type), leaf, retypes), retypes);
}

// Applies the attributes that change a type, each to the innermost type that it suits.
import { isCounted, usualStorageOf } from "../../runtime/layout/counts.js";
import type { ScalarType, Width } from "../../runtime/layout/layout.js";
import { type Sentinel, takesSentinel } from "../../runtime/layout/nulls.js";
import { spellWidth, stringConflict } from "../../runtime/layout/scalars.js";
import { hasByteOrder, isSubByte, isText, type Shape, spell } from "../../runtime/layout/shape.js";
import { typedArrayOf } from "../../runtime/layout/typed-arrays.js";
import { problems } from "../diagnostics/catalogue.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { Attribute, Value } from "../syntax/tree.js";
import {
  type Attributes,
  misplaced,
  PAD_HINT,
  statedEndian,
  STORED_HINT,
  TYPE_ATTRIBUTES,
} from "./attributes.js";
import { evaluateWithin, isWord } from "./constants.js";
import { childOf, type Leaf, leafOf, type Scope, type TypeModel, withoutAlias } from "./model.js";
import { sentinelConflict, sentinelNamed } from "./sentinels.js";
import { shapeOf } from "./shapes.js";
import { checkType, isBuiltInType, type TypeLimit } from "./types.js";

type TypeAttribute = (typeof TYPE_ATTRIBUTES)[number];

/** The attribute suits the type, and a mistake in its argument has been reported. */
const REPORTED = "reported";
/** Undefined means that the attribute does not suit the type. */
type Applied<T> = T | typeof REPORTED | undefined;

/** The widest integer that is always a plain number, as an index is. */
const MAX_REF_BITS = 48;

const STORAGE: TypeLimit = {
  suits: /^[ui](8|16|24|32|40|48|64|128)$/,
  kinds: ["alias"],
  hint: STORED_HINT,
};

/**
 * A misplaced or contradictory attribute is reported and left out. `cureOf` may know a better place
 * for a misplaced one.
 */
export function applyAttributes(
  bare: TypeModel,
  attributes: Attributes,
  scope: Scope,
  cureOf?: (attribute: Attribute) => string | undefined,
): TypeModel {
  let type = bare;
  const applying: Attributes = {};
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
    if (applied === undefined)
      misplaced(attribute, scope, cureOf?.(attribute) ?? placementHint(name, type));
    if (applied === undefined || applied === REPORTED) continue;
    type = applied;
    applying[name] = attribute;
  }
  // Each can override one of an alias, so they are held to each other only when all have applied.
  const conflict = conflictIn(type);
  if (!conflict) return type;
  const { name } = conflict.between.map((one) => applying[one]).find((found) => found)!;
  scope.reporter.report(
    name.span,
    problems.conflictingAttribute(name.text, conflict.reason, conflict.hint),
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
  return typeof leaf === "object"
    ? withLeaf(type, leaf, name === "number" || name === "ref")
    : leaf;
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
    case "ref": {
      if (shape.kind !== "integer" || shape.signed || shape.bits > MAX_REF_BITS) return undefined;
      const refHome = homeOfTarget(value!, scope);
      return refHome ? { ...changed({ ref: value!.text }), refHome } : REPORTED;
    }
    case "strict":
    case "encoding":
      return isText(shape) ? changed({ [name]: value?.text ?? true }) : undefined;
    case "pad": {
      if (shape.kind !== "string") return undefined;
      const pad = isWord(value!, "space")
        ? "space"
        : evaluateWithin(value!, [0, 255], "the byte of `@pad`", scope, PAD_HINT);
      return pad === undefined ? REPORTED : changed({ pad });
    }
    case "stored": {
      if (!isCounted(shape)) return undefined;
      const storage = storageNamed(value!, shape, scope);
      if (!storage) return REPORTED;
      const { stored, ...order } = storage;
      const isUsual =
        stored !== "comp3" && spellWidth(stored) === spellWidth(usualStorageOf(shape));
      const others = Object.entries(shape).filter(([key]) => key !== "stored");
      const usual = { ...leaf, shape: Object.fromEntries(others) as unknown as ScalarType };
      return { ...(isUsual ? usual : changed({ stored })), ...order };
    }
  }
}

/** A reference needs only its target's name, so that type need not have been checked yet. */
function homeOfTarget({ text, span }: Value, { names, reporter }: Scope): string | undefined {
  const wanted = "a record or a union";
  if (isBuiltInType(text))
    return reporter.report(span, problems.wrongKind(text, "a built-in type", wanted));
  const canBeStored = (name: string): boolean =>
    /^(record|union)$/.test(names.get(name)?.node.kind ?? "");
  if (!names.has(text)) {
    const near = reporter.isFull
      ? undefined
      : didYouMean(text, [...names.keys()].filter(canBeStored));
    return reporter.report(
      span,
      problems.unknownName("type", text, near ?? "Declare it, or import it."),
    );
  }
  const declared = names.get(text);
  if (!declared || declared.node.kind === "broken") return undefined;
  if (canBeStored(text)) return declared.scope.file.path;
  const { kind } = declared.node;
  return reporter.report(
    span,
    problems.wrongKind(text, `${/^[ae]/.test(kind) ? "an" : "a"} ${kind}`, wanted),
  );
}

/** An alias that states its byte order brings that order along. */
function storageNamed(
  value: Value,
  counted: Shape,
  scope: Scope,
): ({ stored: Width | "comp3" } & Pick<Leaf, "endian">) | undefined {
  const { span, text } = value;
  const isDecimal = counted.kind === "decimal";
  const allowed = `an integer of whole bytes${isDecimal ? ", or `comp3`" : ""}`;
  const refuse = (hint = STORED_HINT): undefined =>
    scope.reporter.report(
      span,
      problems.notAllowed(`what a ${counted.kind} is stored as`, allowed, span, hint),
    );
  if (isWord(value, "comp3")) return isDecimal ? { stored: "comp3" } : refuse();
  if (!scope.names.has(text) && /^(comp_?3|packed\w*|bcd)$/i.test(text))
    return isDecimal ? refuse("For COBOL's packed decimal, write `@stored(comp3)`.") : refuse();
  if (isBuiltInType(text) && !STORAGE.suits.test(text)) return refuse();
  const type = checkType({ kind: "name", name: value, args: undefined, span }, scope, 0, STORAGE);
  if (!type) return undefined;
  const shape = shapeOf(type);
  if (shape.kind !== "integer" || isSubByte(shape)) return refuse();
  const { endian } = leafOf(type);
  return { stored: { bits: shape.bits, signed: shape.signed }, ...(endian && { endian }) };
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

function sentinelIn(type: TypeModel): Sentinel | undefined {
  if (type.kind === "leaf") return undefined;
  return (type.kind === "optional" ? type.sentinel : undefined) ?? sentinelIn(childOf(type));
}

interface Conflict {
  /** The first of these that the type's own declaration states is at fault. */
  readonly between: readonly TypeAttribute[];
  readonly reason: string;
  readonly hint: string;
}

function conflictIn(type: TypeModel): Conflict | undefined {
  const shape = shapeOf(leafOf(type));
  if (shape.kind !== "string") {
    const sentinel = sentinelIn(type);
    const conflict = typeof sentinel === "bigint" ? sentinelConflict(sentinel, shape) : undefined;
    return conflict && { between: ["null", "stored"], ...conflict };
  }
  const reason = stringConflict(shape);
  if (!reason) return undefined;
  if (shape.encoding === "utf16" && shape.size % 2 !== 0) {
    const hint = `The size counts bytes. Write \`string(${shape.size + 1})\`, or \`string(${2 * shape.size})\` for ${shape.size} units.`;
    return { between: ["encoding"], reason, hint };
  }
  const hint = shape.encoding
    ? "Write `@pad(space)`, or `@pad(0)` for NUL."
    : "Write `@pad(0xff)`, or add `@encoding(latin1)`.";
  return { between: ["pad", "encoding"], reason, hint };
}

function placementHint(name: TypeAttribute, type: TypeModel): string | undefined {
  const { shape } = leafOf(type);
  if (name === "pad" && shape.kind === "tailString")
    return "Remove it, since `string(..)` is never padded, or write `string(n)`.";
  if (name === "typed" && (shape.kind === "bytes" || shape.kind === "tailBytes"))
    return "Remove it. Bytes are a Uint8Array already.";
  if (name === "ref")
    return shape.kind === "integer"
      ? `Write \`u${Math.min(shape.bits, MAX_REF_BITS)}\`.`
      : "Remove it, or store the record's index as a `u32`.";
  if (name !== "null") return undefined;
  if (!takesSentinel(shape) || isSubByte(shape)) return "Remove it.";
  const optional = spellAsOptional(type);
  return optional ? `Write the type as \`${optional}\`.` : "Make the elements optional, with `?`.";
}

/** Spells a type with its scalar made optional, unless that scalar lies inside an alias. */
function spellAsOptional(type: TypeModel): string | undefined {
  if (type.kind === "leaf") return `${spell(type.shape)}?`;
  if (type.kind === "alias")
    return withoutAlias(type).kind === "leaf" ? `${type.alias.name}?` : undefined;
  const inner = spellAsOptional(childOf(type));
  if (type.kind === "optional") return inner && `${inner}?`;
  if (type.kind === "tailList") return inner && `[${inner}; ..]`;
  return inner && `[${inner}; ${type.kind === "list" ? ".." : ""}${type.length}]`;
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
  // An alias's name would no longer be the field's type in TypeScript, unless it is `@custom`.
  if (type.kind === "alias")
    return retypes && !type.alias.custom ? child : { ...type, inner: child };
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

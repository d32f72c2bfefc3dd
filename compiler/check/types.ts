// Checks type expressions, and turns them into models.
import type { ScalarType } from "../../runtime/layout/layout.js";
import { MAX_DECIMAL_DIGITS } from "../../runtime/layout/link-scalars.js";
import {
  type CodedShape,
  depthOf,
  isSubByte,
  isValidWidth,
  linkTo,
  MAX_DEPTH,
  MAX_RECORD_BYTES,
  sizeOf,
  spell,
  widthOf,
} from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import { type Span, textOf } from "../diagnostics/source.js";
import { nativeType, nearest, withAnyLength } from "../diagnostics/suggest.js";
import type { Declaration, TypeNode, Value } from "../syntax/tree.js";
import { evaluateWithin, usableNames } from "./constants.js";
import { childOf, type Scope, type TypeModel, withoutAlias } from "./model.js";
import { shapeOf } from "./shapes.js";

type NameNode = Extract<TypeNode, { kind: "name" }>;

const PLAIN_TYPES = new Map<string, ScalarType>([
  ["f32", { kind: "float", bits: 32 }],
  ["f64", { kind: "float", bits: 64 }],
  ...(["bool", "bit", "uuid", "date", "timestamp"] as const).map(
    (kind) => [kind, { kind }] as const,
  ),
]);

/** These came after the first release, so a declaration of the same name wins over each. */
const YIELDING_TYPES = new Map<string, ScalarType>([
  ["u128", { kind: "integer", bits: 128, signed: false }],
  ["i128", { kind: "integer", bits: 128, signed: true }],
  ["f16", { kind: "float", bits: 16 }],
]);

const SIZED_TYPES = new Map([
  [
    "string",
    {
      forms: ["string(n)", "string(..)"],
      count: 1,
      example: "`string(24)` is cut or padded to 24 bytes, and `string(..)` has any length.",
    },
  ],
  [
    "bytes",
    {
      forms: ["bytes(n)", "bytes(..)"],
      count: 1,
      example: "`bytes(32)` holds exactly 32, and `bytes(..)` any number.",
    },
  ],
  [
    "decimal",
    {
      forms: ["decimal(p, s)"],
      count: 2,
      example: "`decimal(12, 2)` has 12 digits, 2 after the point.",
    },
  ],
]);

export const BUILT_IN_TYPES: readonly string[] = [
  ...[8, 16, 32, 64, 24, 40, 48].flatMap((bits) => [`u${bits}`, `i${bits}`]),
  ...PLAIN_TYPES.keys(),
  ...SIZED_TYPES.keys(),
  ...YIELDING_TYPES.keys(),
];

/** Sizes are first read with room to spare, so that the message can be about the 16 MiB limit. */
export const SIZE_RANGE = [1, MAX_RECORD_BYTES * 2 ** 16] as const;

const INTEGER_NAME = /^([ui])([1-9]\d?)$/;

/** Whether a name always means a built-in type, so that no declaration can have it. */
export function isBuiltInType(name: string): boolean {
  return PLAIN_TYPES.has(name) || SIZED_TYPES.has(name) || INTEGER_NAME.test(name);
}

const TYPE_KINDS = ["record", "union", "enum", "alias"] as const;

/** Describes a place that takes only some types, so that a hint suggests none of the others. */
export interface TypeLimit {
  /** Matches the built-in types that the place takes. */
  readonly suits: RegExp;
  /** The kinds of declaration that it may take. */
  readonly kinds: readonly Declaration["kind"][];
  readonly hint: string;
}

/** `levelsAbove` is how many levels the type's owner adds. */
export function checkType(
  node: TypeNode,
  scope: Scope,
  levelsAbove = 0,
  limit?: TypeLimit,
): TypeModel | undefined {
  const type = resolve(node, scope, limit);
  if (!type || levelsAbove + modelDepth(type) <= MAX_DEPTH) return type;
  return scope.reporter.report(node.span, problems.tooDeep());
}

/** `field` is the name of the field that has this type, since only a field can move into `bits`. */
export function checkWholeBytes(
  type: TypeModel,
  span: Span,
  scope: Scope,
  field?: string,
): TypeModel | undefined {
  const bare = withoutAlias(type);
  if (bare.kind !== "leaf" || !isSubByte(bare.shape)) return type;
  return scope.reporter.report(
    span,
    problems.needsBits(spell(bare.shape), wholeBytesHint(bare.shape as CodedShape, field)),
  );
}

function wholeBytesHint(shape: CodedShape, field: string | undefined): string {
  const { bits, signed } = widthOf(shape);
  const unit = [8, 16].find((size) => size > bits) ?? 32;
  const whole = shape.kind === "bit" ? "bool" : `${signed ? "i" : "u"}${unit}`;
  const widen = `${shape.kind === "enum" ? "Give the enum the type" : "Write"} \`${whole}\``;
  if (field === undefined) return `${widen}.`;
  return `${widen}, or put the field in \`bits u${unit} { ${field}: ${spell(shape)}; pad(${unit - bits}); }\`.`;
}

function modelDepth(type: TypeModel): number {
  if (type.kind === "leaf") return depthOf(type.shape);
  const isLevel = type.kind !== "alias" || type.alias.custom !== undefined;
  return Number(isLevel) + modelDepth(childOf(type));
}

function resolve(node: TypeNode, scope: Scope, limit?: TypeLimit): TypeModel | undefined {
  if (node.kind === "name") {
    const { text } = node.name;
    const isBuiltIn = isBuiltInType(text) || (YIELDING_TYPES.has(text) && !scope.names.has(text));
    if (!isBuiltIn) return declaredType(node, scope, limit);
    const shape = builtInType(node, scope);
    return shape && { kind: "leaf", shape };
  }
  if (node.kind === "optional") {
    const inner = resolve(node.value, scope);
    const value = inner && checkWholeBytes(inner, node.value.span, scope);
    if (value && withoutAlias(value).kind === "optional") {
      return scope.reporter.report(node.span, problems.doubleOptional());
    }
    return value && { kind: "optional", value };
  }
  const element = resolve(node.element, scope);
  if (node.kind === "tailList") {
    const size = element && sizeOf(shapeOf(element));
    if (size && size > MAX_RECORD_BYTES)
      return scope.reporter.report(
        node.element.span,
        problems.tooLarge(spell(shapeOf(element)), size),
      );
    return element && { kind: "tailList", element };
  }
  const length = evaluateWithin(node.length, SIZE_RANGE, "an array's length", scope);
  return element && length ? { kind: node.kind, length, element } : undefined;
}

function builtInType(node: NameNode, scope: Scope): ScalarType | undefined {
  const name = node.name.text;
  const sized = SIZED_TYPES.get(name);
  if (sized) {
    if (node.args?.length === sized.count) return sizedType(name, node.args, scope);
    return scope.reporter.report(
      node.span,
      problems.typeArguments(name, sized.forms, boundHint(node) ?? sized.example),
    );
  }
  if (node.args) return name === "timestamp" ? timestampIn(node, scope) : noArguments(node, scope);
  const [, sign, digits] = INTEGER_NAME.exec(name) ?? [];
  if (!digits) return PLAIN_TYPES.get(name) ?? YIELDING_TYPES.get(name);
  const width = { bits: Number(digits), signed: sign === "i" };
  if (isValidWidth(width)) return { kind: "integer", ...width };
  return scope.reporter.report(node.span, problems.badWidth(name));
}

/** The hint for `string(..20)` and `bytes(..20)`, which borrow the bound of a list. */
function boundHint({ name, args = [] }: NameNode): string | undefined {
  const [dots, bound] = args;
  if (dots?.kind !== "dots" || !bound) return undefined;
  const isSize = bound.kind === "name" || (bound.kind === "integer" && bound.integer > 0);
  const most = isSize ? textOf(bound.span) : "n";
  const bounded = { string: `string(${most})`, bytes: `[u8; ..${most}]` }[name.text];
  return (
    bounded &&
    `Write \`${bounded}\` for up to ${most} bytes, or \`${name.text}(..)\` for any length.`
  );
}

function timestampIn({ args = [], span }: NameNode, scope: Scope): ScalarType | undefined {
  const [word, ...others] = args;
  const unit = word?.kind === "name" && others.length === 0 ? word.text : undefined;
  if (unit === "ms") return { kind: "timestamp" };
  if (unit === "s" || unit === "us" || unit === "ns") return { kind: "timestamp", unit };
  const example = "`timestamp(us)` counts microseconds, and a plain `timestamp` milliseconds.";
  return scope.reporter.report(
    span,
    problems.typeArguments("timestamp", ["timestamp(s|ms|us|ns)"], example),
  );
}

function sizedType(name: string, args: readonly Value[], scope: Scope): ScalarType | undefined {
  if (name === "string" || name === "bytes") {
    if (args[0]!.kind === "dots")
      return name === "string" ? { kind: "tailString" } : { kind: "tailBytes" };
    const hint = `For any length, write \`${name}(..)\`.`;
    const size = evaluateWithin(args[0]!, SIZE_RANGE, `the size of \`${name}\``, scope, hint);
    return size ? { kind: name, size } : undefined;
  }
  const precision = evaluateWithin(
    args[0]!,
    [1, MAX_DECIMAL_DIGITS],
    "a decimal's number of digits",
    scope,
  );
  const scale = evaluateWithin(
    args[1]!,
    [0, precision ?? MAX_DECIMAL_DIGITS],
    "a decimal's places",
    scope,
  );
  return precision && scale !== undefined ? { kind: "decimal", precision, scale } : undefined;
}

function noArguments({ name: { text }, span }: NameNode, scope: Scope): undefined {
  const example = `An array is written \`[${text}; n]\`, and a list of any length \`[${text}; ..]\`.`;
  return scope.reporter.report(span, problems.typeArguments(text, [text], example));
}

function unknownTypeHint({ name, args }: NameNode, scope: Scope, limit?: TypeLimit): string {
  const suits = (type: string): boolean => !limit || limit.suits.test(type);
  const native = nativeType(name.text);
  if (native) {
    const type = native === "bool" && !suits(native) ? "bit" : native;
    return suits(type) ? `Write \`${type}\`.` : limit!.hint;
  }
  const declared = usableNames(scope, name.span, limit?.kinds ?? TYPE_KINDS);
  const near = nearest(name.text, [...BUILT_IN_TYPES.filter(suits), ...declared]);
  if (!near) return limit?.hint ?? "Declare it, or import it.";
  return `Did you mean \`${(!args && SIZED_TYPES.get(near)?.forms[0]) || near}\`?`;
}

function declaredType(node: NameNode, scope: Scope, limit?: TypeLimit): TypeModel | undefined {
  const { text, span } = node.name;
  const { names, reporter } = scope;
  if (!names.has(text)) {
    if (reporter.isFull) return undefined;
    const hint = withAnyLength(unknownTypeHint(node, scope, limit));
    return reporter.report(span, problems.unknownName("type", text, hint));
  }
  const { node: declaration, meaning } = names.get(text) ?? {};
  if (declaration?.kind === "constant" || declaration?.kind === "protocol") {
    return reporter.report(
      span,
      problems.wrongKind(text, `a ${declaration.kind}`, "a field's type"),
    );
  }
  if (node.args) return noArguments(node, scope);
  if (meaning?.kind === "alias")
    return { kind: "alias", alias: meaning.alias, inner: meaning.type };
  if (meaning?.kind !== "named") return undefined;
  const { shape } = meaning;
  return {
    kind: "leaf",
    shape: shape.kind === "enum" ? { kind: "enum", definition: shape } : linkTo(shape),
  };
}

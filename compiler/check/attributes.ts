import { MAX_RECORD_BYTES } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Span } from "../diagnostics/source.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Attribute, Named, Value } from "../syntax/tree.js";
import { evaluate, evaluateWithin } from "./constants.js";
import { type Described, type Endian, ENDIANS, type Scope } from "./model.js";

interface Rule {
  readonly form: string;
  readonly belongs: string;
  readonly takes: (args: readonly Value[]) => boolean;
  /** The arguments that it takes, where they can be listed. */
  readonly words?: readonly string[];
  /** Says what to write in the place of arguments that it does not take. */
  readonly hint?: (args: readonly Value[]) => string | undefined;
}

const nothing: Rule["takes"] = (args) => args.length === 0;

const oneValue: Rule["takes"] = (args) => args.length === 1;

export const PAD_HINT =
  "Write `@pad(space)` or a byte, such as `@pad(0xff)`. Without `@pad`, the padding is NUL.";
export const STORED_HINT = "Write an integer of whole bytes, such as `@stored(i64)`.";
const ALIGNED_HINT =
  "Write `@aligned` for the rules of C, or `@aligned(4)` for `#pragma pack` of 4.";

/** What other programs call each encoding, without punctuation. */
const ENCODING_NAMES = {
  ascii: /ascii/,
  latin1: /latin1$|88591$/,
  utf16: /utf16|ucs2/,
  windows1252: /1252|ansi/,
  ebcdic: /ebcdic|(cp|ibm)0?37$/,
};

function encodingHint([value]: readonly Value[]): string | undefined {
  const name = value?.text.toLowerCase().replace(/[\W_]/g, "") ?? "";
  if (name === "utf8") return "Remove it. A string without `@encoding` is UTF-8.";
  const known = Object.entries(ENCODING_NAMES).find(([, pattern]) => pattern.test(name))?.[0];
  const meant = known ?? nearest(name, Object.keys(ENCODING_NAMES));
  if (!meant) return "For any other encoding, use `bytes(n)` under an alias with `@custom`.";
  const order = /^(utf16|ucs2)([bl])e$/.exec(name)?.[2];
  return `Write \`@encoding(${meant})${order ? ` @endian(${order === "b" ? "big" : "little"})` : ""}\`.`;
}

function oneOf(name: string, words: readonly string[], belongs: string): Rule {
  const takes: Rule["takes"] = ([first, ...rest]) =>
    first?.kind === "name" && words.includes(first.text) && rest.length === 0;
  return { form: `@${name}(${words.join("|")})`, belongs, takes, words };
}

/** The rule for a key on a field. keys.ts checks the form that stands on a record. */
function keyRule(name: string): Rule {
  return {
    form: `@${name}`,
    belongs: "a field, or with the names of fields on a record, before its `{`",
    takes: nothing,
    hint: (args) =>
      `Remove the arguments. For a key of several fields, put \`@${name}(${args.map(({ text }) => text).join(", ")})\` on the record, before its \`{\`.`,
  };
}

export const ATTRIBUTES = {
  strict: { form: "@strict", belongs: "a string", takes: nothing },
  pad: {
    form: "@pad(space|byte)",
    belongs: "a string of a fixed size",
    takes: oneValue,
    words: ["space"],
    hint: () => PAD_HINT,
  },
  encoding: { ...oneOf("encoding", Object.keys(ENCODING_NAMES), "a string"), hint: encodingHint },
  number: { form: "@number", belongs: "`u64` or `i64`", takes: nothing },
  typed: {
    form: "@typed",
    belongs: "an array or a list of 8-, 16-, 32- or 64-bit numbers",
    takes: nothing,
  },
  endian: oneOf(
    "endian",
    ENDIANS,
    "a record, a UTF-16 string, or a number of whole bytes outside `bits`",
  ),
  stored: {
    form: "@stored(integer|comp3)",
    belongs: "a decimal, a date or a timestamp",
    takes: (args) => args.length === 1 && args[0]!.kind === "name",
    words: ["u16", "i16", "u32", "i32", "u64", "i64", "comp3"],
    hint: () => STORED_HINT,
  },
  null: {
    form: "@null(number)",
    belongs: "an optional integer, float, decimal, date, timestamp or enum",
    takes: oneValue,
    words: ["nan"],
    hint: () =>
      "Give the one stored number that means null. Without `@null`, a byte before the value says it.",
  },
  msbFirst: { form: "@msbFirst", belongs: "a unit of `bits`, before its `{`", takes: nothing },
  aligned: {
    form: "@aligned",
    belongs: "a record or a union, before its `{`",
    takes: (args) => args.length <= 1,
    words: ["1", "2", "4", "8"],
    hint: () => ALIGNED_HINT,
  },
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
  index: keyRule("index"),
  unique: keyRule("unique"),
  ref: {
    form: "@ref(Type)",
    belongs: "an unsigned integer of up to 48 bits, or on an optional, an array or a list of one",
    takes: (args) => args.length === 1 && args[0]!.kind === "name",
    hint: () => "Name the one record or union that the number is the index of.",
  },
  custom: {
    form: '@custom("./module.js")',
    belongs: "an alias",
    takes: (args) =>
      args.length === 1 && args[0]!.kind === "string" && /^\.\.?\//.test(args[0]!.text),
  },
} satisfies Record<string, Rule>;

export type AttributeName = keyof typeof ATTRIBUTES;
export type Attributes = Partial<Record<AttributeName, Attribute>>;

/** The attributes of a type, in the order in which they apply: `@typed` has to see `@number`. */
export const TYPE_ATTRIBUTES = [
  "strict",
  "pad",
  "encoding",
  "stored",
  "number",
  "typed",
  "endian",
  "null",
  "ref",
] as const;

export function attributeWords(name: string): readonly string[] {
  const rules: Partial<Record<string, Rule>> = ATTRIBUTES;
  return rules[name]?.words ?? [];
}

export function misplaced({ name }: Attribute, scope: Scope, hint?: string): undefined {
  const { belongs } = ATTRIBUTES[name.text as AttributeName];
  return scope.reporter.report(name.span, problems.misplacedAttribute(name.text, belongs, hint));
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

/** The attributes that are known, well formed and `allowed`. The others are reported, with what `cureOf` says of a misplaced one. */
export function readAttributes(
  owner: Pick<Named, "attributes">,
  allowed: readonly AttributeName[],
  scope: Scope,
  cureOf?: (attribute: Attribute) => string | undefined,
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
    const rule: Rule = ATTRIBUTES[name];
    const first = found[name];
    if (!allowed.includes(name)) misplaced(attribute, scope, cureOf?.(attribute));
    else if (first)
      reporter.report(span, problems.duplicate("attribute", `@${name}`, first.name.span));
    else if (rule.takes(attribute.args)) found[name] = attribute;
    else
      reporter.report(
        span,
        problems.attributeArguments(name, rule.form, rule.hint?.(attribute.args)),
      );
  }
  return found;
}

export function describedBy({ name, doc }: Named, { was }: Attributes): Described {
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

/** Gives the most that `@aligned` aligns anything to, or undefined without it. */
export function statedAlignment({ aligned }: Attributes, scope: Scope): number | undefined {
  if (!aligned) return undefined;
  const [value] = aligned.args;
  const stated = value && evaluate(value, "the argument of `@aligned`", scope, ALIGNED_HINT);
  if (value === undefined || stated === undefined) return Infinity;
  if ([1n, 2n, 4n, 8n].includes(stated)) return Number(stated);
  scope.reporter.report(
    value.span,
    problems.notAllowed("the argument of `@aligned`", "1, 2, 4 or 8", value.span, ALIGNED_HINT),
  );
  return Infinity;
}

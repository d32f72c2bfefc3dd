// Habits from other languages, and how each is written here. A hint shows only text that the
// compiler accepts in the place of the mistake, with `n` and the like for what the user must choose.
import type { IToken } from "chevrotain";
import { meansNoValue, nativeType, withAnyLength } from "../diagnostics/suggest.js";
import { Stray } from "./tokens.js";

/** What was being read. A `message` may also be a call, and a `member` is an enum's. */
export type Construct = "statement" | "field" | "arm" | "message" | "member";

/** A pattern for the start of the construct, and a hint that is made from the pattern's groups. */
type Habit = readonly [RegExp, (...groups: string[]) => string | undefined];

const BUILT_IN = /^([uif]\d+|bool|bit|uuid|date|timestamp)$/;
const TYPE = String.raw`\w+(?: ?\([\w,. ]*\))?`;
/** An array or a list, as far as the bracket that ends its last length. */
const SEQUENCE = String.raw`\[[[ ]*${TYPE}(?: ?\?? ?; ?[.\w]+ ?\])+`;

/** `long` gives `i64`, and `varchar(8)` gives `string(8)`. A name in capitals may be the user's own. */
function translated(type: string): string {
  const [, name = "", sizes] = /^(\w+) ?(\(.*)?/.exec(type) ?? [];
  const native =
    /^[A-Z][a-z]/.test(name) && !/^(String|Date)$/.test(name) ? undefined : nativeType(name);
  return native?.replace(/\(.*/, (placeholders) => sizes ?? placeholders) ?? type;
}

/** Brackets after `char` or `string` give the size of one string. */
function arrayOf(element: string, length: string): string {
  const type = translated(element);
  const isSize = /^(string|bytes)\(n\)$/.test(type);
  return isSize ? type.replace("(n)", `(${length})`) : `[${type}; ${length}]`;
}

/** A list of any length, whose strings or bytes have any length too unless they state a size. */
function tailListOf(element: string): string {
  return `[${translated(element).replace("(n)", "(..)")}; ..]`;
}

/** The hint for a sequence that states no length. `mark` is the `?` of its elements, if they have one. */
function lengthsHint(element: string, mark = ""): string {
  const [type, list] = [translated(element) + mark, tailListOf(element).replace(";", `${mark};`)];
  return `Write \`[${type}; n]\`, \`[${type}; ..n]\` for up to n, or \`${list}\` for any length.`;
}

/** `brackets` are those that follow the type in C and TypeScript, if there are any. */
function optionalOf(type: string, brackets: string): string {
  const length = brackets.slice(1, -1).trim();
  if (brackets) return `${length ? arrayOf(type, length) : `[${translated(type)}; ..n]`}?`;
  return `${type === "bit" ? "bool" : type.replace(new RegExp(TYPE), translated)}?`;
}

function optionalHint(type: string): string {
  return `An optional is written \`${optionalOf(type, "")}\`.`;
}

/** How much a word looks like a type, which tells `Money price` from `price Money`. */
function typeLikeness(word: string): number {
  if (word.includes("(") || /^[uif]\d+$/.test(word)) return 3;
  if (/^[A-Z]/.test(word)) return 2;
  return BUILT_IN.test(word) || nativeType(word) ? 1 : 0;
}

function withColon(first: string, second: string, length: string): string | undefined {
  // Two plain words may as well be two arms that lack their separator.
  if (typeLikeness(first) + typeLikeness(second) === 0) return undefined;
  const [name, type] =
    typeLikeness(second) > typeLikeness(first) ? [first, second] : [second, first];
  return `Write the name, a colon and the type: \`${name}: ${length ? arrayOf(type, length) : translated(type)}\`.`;
}

const ANYWHERE: readonly Habit[] = [
  [/^@/, () => "A record's attributes stand before its `{`, and a field's after its type."],
  [/^#/, () => "Comments start with `//`."],
];

const IN_STATEMENTS: readonly Habit[] = [
  [/^(?:message|struct|interface|class|table) (\w+)/, (name) => `Write \`record ${name} { … }\`.`],
  [/^((?:open )?enum \w+) ?\{/, (head) => `An enum states its width: \`${head} : u8 { … }\`.`],
  [/^(union \w+) ?\{/, (head) => `A union states its tag's width: \`${head} : u8 { … }\`.`],
  [/^import\b/, () => 'Write `import { Money } from "./money.fixrec";`.'],
  [/^(export|pub|public) /, (word) => `Remove \`${word}\`. Every declaration can be imported.`],
  [/^(?:package|syntax|option)\b/, () => "Remove this line. A schema has nothing like it."],
  [/^(version|endian) ?[=:] ?(\w+)/, (word, value) => `Write \`${word} ${value};\`.`],
];

const IN_TYPED_PARTS: readonly Habit[] = [
  [
    new RegExp(String.raw`^(\w+) ?\? ?: ?(?:(${SEQUENCE})|(${TYPE}) ?(\[ ?\w* ?\])?)`),
    (name, sequence, type, brackets) =>
      `The \`?\` follows the type: \`${name}: ${optionalOf(sequence || type, brackets)}\`.`,
  ],
  [
    new RegExp(String.raw`^\w+ ?: ?(${SEQUENCE}|${TYPE}) ?\| ?(?:null|undefined|None)\b`),
    optionalHint,
  ],
  [new RegExp(String.raw`^\w+ ?: ?Option(?:al)? ?< ?(${SEQUENCE}|${TYPE}) ?>`), optionalHint],
  [
    new RegExp(String.raw`^\w+ ?: ?(${TYPE}) ?\[ ?(\w+) ?\]`),
    (element, length) => `Write \`${arrayOf(element, length)}\`.`,
  ],
  [new RegExp(String.raw`^\w+ ?: ?(${TYPE}) ?\[ ?\.* ?\]`), lengthsHint],
  [
    new RegExp(
      String.raw`^\w+ ?: ?\[ ?(${TYPE}) ?(\??) ?(?:[;,] ?(?:\.+|\*)? ?)?\](?<!; ?\.\. ?\])`,
    ),
    lengthsHint,
  ],
  [new RegExp(String.raw`^\w+ ?: ?(?:Array|List|Vec|list|vector) ?< ?(${TYPE}) ?>`), lengthsHint],
  [
    new RegExp(String.raw`^repeated (${TYPE}) (\w+)( ?=)?`),
    (element, name, number) =>
      `Write \`${name}: ${tailListOf(element)}\`${number && ", without a field number"}.`,
  ],
  [
    new RegExp(String.raw`^\w+ ?: ?repeated (${TYPE})`),
    (element) => `Write \`${tailListOf(element)}\`.`,
  ],
  [
    new RegExp(String.raw`^(${TYPE}) ?(?:\[ ?\] ?(\w+)|(?<= )(\w+) ?\[ ?\])`),
    (element, after, before) => `Write \`${after + before}: ${tailListOf(element)}\`.`,
  ],
  [
    /^\w+ ?: ?(string|bytes) ?\( ?(?:\.|\.{3,}|\*|\d+ ?\.\.) ?\)/,
    (name) => `For any length, write \`${name}(..)\`.`,
  ],
  [/^\w+ ?: ?\[[^=]*\.\.[^=]*= ?\[ ?\]/, () => "Remove the default. A list defaults to empty."],
  [/^\w+ ?: ?[^;,]*\? ?\?/, () => "There is only one null, so use one `?`."],
  [/^\w+ ?: ?[^;,=]*@[^;,=]*=/, () => "The default stands before the attributes."],
  [new RegExp(String.raw`^(${TYPE}) (${TYPE}) ?(?:\[ ?(\w+) ?\] ?)?(?:[;,=@}]|$)`), withColon],
];

/** Spells a call. Either side may be empty, or a word of another language for no value. */
function callHint(name: string, request: string, reply: string): string {
  const [sent, answer] = [request, reply].map((type) =>
    type && !meansNoValue(type) ? type.replace(new RegExp(TYPE), translated) : undefined,
  );
  return `Write \`${name}${sent ? `: ${sent}` : ""} -> ${answer ?? "()"}\`.`;
}

/** One side of a call, which may be missing. */
const SIDE = String.raw`((?:${SEQUENCE}|${TYPE})\??)?`;
const CALL_END = String.raw` ?(?:[;,=@{}]|//|$)`;

const IN_CALLS: readonly Habit[] = [
  [
    new RegExp(
      String.raw`^(?:(?:rpc|fn|call) )?(\w+) ?\( ?(?:\w+ ?: ?)?${SIDE} ?\) ?(?:->|=>|:|returns) ?\(? ?${SIDE} ?\)?${CALL_END}`,
    ),
    callHint,
  ],
  [
    /^(?:(?:rpc|fn|call) )?\w+ ?\([^()]*:.*,.*\) ?(?:->|=>|:)/,
    () => "A call takes one value. Put these in a record, and name that as the call's type.",
  ],
  [
    /^\w+[^;,>]*[=@][^;,>]*->/,
    () => "The `->` and the reply stand before the number and the attributes.",
  ],
  [
    new RegExp(String.raw`^(\w+) ?(?:: ?${SIDE})? ?(?:=>|→|-->|>) ?(?:\(\)|${SIDE})${CALL_END}`),
    callHint,
  ],
  [new RegExp(String.raw`^(\w+) ?: ?()(?:\( ?\))? ?-> ?(?:\(\)|${SIDE})${CALL_END}`), callHint],
  [
    new RegExp(String.raw`^(\w+) ?(?:: ?${SIDE})? ?-> ?(?:\( ?(?!\))${SIDE} ?\))?${CALL_END}`),
    callHint,
  ],
];

/** A reply's type is mistyped as any other is, so it gets the hints of a part with that type. */
const IN_REPLIES: Habit = [
  new RegExp(String.raw`^(\w+) ?(?:: ?(?:${SEQUENCE}|${TYPE})\??)? ?-> ?(.*)`),
  (name, reply) => hintOf(IN_TYPED_PARTS, `${name}: ${reply}`),
];

const OUTSIDE_PROTOCOLS: Habit = [/^[^;,"'/]*->/, () => "Only a protocol has calls."];

const HABITS: Record<Construct, readonly Habit[]> = {
  statement: [...IN_STATEMENTS, ...ANYWHERE],
  field: [
    [/^bits ?\{/, () => "`bits` states its unit: `bits u8 { … }`."],
    [/^bits u\d+ /, () => undefined],
    ...IN_TYPED_PARTS,
    ...ANYWHERE,
  ],
  arm: [OUTSIDE_PROTOCOLS, ...IN_TYPED_PARTS, ...ANYWHERE],
  message: [...IN_CALLS, ...IN_TYPED_PARTS, IN_REPLIES, ...ANYWHERE],
  member: [
    [/^(\w+) ?: ?(-?\d\w*)/, (name, number) => `Write \`${name} = ${number}\`.`],
    ...ANYWHERE,
  ],
};

/** `text` runs from the start of the construct in which `found` was not expected. */
export function syntaxHint(found: IToken, text: string, construct: Construct): string | undefined {
  if (/^[‘’“”„]/.test(found.image)) return "Use straight quotes.";
  if (found.tokenType === Stray && /^\p{L}/u.test(found.image)) {
    return "Names are ASCII letters, digits and `_`.";
  }
  const line = text
    .replace(/\n[^]*/, "")
    .replace(/\s+/g, " ")
    .trimEnd();
  return hintOf(HABITS[construct], line);
}

function hintOf(habits: readonly Habit[], line: string): string | undefined {
  for (const [pattern, hint] of habits) {
    const groups: (string | undefined)[] | undefined = pattern.exec(line)?.slice(1);
    if (!groups) continue;
    const shown = hint(...groups.map((group) => group ?? ""));
    return shown && withAnyLength(shown);
  }
  return undefined;
}

import { EOF, type IParserErrorMessageProvider, type IToken, tokenLabel } from "chevrotain";
import type { Problem } from "../diagnostics/catalogue.js";
import type { Span } from "../diagnostics/source.js";
import { Stray } from "./tokens.js";

/** Leaves the member or declaration that is being parsed. */
export class SyntaxFault extends Error {
  readonly span: Span;
  readonly problem: Problem;

  constructor(span: Span, problem: Problem) {
    super(problem.message);
    this.span = span;
    this.problem = problem;
  }
}

/** Each of chevrotain's messages is just what was expected. The catalogue makes the sentence. */
export const errorMessages: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "",
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? "",
  buildNotAllInputParsedMessage: () => "the end of the file",
};

export function describeToken({ tokenType, image }: IToken): string {
  if (tokenType === EOF) return "the end of the file";
  if (tokenType === Stray && /^[\p{C}\p{M}]/u.test(image)) {
    return `the character U+${image.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  }
  return `\`${image.length > 40 ? `${image.slice(0, 40)}…` : image}\``;
}

/** Habits from other languages, by how a member or declaration starts. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^(?:message|struct|interface|class|table) (\w+)/, "Write `record $1 { … }`."],
  [/^enum (\w+) ?\{/, "An enum states its width: `enum $1 : u8 { … }`."],
  [/^union (\w+) ?\{/, "A union states its tag's width: `union $1 : u8 { … }`."],
  [/^import\b/, 'Write `import { Money } from "./money.fixrec";`.'],
  [/^(version|endian) ?[=:] ?(\w+)/, "Write `$1 $2;`."],
  [/^bits ?\{/, "`bits` states its unit: `bits u8 { … }`."],
  [/^(\w+) ?\? ?: ?(\w+)/, "The `?` follows the type: `$1: $2?`."],
  [/^\w+ ?: ?(\w+) ?\[ ?(\w+) ?\]/, "An array is written `[$1; $2]`."],
  [/^\w+ ?: ?(?:(\w+) ?\[ ?\]|\[ ?(\w+) ?\])/, "Write `[$1$2; n]`, or `[$1$2; ..n]` for up to n."],
  [/^\w+ ?: ?[^;,]*\? ?\?/, "There is only one null, so use one `?`."],
  [/^\w+ ?: ?[^;,=]*@[^;,=]*=/, "The default stands before the attributes."],
  [/^(?:(?:type|const|record|protocol|version|endian) .*|bits u\d+ .*)$/, ""],
  [/^(\w+) (u\d+|i\d+|f\d+|bool|string ?\(\w+\))/, "A field is `name: type`: `$1: $2`."],
  [/^(\w+(?: ?\([\w, ]*\))?) (\w+) ?([;,=[}]|$)/, "A field is `name: type`: `$2: $1`."],
  [/^@/, "A record's attributes stand before its `{`, and a field's after its type."],
  [/^#/, "Comments start with `//`."],
];

/** `text` runs from the start of the member or declaration. */
export function syntaxHint(found: IToken, text: string): string | undefined {
  if (/^[‘’“”„]/.test(found.image)) return "Use straight quotes.";
  if (found.tokenType === Stray && /^\p{L}/u.test(found.image)) {
    return "Names are ASCII letters, digits and `_`.";
  }
  const line = text.replace(/\n[^]*/, "").replace(/\s+/g, " ");
  for (const [pattern, hint] of HABITS) {
    const match = pattern.exec(line);
    if (match) return match[0].replace(pattern, hint) || undefined;
  }
  return undefined;
}

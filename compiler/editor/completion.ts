// The text at the cursor is half typed, so its context comes from the tokens before it.
import { type CompletionItem, CompletionItemKind as Kind } from "vscode-languageserver";
import { ATTRIBUTES } from "../check/attributes.js";
import type { Declared, Scope } from "../check/model.js";
import { BUILT_IN_TYPES } from "../check/types.js";
import { KEYWORDS } from "../syntax/parser.js";
import { endOf, tokenize } from "../syntax/tokens.js";
import { summaryOf } from "./navigation.js";

const CHOICES: Readonly<Record<string, readonly string[]>> = {
  "@ pad (": ["space"],
  "@ encoding (": ["ascii", "latin1"],
  "@ endian (": ["big", "little"],
};

const words = (labels: readonly string[], kind: Kind): CompletionItem[] =>
  labels.map((label) => ({ label, kind }));

function declarations(
  all: Iterable<Declared | undefined>,
  wanted: (declared: Declared) => boolean,
): CompletionItem[] {
  return [...all].flatMap((declared) => {
    if (!declared || !wanted(declared)) return [];
    const kind = declared.node.kind === "constant" ? Kind.Constant : Kind.Struct;
    return { label: declared.node.name.text, kind, detail: summaryOf(declared) };
  });
}

export function completionsAt(
  scope: Scope,
  scopes: readonly Scope[],
  offset: number,
): CompletionItem[] {
  const { text } = scope.file.source;
  const { tokens, comments } = tokenize(text.slice(0, offset));
  const isAtCursor = (token: (typeof tokens)[number] | undefined): boolean =>
    token !== undefined && endOf(token) === offset;
  if (isAtCursor(comments.at(-1))) return [];
  const before = tokens.map((token) => token.image);
  if (isAtCursor(tokens.at(-1)) && /^[\w"]/.test(before.at(-1)!) && before.pop()!.startsWith('"'))
    return [];
  const tail = (count: number): string => before.slice(-count).join(" ");
  const isOpen = (opener: string, closer: string): boolean =>
    before.filter((image) => image === opener).length >
    before.filter((image) => image === closer).length;
  const constants = (): CompletionItem[] =>
    declarations(scope.names.values(), ({ node }) => node.kind === "constant");
  const last = tail(1);

  if (last === "@")
    return Object.entries(ATTRIBUTES).map(([label, { form }]) => ({
      label,
      kind: Kind.Property,
      detail: form,
    }));
  if (Object.hasOwn(CHOICES, tail(3))) return words(CHOICES[tail(3)]!, Kind.EnumMember);
  if (last === "endian" && !isOpen("{", "}")) return words(["big", "little"], Kind.EnumMember);
  if (before[before.lastIndexOf("{") - 1] === "import" && isOpen("{", "}")) {
    const node = scope.file.tree.imports.find(({ path }) => path.span.start >= offset);
    const home = node && scopes.find(({ file }) => file === scope.file.imports.get(node));
    return declarations(home?.own ?? [], () => true);
  }
  if (last === ":" || last === "[" || /^type \w+ =$/.test(tail(3))) {
    const declared = declarations(
      scope.names.values(),
      ({ node }) => node.kind !== "constant" && node.kind !== "protocol",
    );
    return [...declared, ...words(BUILT_IN_TYPES, Kind.Keyword)];
  }
  if (last === "=") {
    const meaning = scope.names.get(before.at(-2) ?? "")?.meaning;
    if (meaning?.kind === "named" && meaning.shape.kind === "enum")
      return words(
        meaning.shape.members.map(({ name }) => name),
        Kind.EnumMember,
      );
    return /^(bool|bit) =$/.test(tail(2)) ? words(["true", "false"], Kind.Keyword) : constants();
  }
  if (isOpen("(", ")") || isOpen("[", "]")) return constants();
  if (!["", ";", ",", "{", "}"].includes(last)) return [];
  return words(isOpen("{", "}") ? ["pad", "bits"] : KEYWORDS, Kind.Keyword);
}

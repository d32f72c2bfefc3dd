// The text at the cursor is half typed, so its context comes from the tokens before it.
import path from "node:path";
import { type CompletionItem, CompletionItemKind as Kind } from "vscode-languageserver";
import {
  ATTRIBUTES,
  attributeWords,
  BUILT_IN_TYPES,
  type Declared,
  ENDIANS,
  endOf,
  KEY_ATTRIBUTES,
  KEYWORDS,
  leafOf,
  type Scope,
  shapeOf,
  tokenize,
  UNIT_SIZES,
} from "../../compiler/internal/analysis.js";
import { isSubByte, TIME_PLACES } from "../../runtime/internal/values.js";
import { summaryOf } from "./navigation.js";
import type { Workspace } from "./workspace.js";

const words = (labels: readonly string[], kind: Kind): CompletionItem[] =>
  labels.map((label) => ({ label, kind }));

const ANY_LENGTH: CompletionItem = { label: "..", kind: Kind.Operator, detail: "any length" };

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

function isIntegerAlias({ meaning }: Declared): boolean {
  const shape = meaning?.kind === "alias" ? shapeOf(meaning.type) : undefined;
  return shape?.kind === "integer" && !isSubByte(shape);
}

export function completionsAt(
  scope: Scope,
  workspace: Workspace,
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
  const [sign, attribute = ""] = isOpen("(", ")")
    ? before.slice(0, before.lastIndexOf("(")).slice(-2)
    : [];
  if (sign === "@") {
    if (attribute === "ref")
      return declarations(scope.names.values(), ({ node }) => /^(record|union)$/.test(node.kind));
    if (KEY_ATTRIBUTES.some((name) => name === attribute)) {
      const named = before.slice(before.lastIndexOf("("));
      const fields = isOpen("{", "}") ? [] : fieldsAhead(text.slice(offset));
      return words(
        fields.filter((name) => !named.includes(name)),
        Kind.Field,
      );
    }
    const fixed = words(attributeWords(attribute), Kind.EnumMember);
    if (attribute === "stored")
      return [...fixed, ...declarations(scope.names.values(), isIntegerAlias)];
    return ["size", "aligned", "pad", "null"].includes(attribute)
      ? [...fixed, ...constants()]
      : fixed;
  }
  if (attribute === "timestamp") return words(Object.keys(TIME_PLACES), Kind.EnumMember);
  if (last === "endian" && !isOpen("{", "}")) return words(ENDIANS, Kind.EnumMember);
  if (before[before.lastIndexOf("{") - 1] === "import" && isOpen("{", "}")) {
    // An import that lacks a name is not in the tree, and its file has not been loaded.
    const from = /^[^;"]*"([^"\n]+\.fixrec)"/i.exec(text.slice(offset))?.[1];
    if (from === undefined) return [];
    const home = path.resolve(path.dirname(scope.file.path), from);
    return declarations(workspace.declaredIn(home), () => true);
  }
  if ([":", "[", "->"].includes(last) || /^type \w+ =$/.test(tail(3))) {
    const declared = declarations(
      scope.names.values(),
      ({ node }) => node.kind !== "constant" && node.kind !== "protocol",
    );
    // A declaration named `u128`, `i128` or `f16` hides the built-in type.
    const builtIn = BUILT_IN_TYPES.filter((name) => !scope.names.has(name));
    const forms = ["string(..)", "bytes(..)", ...(last === "->" ? ["()"] : [])];
    return [...declared, ...words([...builtIn, ...forms], Kind.Keyword)];
  }
  const blocks = openBlocks(before);
  if (blocks[0] === "record" && /^[{};,] bits$/.test(tail(2)))
    return words([...UNIT_SIZES.keys()], Kind.Keyword);
  if (last === "=") {
    if (blocks[0] !== "record") return constants();
    // A default is that of the innermost type, as in `[Side; 2]? = buy`.
    const typeName = before.slice(before.lastIndexOf(":") + 1).find((image) => image !== "[") ?? "";
    return defaultsOf(typeName, scope) ?? constants();
  }
  // Only a list has a bound after its dots.
  if (tail(2) === "( ..") return [];
  if (/^(string|bytes) \($/.test(tail(2)) || (last === ";" && isOpen("[", "]")))
    return [ANY_LENGTH, ...constants()];
  if (isOpen("(", ")") || isOpen("[", "]")) return constants();
  if (!["", ";", ",", "{", "}"].includes(last)) return [];
  if (blocks.length === 0) return words(KEYWORDS, Kind.Keyword);
  if (blocks[0] !== "record") return [];
  return words(blocks.length === 1 ? ["pad", "bits"] : ["pad"], Kind.Keyword);
}

/** Lists the fields of the record whose head `rest` starts in. */
function fieldsAhead(rest: string): string[] {
  const after = tokenize(rest).tokens.map((token) => token.image);
  const fields: string[] = [];
  let depth = 0;
  for (const [i, image] of after.entries()) {
    if (image === "{") depth++;
    if (image === "}" && --depth <= 0) break;
    if (depth > 0 && after[i + 1] === ":") fields.push(image);
  }
  return fields;
}

/** Offers the values of a type as defaults, or returns undefined unless they have names. */
function defaultsOf(typeName: string, scope: Scope): CompletionItem[] | undefined {
  const meaning = scope.names.get(typeName)?.meaning;
  const leaf = meaning?.kind === "alias" ? leafOf(meaning.type).shape : undefined;
  const named =
    leaf?.kind === "enum" ? leaf.definition : meaning?.kind === "named" && meaning.shape;
  if (named && named.kind === "enum") {
    const members = named.members.map(({ name }) => name);
    return words(members, Kind.EnumMember);
  }
  const isBoolean = /^(bool|bit)$/.test(leaf?.kind ?? typeName);
  return isBoolean ? words(["true", "false"], Kind.Keyword) : undefined;
}

/** Lists the first word of each statement whose braces are still open, from the outside in. */
function openBlocks(before: readonly string[]): (string | undefined)[] {
  const blocks: (string | undefined)[] = [];
  let start = 0;
  before.forEach((image, i) => {
    if (image === "{") blocks.push(before[start]);
    if (image === "}") blocks.pop();
    if (image === "}" || image === ";") start = i + 1;
  });
  return blocks;
}

import fs from "node:fs";
import path from "node:path";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { expect, test } from "vitest";
import { BUILT_IN_TYPES } from "../../dist/compiler/check/types.js";
import { KEYWORDS } from "../../dist/compiler/syntax/parser.js";
import { root } from "../support/project.js";

const read = (file) => fs.readFileSync(path.join(root, file));
await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("tools/editor/fixrec.tmLanguage.json")),
}).loadGrammar("source.fixrec");

/** The innermost scope of the text that follows each `^`. */
function scopesAt(marked) {
  let state = textmate.INITIAL;
  return marked.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replaceAll("^", ""), state);
    state = ruleStack;
    return [...line.matchAll(/\^/g)].map(({ index }, earlier) => {
      const { scopes } = tokens.find(({ endIndex }) => endIndex > index - earlier);
      return scopes.at(-1).replace(/\.fixrec$/, "");
    });
  });
}

test.each([
  ["storage.type", "^const N = 1; ^type T = [u8; 2]; ^record A { a: u8 }^enum E : u8 { a }"],
  ["storage.type", "^union U : u8 { a }\n^protocol P { a: [u8; }\n^record A {"],
  ["storage.modifier", "^open enum E : u8 { a }"],
  ["keyword.control.import", '^import { A } ^from "./a.fixrec";'],
  ["keyword.other", "^version 1; ^endian big; record A { ^pad(1); ^bits u8 { ^pad(8) } }"],
  ["entity.name.type", 'import { ^from } from "a"; type ^T = ^B; record ^A { a: [^B?; 2] }'],
  ["variable.other.constant", "const ^N = 1; record A { a: [u8; ..^N] = ^N @was(^type, ^b) }"],
  ["variable.other.member", "record A {\n^a: u8\n^b: decimal(9, 2), bits u8 { ^c: u8 } ^d: u8 }"],
  ["constant.numeric", "record A @size(^0x1f) { a: f32 = ^-1.5e^-3; b: [u8; ..^1_000] }"],
  ["constant.language", "endian ^big; record A { a: bool = ^true }"],
  ["entity.other.attribute-name", "record A ^@aligned { a: string(1) @^pad(space) }"],
  ["string.quoted.double", 'record A { a: string(9) = "^// \\" ^}" }'],
  ["string.quoted.single", "enum E : u8 { a = '^}', b = '\\^'' }"],
  ["entity.other.attribute-name", "record A { bits u16 ^@^msbFirst { a: u16 } }"],
  ["support.type.primitive", "record A { bits ^u120 { a: u8 } b: date @stored(^u16) }"],
  ["constant.language", "type T = timestamp(^ns) @null(^nan) @pad(^space) @encoding(^utf16);"],
  ["variable.other.constant", "type T = string(^s) @null(^nano) @pad(^SPACE);"],
  [
    "keyword.operator.range",
    "type T = bytes(^..); record A { a: [string(^.^.); ^..]; b: [u8; ^..2] }",
  ],
  ["variable.other.member", "record A { ^a: [string(..); ..]; ^b: bytes(..)?; ^c: u8 }"],
  ["variable.other.member", "record A @index(^a, ^type) @unique(^u8) { ^a: u8 @index; ^b: u8 }"],
  ["entity.other.attribute-name", "record A ^@index(a) { a: u8 ^@unique ^@ref(A) }"],
  ["entity.name.type", "type T = u8 @ref(^A); record A { a: u8 @ref(^A); b: ^T }"],
  ["keyword.operator.arrow", "protocol P { a: u8 ^-> u8 = 1; b^->(); c: [u8; 2]? ^-> T }"],
  ["entity.name.type", "protocol P { a: ^A -> ^B; b -> [^B; 2]? = 2 }"],
  ["variable.other.member", "protocol P { ^a -> (); ^b: u8 -> u8\n^c -> u8, ^d }"],
  ["comment.block", "/* ^record\n^A */ record A { a: /* ^u8 */ u8 }"],
  ["comment.line.documentation", "/// ^record\nrecord A {\n/// ^a: u8"],
  ["comment.line.double-slash", 'record A { a: string(1) = "open\n// ^a'],
  ["support.type.primitive", `record A { ${BUILT_IN_TYPES.map((type) => `a: ^${type}`)} }`],
])("%s in %j", (scope, marked) => {
  expect(new Set(scopesAt(marked))).toEqual(new Set([scope]));
});

test.each([...KEYWORDS, "pad", "bits", "from", "true", "u8"])("a member can be `%s`", (word) => {
  const text = `record A { ^${word}: u8 } enum E : u8 { ^${word}, ^${word} = 1, ^${word} }`;
  expect(scopesAt(text)).toEqual(Array(4).fill("variable.other.member"));
});

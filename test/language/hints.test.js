// Follows hints as a user would. What a hint shows has to compile.
import { generate } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { scratch, write } from "../support/project.js";
import { codesOf, compileText } from "./schema.js";

const PRELUDE = "record Money { cents: u8; } enum Small : u3 { a } protocol Link { bye }\n";
const field = (text) => `record A { ${text}; }`;

/** The pieces of schema text in a hint, with a choice made for each placeholder. */
function shownIn(hint) {
  return [...hint.matchAll(/`([^`]+)`/g)].map(([, text]) =>
    text
      .replace(/\bn(?=[)\]])/g, "4")
      .replace("(p, s)", "(4, 2)")
      .replace(/\|\w+/, ""),
  );
}

/** A schema with «what the user replaces», and what the hint has to show for it. */
const REPLACEMENTS = [
  [field("«int count»"), "count: i32"],
  [field("«count int»"), "count: i32"],
  [field("«Money price»"), "price: Money"],
  [field("«price Money»"), "price: Money"],
  [field("«char name[16]»"), "name: string(16)"],
  [field("«uint8_t data[4]»"), "data: [u8; 4]"],
  [field("«name varchar(20)»"), "name: string(20)"],
  [field("«message string(8)»"), "message: string(8)"],
  [field("«version u8»"), "version: u8"],
  [field("«string name»"), "name: string(4)"],
  [field("«a?: string(8)»"), "a: string(8)?"],
  [field("«a?: number»"), "a: f64?"],
  [field("«a?: [u8; 2]»"), "a: [u8; 2]?"],
  [field("a: «int[3]»"), "[i32; 3]"],
  [field("a: «string(8)[3]»"), "[string(8); 3]"],
  [field("a: «number[]»"), "[f64; 4]", "[f64; ..4]"],
  [field("a: «[string]»"), "[string(4); 4]", "[string(4); ..4]"],
  [field("a: «long»"), "i64"],
  [field("a: «numeric»"), "decimal(4, 2)"],
  [field("a: «strng»"), "string(4)"],
  [field("a: «Mony»"), "Money"],
  [field("a: «u8(4)»"), "[u8; 4]"],
  [field("a: «i12»?"), "i16"],
  [field("a: «bit»?"), "bool"],
  [field("bits u8 { a: «boolean»; pad(7); }"), "bit"],
  [field("a: string(9) = «guest»"), '"guest"'],
  [field("a: string(2) «@encodng(ascii)»"), "@encoding(ascii)"],
  ["union U : u8 { a: «u12» }", "u16"],
  ["union U : «int» { a }", "u8", "u16"],
  ["enum E : «long» { a }", "u32"],
  ["enum E : u8 { «a: 1» }", "a = 1"],
  ["enum E : u8 { a = «'ab'» }", "'a'"],
  ["«version = 1;»", "version 1;"],
];

describe("the text in a hint", () => {
  test.each(REPLACEMENTS.map(([marked, ...texts]) => [marked, texts]))(
    "mends %s",
    (marked, texts) => {
      const [before, culprit, after] = (PRELUDE + marked).split(/[«»]/);
      const { hint } = compileText(before + culprit + after).diagnostics.at(-1);
      expect(shownIn(hint)).toEqual(expect.arrayContaining(texts));
      for (const text of texts) expect(codesOf(before + text + after)).toEqual([]);
    },
  );

  test.each([
    [field("a: u12"), ([type]) => field(`a: ${type}`)],
    [field("a: u12"), ([, bits]) => field(bits)],
    [field("a: i31"), ([, bits]) => field(bits)],
    [field("a: Small"), ([, bits]) => field(bits)],
    [field("bits u8 { a: u17 }"), ([unit, pad]) => field(`bits ${unit} { a: u17; ${pad} }`)],
    [field("bits u8 { a: u3 }"), ([pad]) => field(`bits u8 { a: u3; ${pad} }`)],
    [field("a: string(2) = guest"), ([text, type]) => field(`a: ${type} = ${text}`)],
    ["record A @size(8) { a: u8 }", ([pad]) => `record A @size(8) { a: u8; ${pad} }`],
    ["open enum E { a }", ([head]) => head.replace("…", "a")],
    ["union U { a }", ([head]) => head.replace("…", "a")],
    ["struct A { a: u8 }", ([head]) => head.replace("…", "a: u8")],
    ["export record A { a: u8 }", ([word]) => "export record A { a: u8 }".replace(word, "")],
  ])("is enough to rewrite %s", (schema, follow) => {
    const [{ hint }] = compileText(PRELUDE + schema).diagnostics;
    expect(codesOf(PRELUDE + follow(shownIn(hint)))).toEqual([]);
  });

  test.each([
    [field("a: uint128"), "u128"],
    [field("a: Lnk"), "Link"],
    ["record Node { next: Nod }", "Node"],
    ["const SIZE = SIZ;", "SIZE"],
    [field("bits u8 { a: double }"), "f64"],
    [field("a: u8 @algined"), "Did you mean"],
    ["enum E : u8 { north south }", "south:"],
    ["union U : u8 { halt go }", "go:"],
    ["package shop;", "shop:"],
  ])("for %s does not lead to %s", (schema, refused) => {
    const [{ hint = "" }] = compileText(PRELUDE + schema).diagnostics;
    expect(hint).not.toContain(refused);
  });
});

describe("a hint about a new version", () => {
  const TYPES = "union U : u8 { a; } record Inner { u: U; }";
  const record = (fields) => `${TYPES} record R { id: u8; ${fields} }`;

  async function refusalOf(before, after) {
    const [folder, out] = [scratch(), scratch()];
    await generate(write(folder, "s.fixrec", `version 1; ${before}`), { out });
    const file = write(folder, "s.fixrec", `version 2; ${after}`);
    return generate(file, { out, check: true }).then(
      () => undefined,
      (error) => error.diagnostics[0],
    );
  }

  /** For a new field: its type, and how it looks after each way on, if the language has that way. */
  test.each([
    ["x: u8;", { "a default": "x: u8 = 0;", optional: "x: u8?;" }],
    ["x: U;", { "a default": "x: U = a;", optional: "x: U?;" }],
    ["x: [U; 2];", { "a default": "x: [U; 2] = a;", optional: "x: [U; 2]?;" }],
    ["x: Inner;", { "a default": "x: Inner = 0;", optional: "x: Inner?;" }],
    [
      "bits u8 { x: u8; }",
      { "a default": "bits u8 { x: u8 = 0; }", optional: "bits u8 { x: u8?; }" },
    ],
  ])("offers just the ways that work for the new field %s", async (added, ways) => {
    const { hint } = await refusalOf(record(""), record(added));
    for (const [words, followed] of Object.entries(ways)) {
      const works = !(await refusalOf(record(""), record(followed)));
      expect(hint.includes(words), `${words}: ${hint}`).toBe(works);
    }
  });

  test.each([
    [record("x: u8;"), record("x: U;"), "as an optional", record("x: u8; y: U?;")],
    [
      "union V : u8 { a: u16; }",
      "union V : u8 { a: u8; }",
      "an arm",
      "union V : u8 { a: u16; b: u8; }",
    ],
    [
      "protocol P { a: u16; }",
      "protocol P { a: u8; }",
      "a message",
      "protocol P { a: u16; b: u8; }",
    ],
    ["union V : u16 { a; }", "union V : u8 { a; }", "Keep it.", "union V : u16 { a; }"],
    [
      "record V { a: u8; }",
      "union V : u8 { a; }",
      "another name",
      "record V { a: u8; } union W : u8 { a; }",
    ],
    [
      "open enum E : u8 { a = 1 } record R { e: E; }",
      "open enum E : u8 { b = 2 } record R { e: E; }",
      "of the same number",
      "open enum E : u8 { b = 2, c = 1 @was(a) } record R { e: E; }",
    ],
  ])("from %s to %s says “%s”, which works", async (before, after, words, followed) => {
    expect((await refusalOf(before, after)).hint).toContain(words);
    expect(await refusalOf(before, followed)).toBeUndefined();
  });
});

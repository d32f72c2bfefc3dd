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
      .replace(/(\|\w+)+/, ""),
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
  [field("a: «string(..) | null»"), "string(..)?"],
  [field("a: «number | undefined»"), "f64?"],
  [field("a: «[long; 2] | None»"), "[i64; 2]?"],
  [field("a: «Option<u32>»"), "u32?"],
  [field("a: «Optional<Money>»"), "Money?"],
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
  [field("a: «Date»"), "timestamp"],
  [field("«a?: Date»"), "a: timestamp?"],
  [field("«a?: [[long; 2]; ..3]»"), "a: [[i64; 2]; ..3]?"],
  [field("«a?: number[]»"), "a: [f64; ..4]?"],
  [field("«a?: timestamp(us)»"), "a: timestamp(us)?"],
  [field("«a?: bit»"), "a: bool?"],
  [field("«__int128 a»"), "a: i128"],
  [field("a: «uint128»"), "u128"],
  [field("a: «__uint128_t»"), "u128"],
  [field("a: «float16»"), "f16"],
  [field("a: «_Float16»"), "f16"],
  [field("a: «time_t»"), "timestamp(s)"],
  [field("a: «timestamp(micro)»"), "timestamp(us)"],
  [field("bits «u70» { a: u32; b: u32; c: u8 }"), "u72"],
  [field("a: string(2) «@encoding(cp1252)»"), "@encoding(windows1252)"],
  [field("a: string(2) «@encoding(cp037)»"), "@encoding(ebcdic)"],
  [field('a: string(2) «@encoding("UTF-16BE")»'), "@encoding(utf16) @endian(big)"],
  [field("a: [«string(3)»; 2] @encoding(utf16)"), "string(4)", "string(6)"],
  [field("a: string(2) @encoding(utf16) «@pad(0xff)»"), "@pad(space)", "@pad(0)"],
  [field("a: string(2) «@pad(0x80)»"), "@pad(0xff)"],
  ...["nul", "256", '" "', ""].map((pad) => [
    field(`a: string(2) «@pad(${pad})»`),
    "@pad(space)",
    "@pad(0xff)",
  ]),
  ...["f32", "u4", "u56", "string", "comp3", "Money", "Unknown", "4", ""].map((type) => [
    field(`a: date «@stored(${type})»`),
    "@stored(i64)",
  ]),
  [field("a: date @stored(«uint16_t»)"), "u16"],
  [field("a: decimal(4, 0) «@stored(COMP_3)»"), "@stored(comp3)"],
  ...["nan", "256", "-1", "1.5", '"x"', "none"].map((value) => [
    `union U : u8 { a: u8? «@null(${value})» }`,
    "@null(255)",
  ]),
  ["enum E : u8 { a = 255 } type T = [E?; 2] «@null(255)»;", "@null(254)"],
  [field("a: f16? «@null(2049)»"), "@null(2048)"],
  [field("a: f16? «@null(1e9)»"), "@null(nan)"],
  [field("a: f32? «@null(NaN)»"), "@null(nan)"],
  [field("a: f32? «@null(100000000000000000001)»"), "@null(100000002004087730000)"],
  [field("a: «i16» @null(-1)"), "i16?"],
  [field("a: «[i16; ..2]?» @null(-1)"), "[i16?; ..2]?"],
  ["type T = date @stored(u16); record A { a: «T» @null(0) }", "T?"],
  ...["3", "16", "1, 2", "pack"].map((most) => [
    `record A «@aligned(${most})» { a: u8 }`,
    "@aligned",
    "@aligned(4)",
  ]),
  ...["string", "string()", "varchar", "text", "LONGTEXT", "strng"].map((type) => [
    field(`a: «${type}»`),
    "string(..)",
  ]),
  ...["bytes", "blob", "bytea", "bytes(*)", "bytes(...)", "bytes(0..)", "bytes(0)"].map((type) => [
    field(`a: «${type}»`),
    "bytes(..)",
  ]),
  [field("a: «string»"), "string(24)", "string(..)"],
  [field("a: «varchar»"), "string(4)", "string(..)"],
  [field("a: «string(max)»"), "string(..)"],
  [field("a: «string(..20)»"), "string(20)", "string(..)"],
  [field("a: «string(..0)»"), "string(4)", "string(..)"],
  [field("a: «bytes(..0x10)»"), "[u8; ..0x10]", "bytes(..)"],
  [field("a: «u8(..)»"), "[u8; ..]"],
  ...["int[]", "int[..]", "[int]", "[int;]", "[int; ...]", "[int; *]", "[i32, ..]", "Vec<i32>"].map(
    (type) => [field(`a: «${type}»`), "[i32; 4]", "[i32; ..4]", "[i32; ..]"],
  ),
  [field("a: «[Money?]»"), "[Money?; 4]", "[Money?; ..]"],
  [field("a: «string[]»"), "[string(4); ..4]", "[string(..); ..]"],
  [field("a: «string(..)[3]»"), "[string(..); 3]"],
  [field("a: «repeated Money»"), "[Money; ..]"],
  [field("«repeated string tags = 3»"), "tags: [string(..); ..]"],
  [field("«int[] counts»"), "counts: [i32; ..]"],
  [field("«uint8_t data[]»"), "data: [u8; ..]"],
  [field("«a?: string(..)»"), "a: string(..)?"],
  [field("«a?: [long; ..]»"), "a: [i64; ..]?"],
  [field("a: «string(..)» @pad(space)"), "string(4)"],
  [field("a: string(..) = «guest»"), '"guest"'],
  [field("a: «[i16; ..]» @null(-1)"), "[i16?; ..]"],
  ...[
    ["get(key: u8) -> Money", "get: u8 -> Money"],
    ["get(key: string(4)): int", "get: string(4) -> i32"],
    ["get(Money) -> ()", "get: Money -> ()"],
    ["get(): void", "get -> ()"],
    ["rpc Get (Money) returns (Money)", "Get: Money -> Money"],
    ["get: u8 => [long; 2]?", "get: u8 -> [i64; 2]?"],
    ["get → ()", "get -> ()"],
    ["get: () -> u8", "get -> u8"],
    ["get: -> u8", "get -> u8"],
    ["get: u8 -> (Money)", "get: u8 -> Money"],
    ["get: u8 ->", "get: u8 -> ()"],
  ].map(([written, meant]) => [`protocol P { «${written}»; b }`, meant]),
  ["protocol P { a -> «void» }", "()"],
  ["protocol P { a -> «Mony» }", "Money"],
  ["protocol P { a -> «u12» }", "u16"],
  ["protocol P { a -> «int[3]» }", "[i32; 3]"],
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
    [field("a: bfloat16"), "f16"],
    [field("a: Lnk"), "Link"],
    ["record Node { next: Nod }", "Node"],
    ["const SIZE = SIZ;", "SIZE"],
    [field("bits u8 { a: double }"), "f64"],
    [field("a: u8 @algined"), "Did you mean"],
    ["enum E : u8 { north south }", "south:"],
    ["union U : u8 { halt go }", "go:"],
    ["package shop;", "shop:"],
    [field("a: [u8; ..] oops"), "[u8; n]"],
    [field("bits u8 { a: text }"), "(..)"],
  ])("for %s does not lead to %s", (schema, refused) => {
    const [{ hint = "" }] = compileText(PRELUDE + schema).diagnostics;
    expect(hint).not.toContain(refused);
  });
});

test.each([
  ["a: string(..) @pad(0)", "FX401", "never padded"],
  ["a: bytes(..) @typed", "FX401", "Uint8Array already"],
  ["a: [string(..); ..] @typed", "FX401", "an array or a list"],
  ["a: string(..)? @null(0)", "FX401", "Remove it."],
  ["a: [u8; ..] = 0", "FX405", "a list to empty"],
  ["a: [u8; ..] = []", "FX101", "Remove the default."],
  ["bits u64 { a: string(..) }", "FX306", "Its members are"],
  ["bits u64 { a: [bit; ..] }", "FX306", "Its members are"],
  ["a: [A; ..]", "FX206", "not even through a list"],
  ["a: bytes(20_000_000)", "FX502", "`bytes(..)`"],
])("the field %s gets %s, and a hint with “%s”", (text, code, words) =>
  expect(compileText(field(text)).diagnostics).toMatchObject([
    { code, hint: expect.stringContaining(words) },
  ]),
);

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

  test.each([
    ["[u16; 2]", "[u16; 3]", "[u16; ..3]"],
    ["[u16; 4]", "[u16; ..3]", "[u16; ..4]"],
    ["[U; 2]", "[U; 3]", "[U; ..3]"],
    ["string(2) @encoding(latin1)", "string(3)", "string(4)"],
    ["string(6) @encoding(utf16)", "string(6)?", "string(9)?"],
    ["[string(3); 2]", "[string(4); 2] @encoding(utf16)", "[string(6); 2] @encoding(utf16)"],
    ["string(2) @encoding(windows1252)", "string(9) @encoding(latin1)", "string(9)"],
    ["i32", "decimal(9, 2)", "decimal(12, 2)"],
    ["u8", "decimal(3, 1) @stored(comp3)", "decimal(4, 1) @stored(comp3)"],
    ["i16", "decimal(9, 2) @stored(u32)", "decimal(9, 2)"],
    ["date", "timestamp(s) @stored(u32)", "timestamp(s)"],
    ["timestamp", "timestamp(ns)", "timestamp(ns) @stored(i128)"],
    ["i16?", "i16? @null(-1)", "i16?"],
    ["i16", "decimal(3, 1)? @null(0)", "decimal(6, 1)?"],
    ["string(..)", "string(900)?", "string(..)?"],
    ["string(..) @encoding(latin1)", "string(9) @encoding(latin1)", "string(..) @encoding(latin1)"],
    ["string(4)", "string(..) @encoding(ascii)", "string(..)"],
    ["bytes(..)", "bytes(9)", "bytes(..)"],
    ["bytes(4)", "bytes(9)", "bytes(..)"],
    ["[string(..); ..]", "[string(4); ..9]", "[string(..); ..]"],
    ["[u8; ..]", "[u8; 9] = 0", "[u8; ..]"],
    ["[string(4); 2]", "[string(3); ..]", "[string(4); ..]"],
    ["bytes(..)", "string(..)", undefined],
    ["u128", "decimal(38, 0)", undefined],
    ["timestamp", "date", undefined],
    ["f64", "f16? @null(0)", undefined],
  ])("from %s to %s offers the type %s", async (before, after, offered) => {
    const { hint } = await refusalOf(record(`x: ${before};`), record(`x: ${after};`));
    expect(/rite `(.*?)`/.exec(hint)?.[1]).toBe(offered);
    if (offered)
      expect(await refusalOf(record(`x: ${before};`), record(`x: ${offered};`))).toBeUndefined();
  });

  test.each([
    [record("x: [u8; 2];"), record("x: [u8; 3]»;"), true],
    [record("x: [u16; 2];"), record("x: [u8; 3]»;"), false],
    [record("x: [U; 2];"), record("x: [U; 3]»;"), false],
    ["union V : u8 { a: [u8; 2] }", "union V : u8 { a: [u8; 3]» }", false],
  ])("from %s to %s offers a default just if that works", async (before, after, works) => {
    const { hint } = await refusalOf(before, after.replace("»", ""));
    expect(hint.includes("Give the array a default")).toBe(works);
    expect(!(await refusalOf(before, after.replace("»", " = 0")))).toBe(works);
  });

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

import fs from "node:fs";
import { codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, hex, scratch, seed, unhex, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { compileJava, fixture, show } from "./java/program.js";
import { codePageCases, halfCases, typeCases } from "./java/type-cases.js";

const many = (length, make) => Array.from({ length }, (_, i) => make(i)).join(" ");

/** Java's casts depend on the width and sign, so each count meets each integer and a sentinel. */
const STORED_COUNTS = [8, 16, 24, 32, 40, 48, 64, 128]
  .flatMap((bits) => [`u${bits}`, `i${bits}`])
  .flatMap((stored) =>
    ["date", "timestamp", "timestamp(ns)", "decimal(9, 2)", "decimal(38, 2)"].map(
      (type, i) => `record Count${i}${stored} { v: ${type}? @stored(${stored}) @null(65); }`,
    ),
  )
  .join(" ");

/** Each encoding in a tail, whose helpers differ from those of a string of fixed size. */
const TAIL_TEXTS = ["ascii", "latin1", "utf16", "windows1252", "ebcdic"]
  .map((encoding) => `@encoding(${encoding})`)
  .flatMap((attribute) => [attribute, `${attribute} @strict`])
  .concat("", "@strict")
  .flatMap((attributes, i) =>
    ["little", "big"].map(
      (order) => `record Text_${order}${i} @endian(${order}) { v: string(..) ${attributes}; }`,
    ),
  )
  .join(" ");

const SHORT = Symbol("too few bytes");

function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error.code === "out-of-bounds") return SHORT;
    if (!/^invalid-/.test(error.code)) throw error;
    return undefined;
  }
}

/** Damages a value with a tail: each word may be a start, a length or the tail's size. */
function fuzzTail(bytes, fixedSize, random) {
  const withWord = (at, change) => {
    const view = new DataView(Uint8Array.from(bytes).buffer);
    view.setUint32(at, change(view.getUint32(at, true)), true);
    return new Uint8Array(view.buffer);
  };
  const anywhere = () => random.integer(0, bytes.length - 4);
  const extremes = [0, 2 ** 26, 2 ** 26 + 1, 2 ** 29, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
  return [
    ...random.many(4, 4, () => withWord(anywhere(), (word) => word + random.pick([-1, 1]))),
    ...random.many(4, 4, () => withWord(anywhere(), () => random.pick(extremes))),
    withWord(fixedSize, () => random.pick(extremes)),
    Uint8Array.from([...withWord(fixedSize, (size) => size + 1), 0]),
    Uint8Array.from([...bytes, 0]),
    bytes.subarray(0, random.integer(1, bytes.length - 1)),
  ];
}

/** Gives a record of one `string(..)`, whose content is likely to be malformed. */
function noisyText(random) {
  const edges = [...unhex("00 20 41 80 9f a0 bf c2 d8 dc e0 ed ef f0 f4 fe ff")];
  const content = random.many(0, 8, () => random.pick(edges));
  return Uint8Array.of(0, 0, 0, 0, content.length, 0, 0, 0, content.length, 0, 0, 0, ...content);
}

function casesFor(layout, random) {
  const codec = codecFromLayout(layout);
  const root = { kind: layout.types[layout.name].kind, key: layout.name };
  const inputs = random.many(12, 12, () => codec.serialize(randomValue(layout, random)));
  const damaged = inputs.map((bytes) =>
    bytes.with(random.integer(0, bytes.length - 1), random.integer(0, 255)),
  );
  const edges = [...unhex("41 7f 80 8f 90 9f a0 bf c0 c2 e0 ed ef f0 f4 f5")];
  const noiseCount = layout.name === "Utf8" ? 2000 : 2;
  const noise = Array.from({ length: noiseCount }, () =>
    Uint8Array.from({ length: layout.size }, () => random.pick(edges)),
  );
  const fuzzed = codec.sizeAt
    ? inputs.flatMap((bytes) => fuzzTail(bytes, layout.size, random))
    : [];
  const texts = layout.name.startsWith("Text_")
    ? random.many(200, 200, () => noisyText(random))
    : [];
  return [...inputs, ...damaged, ...noise, ...fuzzed, ...texts, random.bytes(layout.size)].map(
    (bytes) => {
      const line = `${layout.name} ${hex(bytes)}`;
      const value = unlessRefused(() => codec.deserialize(bytes));
      if (value === undefined) return { line, expected: "refused" };
      if (value === SHORT) return { line, expected: "short" };
      const size = codec.sizeAt?.(bytes) ?? layout.size;
      const written = unlessRefused(() => hex(codec.serialize(value))) ?? "unwritable";
      return { line, expected: `${size} ${show(layout, root, value)} ${written}` };
    },
  );
}

/** The bits of a NaN are left open. */
const comparable = (result) =>
  result.includes("NaN") ? result.replace(/ [0-9a-f]+$/, "") : result;

describeWithTool(["javac"], "generated Java", (javac) => {
  /** Generates code from `schemas`, compiles it with the fixture `main`, and gives what that prints. */
  async function run(main, schemas, { input = "", ...options }) {
    const program = await compileJava(javac, [main], schemas, options);
    return program.run(main, input);
  }

  test.each([
    [
      "without",
      `${printSchema(randomSchema(seed, 100))} ${STORED_COUNTS} record Utf8 { text: string(6); }`,
    ],
    ["with", `${printSchema(randomSchema(seed, 80, { tails: true }))} ${TAIL_TEXTS}`],
  ])(
    `reads, refuses and writes what TypeScript does, %s tails (seed ${seed})`,
    async (kind, schema) => {
      const random = new Random(seed);
      const cases = Object.values(layoutsOf(schema)).flatMap((layout) => casesFor(layout, random));
      const input = cases.map(({ line }) => line).join("\n");
      const results = await run("Driver", { "schema.fixrec": schema }, { input });
      expect(results).toHaveLength(cases.length);
      expect(results).toContain("refused");
      expect(results.includes("short")).toBe(kind === "with");
      cases.forEach(({ line, expected }, i) => {
        expect(comparable(results[i]), line).toBe(comparable(expected));
      });
    },
    120_000,
  );

  test("stores and refuses wide numbers, times, sentinels, every half and both code pages", async () => {
    const schema = fixture("types.fixrec");
    const { Windows, Ebcdic } = layoutsOf(schema);
    const cases = [...typeCases, ...[Windows, Ebcdic].flatMap(codePageCases), ...halfCases()];
    const input = cases.map(([line]) => line).join("\n");
    const results = await run("Values", { "types.fixrec": schema }, { input });
    const wrong = cases.flatMap(([line, expected], i) =>
      results[i] === expected ? [] : { line, expected, found: results[i] },
    );
    expect(wrong.slice(0, 20)).toEqual([]);
  }, 120_000);

  test("writes tails to known bytes, sizes them, and names their faults", async () => {
    const schemas = {
      "tails.fixrec": fixture("tails.fixrec"),
      "tags.fixrec": fixture("tags.fixrec"),
      "wide.fixrec": `record Wide { ${many(4096, (i) => `f${i}: string(..);`)} }`,
    };
    const invalid = "IllegalArgumentException";
    const fixed = "0102 0000000004000000 0400000001000000 01 0f00000001000000 1000000003000000";
    const tail = "6100c3a9 0d00000002000000 07 7879 09 d101";
    expect(await run("Tails", schemas, {})).toEqual([
      `post=${`${fixed} 12000000 ${tail}`.replaceAll(" ", "")}`,
      "sizes=35 57 57",
      "sequence=true 16 TextArm[value=abc] Post[id=0, title=, tags=[], photo=null, flags=[]] 0",
      "apart=true",
      "overflow=BufferOverflowException Post: needs 57 bytes at index 1, but the limit is 57",
      "untouched=1 true",
      "underflow=BufferUnderflowException Post: needs 57 bytes at index 0, but the limit is 50",
      "index=IndexOutOfBoundsException Post: needs 4294967334 bytes at index 0, but the limit is 57",
      `stated=${invalid} Post: expected a tail of up to 256 MiB, in bytes, got 4294967295`,
      `turn=${invalid} Post.tags[0].name: expected content that starts at 13, in its turn, got 4`,
      `count=${invalid} Post.tags: expected up to 67108864 elements, got 4294967295`,
      `unbacked=${invalid} Grid.rows: expected content within the tail's 0 bytes, got 536870912 bytes from 0 on`,
      `leftover=${invalid} Body: expected a tail that its pointers use up, got 1 bytes left over`,
      `null=${invalid} Post.tags[0].name: expected a value, got null`,
      `arm=${invalid} Letter.body: expected a value, got null`,
      `huge=${invalid} Grid.rows[511]: expected a tail of up to 256 MiB, in bytes, got 268959744`,
      "surrogates=efbfbdf09f9880efbfbdfdff6100c100",
      `strict=${invalid} Texts.exact: expected well-formed text, got a lone surrogate`,
      `ascii=${invalid} Texts.ascii: expected US-ASCII text, got U+00E9`,
      `ebcdic=${invalid} Texts.host: expected EBCDIC text, got U+20AC`,
      "defaults=hi tail[size_=size[tail=[]], measure=[], __=[, ]] 36",
      "wide=32775 true",
    ]);
  }, 120_000);

  test("cuts strings, names faults, and takes awkward names and the widest record", async () => {
    const schemas = {
      "cases.fixrec": fixture("cases.fixrec"),
      "money.fixrec": fixture("money.fixrec"),
      "prices.fixrec": `record Prices { ${many(4096, (i) => `f${i}: decimal(18, 9) = "-${i}.5";`)} }`,
      "sums.fixrec": `record Sums { ${many(4096, (i) => `f${i}: decimal(38, 9) = "${i}.5";`)} }`,
      "wide.fixrec": `record Wide { ${many(4096, (i) => `f${i}: string(20);`)} }`,
    };
    const { version, fingerprint } = layoutsOf(schemas["money.fixrec"]).Money;
    const invalid = "IllegalArgumentException";
    expect(await run("Cases", schemas, { package: "com.example" })).toEqual([
      "cut=610000006120206b00",
      "surrogate=efbfbd626162630000",
      `nul=${invalid} Text.name: expected UTF-8 text without NUL, got U+0000`,
      `ascii=${invalid} Text.code: expected US-ASCII text without NUL, got U+00E9`,
      `strict=${invalid} Text.key: expected a string of up to 2 bytes, got 3`,
      `null=${invalid} Text.name: expected a value, got null`,
      `range=${invalid} Order.lots: expected an integer from 0 to 65535, got 65536`,
      `rounding=${invalid} Order.lines[1].amount: expected up to 2 digits before the point and 2 after, got 1.005`,
      "overflow=BufferOverflowException Order: needs 15 bytes at index 0, but the limit is 14",
      "underflow=BufferUnderflowException Order: needs 15 bytes at index 0, but the limit is 14",
      "index=IndexOutOfBoundsException Order: needs 15 bytes at index 1, but the limit is 15",
      `tag=${invalid} Event: expected the number of one of money, halt, list, got 0`,
      "defaults=String_[class_=0, value=0, buffer=18446744073709551615, at=0.1, SIZE_=true, " +
        'Side_=number_, Objects_=far, that="LF\\u000a*/E, hash=[5, 5], index=4, price=1.50, day=2024-02-29]',
      "constants=3 18446744073709551615",
      `facts=4 ${version} ${fingerprint}`,
      "wide=true false true",
      "mapped=Order[lots=258, lines=[Money[amount=0.00], Money[amount=-0.01]]] 16 BIG_ENDIAN",
    ]);
  }, 120_000);
});

test.each([
  ["FX702", "fields that clash once renamed", "record A { int: u8; int_: u8; }"],
  ["FX702", "classes that differ only in case", "record Ab { a: u8; } record AB { a: u8; }"],
  ["FX704", "a keyword in the package", "record A { a: u8; }", "com.int"],
  ["FX704", "a path as the package", "record A { a: u8; }", "../up"],
  ["FX704", "a very large enum", `enum E : u16 { ${many(2001, (i) => `m${i},`)} }`],
])("Java reports %s for %s, and writes nothing", (code, _, text, name = "a") => {
  const out = scratch();
  const schema = write(scratch(), "schema.fixrec", text);
  const result = fixrec(["generate", schema, "--target", "java", "--package", name, "--out", out]);
  expect(result.stderr).toContain(code);
  expect(fs.readdirSync(out)).toEqual([]);
});

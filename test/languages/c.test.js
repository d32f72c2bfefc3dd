import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { describe, expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { hex, scratch, seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { COMPILE_TIME, compileAndRun, COMPILERS, fixture, headersOf } from "./c-compile.js";
import { asTypeScriptPrints, driverSource, wordsOf } from "./c-driver.js";

function orRefused(work) {
  try {
    return work();
  } catch (error) {
    if (error.code === "out-of-bounds") return "short";
    if (!["invalid-value", "invalid-bytes"].includes(error.code)) throw error;
    return "refused";
  }
}

/** Good records, damaged ones and noise. */
function samplesOf(codec, random) {
  return Array.from({ length: 60 }, (_, i) => {
    if (i % 10 === 0) return random.bytes(codec.size);
    const bytes = codec.serialize(randomValue(codec.layout, random, { lossy: true }));
    for (let left = i % 4; left > 0; left--) {
      bytes[random.integer(0, bytes.length - 1)] = random.pick([0, 2, 32, ...random.bytes(3)]);
    }
    return bytes;
  });
}

/** Values with a word nudged or replaced, cut short, or with bytes after them that the tail may claim. */
function tailSamplesOf(codec, random) {
  return Array.from({ length: 200 }, (_, i) => {
    const whole = codec.serialize(randomValue(codec.layout, random, { lossy: true }));
    if (i % 10 === 0) return whole.subarray(0, random.integer(0, whole.length - 1));
    const bytes = Buffer.concat([whole, random.bytes(random.pick([0, 0, 1, 8]))]);
    if (i % 10 === 1) bytes.writeUInt32LE(bytes.length - codec.size - 4, codec.size);
    else {
      const at = random.integer(0, random.pick([codec.size, bytes.length - 4]));
      const nudged = (bytes.readUInt32LE(at) + random.pick([-1, 1, 2, 8])) >>> 0;
      const edges = [0, 2 ** 26, 2 ** 26 + 1, 2 ** 29, 2 ** 31, 2 ** 32 - 1];
      bytes.writeUInt32LE(random.chance(0.6) ? nudged : random.pick(edges), at);
    }
    return bytes;
  });
}

function expectSameAsTypeScript(line, codec, bytes) {
  const place = `${codec.name} from ${hex(bytes)}`;
  const value = orRefused(() => codec.deserialize(bytes));
  if (typeof value === "string") return expect(line, place).toBe(value);
  const { name, types } = codec.layout;
  const words = wordsOf({ kind: types[name].kind, key: name }, value, types);
  const [printed, written] = line.split("|").map((part) => part.trim());
  expect(asTypeScriptPrints(`${printed} `).trim(), place).toBe(words.join(" ").trim());
  const rewrite = (from) => orRefused(() => hex(codec.serialize(codec.deserialize(from))));
  // The bits of a NaN are left open.
  const isOpen = words.includes("NaN") && written !== "refused";
  expect(isOpen ? rewrite(Buffer.from(written, "hex")) : written, place).toBe(rewrite(bytes));
}

async function compareWithTypeScript(compiler, flags, schema) {
  const random = new Random(seed);
  const layouts = Object.values(layoutsOf(schema, scratch()));
  const codecs = layouts.map((layout) => codecFromLayout(layout));
  const hasTail = codecs.map((codec) => codec.sizeAt !== undefined);
  const cases = codecs.flatMap((codec, index) =>
    [...samplesOf(codec, random), ...(hasTail[index] ? tailSamplesOf(codec, random) : [])].map(
      (bytes) => ({ codec, index, bytes }),
    ),
  );
  const input = Buffer.concat(
    cases.flatMap(({ index, bytes }) => {
      const head = Buffer.alloc(5, index);
      head.writeUInt32BE(bytes.length, 1);
      return [head, bytes];
    }),
  );
  const folder = await headersOf({ "schema.fixrec": schema });
  const source = driverSource(layouts, hasTail);
  const lines = compileAndRun(compiler, flags, folder, source, input).split("\n");
  expect(lines).toHaveLength(cases.length + 1);
  expect(lines).toContain("refused");
  cases.forEach(({ codec, bytes }, i) => expectSameAsTypeScript(lines[i], codec, bytes));
}

/** A record for each kind of count and each unit, since random schemas draw too few of them. */
function everyStorage() {
  const counts = ["decimal(2, 1)", "decimal(19, 0)", "decimal(38, 9)", "date", "timestamp(ns)"];
  const integers = ["u8", "i24", "u64", "i64", "u128", "i128"];
  const order = (i) => (i % 2 ? "@endian(big)" : "");
  const arms = counts.map((count, i) =>
    integers.map((integer) => `${count} @stored(${integer}) ${integer === "u8" ? "" : order(i)}`),
  );
  arms.push([1, 2, 9, 10, 18, 19, 38].map((digits) => `decimal(${digits}, 0) @stored(comp3)`));
  const unions = arms.map((types, i) => {
    const body = types.map((type, j) => `a${j}: ${type};`).join(" ");
    return `union Counts${i} : u8 { ${body} }`;
  });
  const records = [56, 64, 72, 88, 128].map((bits, i) => {
    const members = (name) => `pad(${bits - 50}); ${name}1: i31; ${name}2: bit; ${name}3: u18;`;
    const units = `bits u${bits} { ${members("a")} } bits u${bits} @msbFirst { ${members("b")} }`;
    return `record Unit${bits} ${order(i + 1)} { ${units} }`;
  });
  return [...unions, ...records].join("\n");
}

/** Small types, in which damage mostly hits a pointer, with each encoding and each way to nest. */
function everyTail() {
  const encodings = ["ascii", "latin1", "windows1252", "ebcdic", "utf16"];
  const texts = ["", ...encodings.map((name) => `@encoding(${name})`)].flatMap((encoding) =>
    ["", "@strict"].map((strict) => `string(..) ${encoding} ${strict}`),
  );
  const types = [
    ...texts,
    "[string(..); ..] @encoding(utf16) @endian(big) @strict",
    ...[
      "bytes(..)?",
      "[u3; ..]",
      "[bool?; ..]",
      "[[[u16; ..]; ..2]; ..]",
      "[[string(..); 2]; ..]?",
    ],
    ...["[string(3); ..]", "[[bit; 3]; ..]", "[Choice; ..]"],
  ];
  const records = types.map((type, i) => `record T${i} { a: ${type}; b: bytes(..); }`);
  return `union Choice : u8 { none; some: [i24; ..]; text: string(..); } ${records.join("\n")}`;
}

for (const { command, flags } of COMPILERS) {
  describeWithTool([command], `C headers under ${command}`, (compiler) => {
    test(
      `agree with TypeScript on values, bytes and refusals (seed ${seed})`,
      () => compareWithTypeScript(compiler, flags, printSchema(randomSchema(seed + command))),
      COMPILE_TIME,
    );

    test(
      `agree with TypeScript on every way to store a count, and on units of every size (seed ${seed})`,
      () => compareWithTypeScript(compiler, flags, everyStorage()),
      COMPILE_TIME,
    );

    test.each([
      ["random schemas", () => printSchema(randomSchema(seed + command, 20, { tails: true }))],
      ["every kind of content", everyTail],
    ])(
      `agree with TypeScript on whole and damaged tails, for %s (seed ${seed})`,
      (_, schema) => compareWithTypeScript(compiler, flags, schema()),
      COMPILE_TIME,
    );

    test(
      "encode tails from the caller's arrays, and refuse what does not fit or would be overwritten",
      async () => {
        const folder = await headersOf({
          "tails.fixrec": fixture("c-tails.fixrec"),
          "line.fixrec": "record Line { name: string(..); count: u8; }",
        });
        expect(compileAndRun(compiler, [...flags, "-O2"], folder, fixture("c-tails.c"))).toBe("ok");
      },
      COMPILE_TIME,
    );

    test(
      "cut strings, name the field at fault, and take imports, awkward names and comments",
      async () => {
        const money = "record Money { cents: i24; code: string(3) @encoding(ascii); }";
        const folder = await headersOf({
          "cases.fixrec": fixture("c-cases.fixrec"),
          "shared/money.fixrec": money,
        });
        const output = compileAndRun(compiler, [...flags, "-O2"], folder, fixture("c-cases.c"));
        expect(output).toBe(`6 0 ${layoutsOf(money).Money.fingerprint}`);
      },
      COMPILE_TIME,
    );
  });
}

describe("what C cannot take", () => {
  test.each([
    ["a renamed field", "FX702", { "a.fixrec": "record A { int: u8; int_: u8; }" }],
    ["a macro and a field", "FX702", { "a.fixrec": "record A { A_SIZE: u8; }" }],
    [
      "a list's type and a record",
      "FX702",
      { "a.fixrec": "record A { b: [u8; ..]; } record A_b_list { c: u8; }" },
    ],
    ["an arm and a function", "FX702", { "a.fixrec": "union A : u8 { encode: u8; }" }],
    [
      "one name in two included headers",
      "FX702",
      {
        "a.fixrec": 'import { B } from "./b.fixrec"; record A { b: B; }',
        "b.fixrec": "record A { x: u8; } record B { a: A; }",
      },
    ],
    [
      "headers that need each other",
      "FX703",
      {
        "a.fixrec": 'import { B } from "./b.fixrec"; record A { x: u8; } record C { b: B; }',
        "b.fixrec": 'import { A } from "./a.fixrec"; record B { a: A; }',
      },
    ],
    [
      "a trigraph in an included name",
      "FX704",
      {
        "a.fixrec": 'import { B } from "./b??-.fixrec"; record A { b: B; }',
        "b??-.fixrec": "record B { x: u8; }",
      },
    ],
  ])("%s is %s", async (_, code, schemas) => {
    await expect(headersOf(schemas)).rejects.toMatchObject({ diagnostics: [{ code }] });
  });

  test("unrelated schemas may share a name, and each has only the helpers that it needs", async () => {
    const folder = await headersOf({
      "a.fixrec": "record A { x: u16; }",
      "b.fixrec": "record A { x: string(2); }",
    });
    const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
    expect(read("a.h")).not.toContain("fixrec_store_text");
    expect(read("b.h")).toContain("fixrec_store_text");
  });
});

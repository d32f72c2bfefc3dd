import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, hex, scratch, seed, unhex, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { codePageCases, halfCases, typeCases } from "./java/type-cases.js";

const fixture = (name) => fs.readFileSync(path.join(import.meta.dirname, "java", name), "utf8");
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

/** A value as Driver.java prints it. */
function show(layout, type, value) {
  const list = (items) => `[${items.join(",")}]`;
  const definition = layout.types[type.key];
  switch (type.kind) {
    case "record":
      return list(definition.fields.map((field) => show(layout, field.type, value[field.name])));
    case "union": {
      const arm = definition.arms.find(({ name }) => name === value.kind);
      return list([`${arm.name}arm`, ...(arm.type ? [show(layout, arm.type, value.value)] : [])]);
    }
    case "array":
    case "list":
      return list(Array.from(value, (item) => show(layout, type.element, item)));
    case "optional":
      return value === null ? "null" : show(layout, type.value, value);
    case "string":
    case "bytes":
      return `x${hex(value)}`;
    case "float":
      return Number.isNaN(value) ? "NaN" : `${new BigInt64Array(Float64Array.of(value).buffer)[0]}`;
    case "integer":
      return `${type.bits === 128 ? value : BigInt.asIntN(64, BigInt(value))}`;
    case "timestamp":
      if (value instanceof Date) return `${BigInt(value.getTime()) * 1_000_000n}`;
      return `${type.unit === "us" ? value * 1000n : value}`;
    default:
      return `${value}`;
  }
}

function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (!/^invalid-/.test(error.code)) throw error;
    return undefined;
  }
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
  return [...inputs, ...damaged, ...noise, random.bytes(layout.size)].map((bytes) => {
    const line = `${layout.name} ${hex(bytes)}`;
    const value = unlessRefused(() => codec.deserialize(bytes));
    if (value === undefined) return { line, expected: "refused" };
    const written = unlessRefused(() => hex(codec.serialize(value))) ?? "unwritable";
    return { line, expected: `${show(layout, root, value)} ${written}` };
  });
}

/** The bits of a NaN are left open. */
const comparable = (result) =>
  result.includes("NaN") ? result.replace(/ [0-9a-f]+$/, "") : result;

describeWithTool(["javac"], "generated Java", (javac) => {
  /** Generates code from `schemas`, compiles it with the fixture `main`, and gives what that prints. */
  async function run(main, schemas, { input = "", ...options }) {
    const cwd = scratch({ [`${main}.java`]: fixture(`${main}.java`), input });
    await generate(scratch(schemas), { out: cwd, target: "java", ...options });
    const sources = fs.readdirSync(cwd, { recursive: true }).filter((f) => f.endsWith(".java"));
    const flags = ["-J-XX:TieredStopAtLevel=1", "-Xlint:all", "-Werror", "-encoding", "ascii"];
    const settings = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 };
    execFileSync(javac, [...flags, ...sources], settings);
    const java = path.join(path.dirname(javac), "java");
    return execFileSync(java, ["--limit-modules", "java.base", "-cp", ".", main, "input"], settings)
      .trim()
      .split(/\r?\n/);
  }

  test(`reads, refuses and writes what TypeScript does (seed ${seed})`, async () => {
    const schema = `${printSchema(randomSchema(seed, 100))} ${STORED_COUNTS} record Utf8 { text: string(6); }`;
    const random = new Random(seed);
    const cases = Object.values(layoutsOf(schema)).flatMap((layout) => casesFor(layout, random));
    const input = cases.map(({ line }) => line).join("\n");
    const results = await run("Driver", { "schema.fixrec": schema }, { input });
    expect(results).toHaveLength(cases.length);
    expect(results).toContain("refused");
    cases.forEach(({ line, expected }, i) => {
      expect(comparable(results[i]), line).toBe(comparable(expected));
    });
  }, 120_000);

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

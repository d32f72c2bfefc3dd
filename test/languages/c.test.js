import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { generate } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { hex, scratch, seed, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { driverSource, withDecodedText, wordsOf } from "./c-driver.js";

const WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wshadow", "-Wconversion"];
const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const COMPILE_TIME = 120_000;
const fixture = (name) => fs.readFileSync(path.join(import.meta.dirname, name), "utf8");

/** A folder with the schemas and their headers. */
async function headersOf(schemas) {
  const folder = scratch(schemas);
  await generate(folder, { out: folder, target: "c" });
  return folder;
}

function compileAndRun(compiler, flags, folder, source, input) {
  const program = path.join(folder, "main");
  const file = write(folder, "main.c", source);
  execFileSync(compiler, [...WARNINGS, ...SANITIZERS, ...flags, file, "-o", program]);
  // Nothing allocates, and the leak checker cannot run in some containers.
  const env = { ...process.env, ASAN_OPTIONS: "detect_leaks=0" };
  return execFileSync(program, { input, env, encoding: "utf8", maxBuffer: 2 ** 28 });
}

function orRefused(work) {
  try {
    return work();
  } catch (error) {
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

function expectSameAsTypeScript(line, codec, bytes) {
  const place = `${codec.name} from ${hex(bytes)}`;
  const value = orRefused(() => codec.deserialize(bytes));
  if (value === "refused") return expect(line, place).toBe("refused");
  const { name, types } = codec.layout;
  const words = wordsOf({ kind: types[name].kind, key: name }, value, types);
  const [printed, written] = line.split("|").map((part) => part.trim());
  expect(withDecodedText(`${printed} `).trim(), place).toBe(words.join(" "));
  const rewrite = (from) => orRefused(() => hex(codec.serialize(codec.deserialize(from))));
  // The bits of a NaN are left open.
  const isOpen = words.includes("NaN") && written !== "refused";
  expect(isOpen ? rewrite(Buffer.from(written, "hex")) : written, place).toBe(rewrite(bytes));
}

async function compareWithTypeScript(compiler, flags, schema) {
  const random = new Random(seed);
  const layouts = Object.values(layoutsOf(schema, scratch()));
  const cases = layouts
    .map((layout) => codecFromLayout(layout))
    .flatMap((codec, index) => samplesOf(codec, random).map((bytes) => ({ codec, index, bytes })));
  const input = Buffer.concat(cases.flatMap(({ index, bytes }) => [Uint8Array.of(index), bytes]));
  const folder = await headersOf({ "schema.fixrec": schema });
  const lines = compileAndRun(compiler, flags, folder, driverSource(layouts), input).split("\n");
  expect(lines).toHaveLength(cases.length + 1);
  expect(lines).toContain("refused");
  cases.forEach(({ codec, bytes }, i) => expectSameAsTypeScript(lines[i], codec, bytes));
}

const COMPILERS = [
  // Without the macro, C takes the path for a host of any byte order.
  { command: "gcc", flags: ["-std=c11", "-U__BYTE_ORDER__"] },
  { command: "g++", flags: ["-std=c++17", "-x", "c++"] },
];

for (const { command, flags } of COMPILERS) {
  describeWithTool([command], `C headers under ${command}`, (compiler) => {
    test(
      `agree with TypeScript on values, bytes and refusals (seed ${seed})`,
      () => compareWithTypeScript(compiler, flags, printSchema(randomSchema(seed + command))),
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

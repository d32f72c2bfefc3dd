import fs from "node:fs";
import path from "node:path";
import { atVersion, codecFromLayout } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { hex, scratch, seed, write } from "../support/project.js";
import { chainProject } from "../support/random-chains.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { COMPILE_TIME, compileAndRun, COMPILERS, fixture } from "./c-compile.js";

/** Generates each version in turn, where a version is `{ file: text }`, and gives the folder. */
async function headersOfVersions(...versions) {
  const folder = scratch();
  for (const files of versions) {
    for (const [name, text] of Object.entries(files)) write(folder, name, text);
    await generate(folder, { out: folder, target: "c" });
  }
  return folder;
}

/** Reads lines of a type's index, a version and hex, and prints each value as today's bytes. */
const driverOf = (headers, names) => `
#include <stdio.h>
#include <stdlib.h>
${headers.map((name) => `#include "${name}.h"`).join("\n")}

#define REWRITE(T) { \\
  static T value; \\
  static uint8_t written[T##_SIZE]; \\
  memset(&value, 0xa5, sizeof value); \\
  if (T##_decode_version(&value, version, bytes, size - 1, NULL) != FIXREC_SHORT_BUFFER) abort(); \\
  if (T##_decode_version(&value, version, bytes, size, NULL)) printf("refused"); \\
  else if (T##_encode(&value, written, sizeof written, NULL)) printf("unwritable"); \\
  else for (size_t i = 0; i < sizeof written; i++) printf("%02x", written[i]); \\
}

int main(void) {
  unsigned index, version;
  for (size_t size; scanf("%u %u %zu", &index, &version, &size) == 3; printf("\\n")) {
    uint8_t *bytes = (uint8_t *)malloc(size + 1) + 1;
    for (size_t i = 0; i < size; i++) if (scanf("%2hhx", &bytes[i]) != 1) return 1;
    ${names.map((name, i) => `if (index == ${i}) REWRITE(${name})`).join("\n")}
    free(bytes - 1);
  }
}`;

function rewrittenByC(compiler, flags, folder, cases) {
  const distinct = (list) => [...new Set(list)];
  const names = distinct(cases.map(({ today }) => today.name));
  const source = driverOf(distinct(cases.map(({ module }) => module)), names);
  const input = cases.map(
    ({ old, today, bytes }) =>
      `${names.indexOf(today.name)} ${old.version} ${bytes.length} ${hex(bytes)}\n`,
  );
  return compileAndRun(compiler, flags, folder, source, input.join("")).split("\n");
}

function rewrittenByInterpreter({ old, today, bytes }) {
  const codec = codecFromLayout(today);
  try {
    return hex(codec.serialize(atVersion({ ...codec, history: [old] }, 1).deserialize(bytes)));
  } catch (error) {
    if (error.code !== "invalid-bytes" && error.code !== "invalid-value") throw error;
    return "refused";
  }
}

const text = (size, encoding, more = "") => `string(${size}) @encoding(${encoding}) ${more}`;
const NARROW = ["ascii", "latin1", "windows1252", "ebcdic"];

/** Changes that random chains draw too seldom, as the type before and the type after. */
const CHANGES = [
  ...[...NARROW, "utf16"].map((from) => [text(8, from, "@pad(space)"), "string(24)"]),
  ...NARROW.map((from) => [text(8, from), text(16, "utf16", "@pad(space)")]),
  ["string(8)", text(16, "utf16")],
  ...NARROW.slice(1).map((to) => [text(4, "ascii"), text(4, to, "@pad(space)")]),
  [text(8, "utf16", "@endian(big) @strict"), "string(12) @pad(space)"],
  [text(8, "utf16", "@endian(big)"), text(10, "utf16")],
  ["string(4) @strict", "string(6)"],
  ["i8", "i128"],
  ["u64", "u128 @endian(big)"],
  ["u64", "decimal(38, 18)"],
  ["i64", "decimal(38, 19) @stored(comp3)"],
  ["u32", "decimal(19, 9) @stored(u64)"],
  ["decimal(5, 1) @stored(comp3)", "decimal(38, 34)"],
  ["decimal(20, 0)", "decimal(38, 18)"],
  ["decimal(4, 2) @stored(i16)", "decimal(9, 5)?"],
  ["date", "timestamp(us)"],
  ["date @stored(u16)", "timestamp(ns) @stored(i128)"],
  ["timestamp(s) @stored(u32)", "timestamp(ns) @stored(u64)"],
  ["[i3; 5]", "[f64?; ..300]"],
  ["[u7; ..9]", "[u64; ..9] @number"],
  ["[bit; 9]", "[bool; 11] = true"],
  ["i16? @null(-1)", "i24?"],
];

const FIRST = {
  "money.fixrec": "version 1; record Money { cents: i16; st_mtime: u8; }",
  "price.fixrec": "record Price { id: u8; }",
  "order.fixrec": `version 1;
    import { Money } from "./money.fixrec";
    enum Side : u8 { buy = 1, sell = 2 }
    union Pay : u8 { cash = 1; card: Money = 2; }
    record Order @endian(big) {
      id: u16; side: Side; name: string(3) @encoding(latin1); gone: u8; pay: Pay;
      bits u8 { low: u3; delta: i5; }
    }
    union Part : u8 { none = 0; words: [string(..)?; ..] = 1; }
    record Note { parts: [Part; ..2]; id: u8; }`,
};

/** `Price` has no history of its own, and a constant takes the name of one of its functions. */
const SECOND = {
  "money.fixrec": "version 2; record Money { st_mtime: u16; cents: decimal(9, 2); }",
  "price.fixrec": `const Price_decode_version = 5;
    record Price { id: u8 = 9; PATH_MAX: f32 = 0.1; small: date = "1970-01-03"; }`,
  "order.fixrec": String.raw`version 2;
    import { Money } from "./money.fixrec";
    import { Price } from "./price.fixrec";
    enum Side : u16 { hold = 1, sell = 7, buy = 300 }
    union Pay : u16 { card: Money = 1; coins = 5 @was(cash); gift = 3; }
    record Order {
      delta: i32?; low: u8; title: string(6) @was(name); pay: Pay; side: Side; id: u64;
      prices: [Price; 2]; least: i64 = -9223372036854775808; most: u128 = 18446744073709551617;
      text: string(12) = "a\"??/é1"; wide: string(8) = "😀a" @encoding(utf16);
      euro: string(2) = "€" @encoding(windows1252); long: string(5001) = "${"x".repeat(5000)}";
      key: bytes(2) = "00ff"; at: timestamp(s) = "1970-01-02"; rate: decimal(5, 2)? = 1.5;
      none: u8?; list: [u8; ..3]; next: Side = buy;
    }
    record Note { id: u16; }`,
};

for (const { command, flags } of COMPILERS) {
  describeWithTool([command], `older versions under ${command}`, (compiler) => {
    test(
      `read as the model says, after random chains of edits (seed ${seed})`,
      async () => {
        const { folder, cases: all } = chainProject(command === "gcc" ? 8 : 3);
        const cases = all.filter(({ today }) => !codecFromLayout(today).sizeAt);
        await generate(folder, { out: folder, target: "c" });
        const lines = rewrittenByC(compiler, flags, folder, cases);
        expect(cases.length).toBeGreaterThan(50);
        cases.forEach(({ old, today, bytes, expected }, i) => {
          // The bits of a NaN are left open, so the bytes are rewritten once more.
          const codec = codecFromLayout(today);
          const place = `${today.name} from ${hex(bytes)} of version ${old.version}`;
          expect(lines[i], place).toMatch(/^[\da-f]+$/);
          const found = codec.serialize(codec.deserialize(Buffer.from(lines[i], "hex")));
          expect(hex(found), place).toBe(hex(expected));
        });
      },
      COMPILE_TIME,
    );

    test(
      `agree with the interpreter on rare changes, also for damaged bytes (seed ${seed})`,
      async () => {
        const folder = scratch();
        const [olds, todays] = [1, 2].map((version) => {
          const records = CHANGES.map((types, i) => `record R${i} { a: ${types[version - 1]}; }`);
          const schema = `version ${version}; ${records.join("\n")}`;
          write(folder, "schema.fixrec", schema);
          return Object.values(layoutsOf(schema, folder));
        });
        const random = new Random(seed);
        const cases = olds.flatMap((old, i) =>
          Array.from({ length: 40 }, (_, n) => {
            const bytes = codecFromLayout(old).serialize(randomValue(old, random));
            if (n % 2) bytes[random.integer(0, bytes.length - 1)] = random.bytes(1)[0];
            return { module: "schema", old, today: todays[i], bytes };
          }),
        );
        await generate(folder, { out: folder, target: "c" });
        const lines = rewrittenByC(compiler, flags, folder, cases);
        expect(lines).toContain("refused");
        cases.forEach((item, i) =>
          expect(lines[i], `${item.old.name} from ${hex(item.bytes)}`).toBe(
            rewrittenByInterpreter(item),
          ),
        );
      },
      COMPILE_TIME,
    );

    test(
      "read bytes worked out by hand, with defaults, imports, removed tails and each error",
      async () => {
        const folder = await headersOfVersions(FIRST, SECOND);
        expect(compileAndRun(compiler, [...flags, "-O2"], folder, fixture("c-versions.c"))).toBe(
          "ok",
        );
      },
      COMPILE_TIME,
    );
  });
}

test("a record that stays the same shares its reader", async () => {
  const fields = Array.from({ length: 50 }, (_, i) => `f${i}: u8;`).join(" ");
  const versions = Array.from({ length: 6 }, (_, i) => ({
    "a.fixrec": `version ${i + 1};
      record Inner { ${fields} ${i === 5 ? "added: u8 = 1;" : ""} }
      record Outer { inner: Inner; name: string(${i + 1}); }`,
  }));
  const header = fs.readFileSync(path.join(await headersOfVersions(...versions), "a.h"), "utf8");
  expect(header.match(/fixrec_error fixrec_read_Inner_/g)).toHaveLength(1);
  expect(header.match(/fixrec_error fixrec_read_Outer_/g)).toHaveLength(5);
});

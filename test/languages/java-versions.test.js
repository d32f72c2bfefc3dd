import fs from "node:fs";
import path from "node:path";
import { atVersion, codecFromLayout } from "fixrec";
import { generate } from "fixrec/compiler";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { hex, scratch, seed, write } from "../support/project.js";
import { chainProject } from "../support/random-chains.js";
import { Random } from "../support/random-source.js";
import { describeWithTool } from "../support/tools.js";
import { compileJava } from "./java/program.js";

const INVALID = "java.lang.IllegalArgumentException:";
const many = (length, make) => Array.from({ length }, (_, i) => make(i)).join(" ");

/** Records each of `versions`, which are the files that change, and gives the files with their locks. */
async function recorded(...versions) {
  const folder = scratch();
  for (const [i, files] of versions.entries()) {
    for (const [name, text] of Object.entries(files)) {
      write(folder, `${name}.fixrec`, `version ${i + 1}; ${text}`);
    }
    // Java could refuse a version that is too large while it is today's.
    await generate(folder, { out: scratch(), target: "c" });
  }
  const read = (name) => [name, fs.readFileSync(path.join(folder, name), "utf8")];
  return Object.fromEntries(fs.readdirSync(folder).map(read));
}

/** Changes one byte, and gives what the interpreter of conversions makes of that. */
function damaged({ old, today, bytes: sound }, random) {
  const bytes = sound.with(random.integer(0, sound.length - 1), random.integer(0, 255));
  const codec = codecFromLayout(today);
  try {
    atVersion({ ...codec, history: [old] }, old.version).deserialize(bytes);
    return { old, today, bytes, isRefused: false };
  } catch (error) {
    if (!/^(invalid-|out-of-bounds)/.test(error.code)) throw error;
    return { old, today, bytes, isRefused: true };
  }
}

/** Stores the cases of one older layout as a file, and gives the driver's line and its result. */
function storedFile(folder, cases) {
  const [{ old, today }] = cases;
  const codec = codecFromLayout(old);
  const name = `${old.name}-${old.version}.rec`;
  const file = RecordFile.create(path.join(folder, name), codec);
  for (const { bytes } of cases) file.append(codec.deserialize(bytes));
  file.close();
  const expected = cases.map((sound) => hex(sound.expected)).join(" ");
  return { line: `${today.name} file ${name}`, expected };
}

describeWithTool(["javac"], "older versions in Java", (javac) => {
  /** Compiles `files`, and expects each `[type, version, hex, text]` of `cases`. */
  async function expectReadings(files, cases) {
    const program = await compileJava(javac, ["Older"], files);
    const lines = cases.map(
      ([type, version, bytes]) => `${type} ${version} ${bytes.replaceAll(" ", "")} show`,
    );
    expect(program.run("Older", lines.join("\n"))).toEqual(cases.map((parts) => parts.at(-1)));
    return program;
  }

  test(`old bytes and files read as the model says, and damage is refused (seed ${seed})`, async () => {
    const { files, cases } = chainProject(8);
    const random = new Random(seed);
    const damages = cases.map((sound) => damaged(sound, random));
    const lineOf = ({ old, today, bytes }) => `${today.name} ${old.version} ${hex(bytes)}`;
    const program = await compileJava(javac, ["Older"], files);
    const results = program.run("Older", [...cases, ...damages].map(lineOf).join("\n"));
    cases.forEach((sound, i) => expect(results[i], lineOf(sound)).toBe(hex(sound.expected)));
    expect(damages.some(({ isRefused }) => isRefused)).toBe(true);
    damages.forEach((damage, i) => {
      const result = results[cases.length + i];
      const isRefused = result === "short" || result.startsWith(INVALID);
      expect(isRefused, `${lineOf(damage)}: ${result}`).toBe(damage.isRefused);
    });

    const stored = [...new Set(cases.map(({ old }) => old))]
      .filter(({ version }) => version === 2)
      .map((layout) =>
        storedFile(
          program.folder,
          cases.filter(({ old }) => old === layout),
        ),
      );
    expect(program.run("Older", stored.map(({ line }) => line).join("\n"))).toEqual(
      stored.map(({ expected }) => expected),
    );
  }, 120_000);

  test("malformed text meets the @strict that it meets in TypeScript", async () => {
    const files = await recorded(
      {
        t: `record Recoded { a: string(1) @encoding(ascii); }
          record WasStrict { a: string(1) @encoding(ascii) @strict; }
          record Kept { a: string(1); }`,
      },
      {
        t: `record Recoded { a: string(3) @strict; }
          record WasStrict { a: string(3); }
          record Kept { a: string(3) @strict; }`,
      },
    );
    const program = await compileJava(javac, ["Older"], files);
    expect(program.run("Older", "Recoded 1 ff\nWasStrict 1 ff\nKept 1 ff")).toEqual([
      "efbfbd",
      `${INVALID} WasStrict.a: expected US-ASCII text, got invalid bytes`,
      `${INVALID} Kept.a: expected UTF-8 text, got invalid bytes`,
    ]);
  }, 60_000);

  test("converts known bytes, follows imports, names faults and gives way to names", async () => {
    const files = await recorded(
      {
        unit: "enum Unit : u8 { gram = 1, litre = 2 } record Amount { n: u8; unit: Unit; }",
        line: 'import { Amount } from "./unit.fixrec"; record Line { amount: Amount; }',
        shop: `import { Line } from "./line.fixrec";
          record Order { lines: [Line; ..2]; }
          record Numbers { a: u64; b: u64; c: i8; bits u8 { d: i4; e: u4; } f: u32; g: date; h: u64; }
          record Text { name: string(3); }
          union Extra : u8 { none = 0; words: [string(..)?; ..] = 1; }
          record Note { extra: Extra; text: string(..); }
          record Same { ShopVersions_: u8; } record ShopVersions { a: u8; } record Order_v1 { a: u8; }`,
      },
      {
        unit: `enum Unit : u16 { metre = 1, int = 7 @was(gram), litre = 9 }
          record Amount { unit: Unit; n: u32; }`,
        line: 'import { Amount } from "./unit.fixrec"; record Line { amount: Amount; }',
        shop: `import { Line } from "./line.fixrec";
          record Order { items: [Line; ..] @was(lines); }
          record Numbers {
            a: u128; b: decimal(22, 2); c: i64?; d: i8?; e: f64?; f: f64; g: timestamp(us); h: u64 @number;
          }
          record Text { name: string(4) @pad(space); key: bytes(2) = "01ff"; more: bytes(..) = "7f"; }
          record Note { text: string(..); }
          record Same { ShopVersions_: u8; } record ShopVersions { a: u8; } record Order_v1 { a: u8; }`,
      },
    );
    const numbers = "ffffffffffffffff ffffffffffffffff fe 9f ffffffff ffffffff";
    const note = (start) =>
      `01 0000000001000000 0a00000001000000 0b000000 01${start}00000001000000 78 79`;
    const line = (text) => `Line[amount=Amount[${text}]]`;
    await expectReadings(files, [
      [
        "Order",
        1,
        "02 0501 ff02",
        `Order[items=[${line("unit=int_, n=5")}, ${line("unit=litre, n=255")}]]`,
      ],
      [
        "Order",
        1,
        "02 0501 ff07",
        `${INVALID} Order.items[1].amount.unit: expected the number of one of gram, litre, got 7`,
      ],
      ["Order", 1, "03 0501 0501", `${INVALID} Order.items: expected up to 2 elements, got 3`],
      [
        "Numbers",
        1,
        `${numbers} 0700000000000000`,
        "Numbers[a=18446744073709551615, b=18446744073709551615.00, c=-2, d=-1, e=9.0, f=4.294967295E9, g=1969-12-31T00:00:00Z, h=7]",
      ],
      [
        "Numbers",
        1,
        `${numbers} 0000000000002000`,
        `${INVALID} Numbers.h: expected an integer from 0 to 9007199254740991, got 9007199254740992`,
      ],
      ["Text", 1, "612000", "Text[name=a, key=[1, -1], more=[127]]"],
      ["Note", 1, note("09"), "Note[text=y]"],
      [
        "Note",
        1,
        note("08"),
        `${INVALID} Note.extra.value[0]: expected content that starts at 9, in its turn, got 8`,
      ],
      ["Same", 1, "07", "Same[ShopVersions_=7]"],
    ]);
  }, 120_000);

  test("reads the widest record, and leaves out a version that no class can hold", async () => {
    const wide = (type) => ({ wide: `record Wide { ${many(4096, (i) => `f${i}: ${type};`)} }` });
    const nested = (more) => ({
      nested: `record Outer { inner: Inner; } record Inner { a: u8; ${more} }`,
    });
    const lists = many(4000, (i) => `f${i}: [u8; ..];`);
    const files = {
      ...(await recorded(wide("i24"), wide("decimal(12, 2)"))),
      ...(await recorded(nested(""), nested(lists), nested("b: u8 = 4;"))),
    };
    const { warnings } = await expectReadings(files, [
      ["Wide", 1, "ffffff".repeat(4096), `Wide[${many(4096, (i) => `f${i}=-1.00,`).slice(0, -1)}]`],
      ["Outer", 1, "07", "Outer[inner=Inner[a=7, b=4]]"],
      ["Outer", 2, "07", `${INVALID} Outer: expected one of the versions [1, 3], got 2`],
    ]);
    expect(warnings.map(({ code, message }) => `${code} ${message}`).sort()).toEqual(
      ["Inner", "Outer"].map((name) => expect.stringMatching(`^FX707 .*version 2 of \`${name}\``)),
    );
  }, 120_000);
});

test("versions that store a record alike share a reader, whose class gives way to a file", async () => {
  const schema = (type, more) => ({ shop: `record A { a: ${type}; } record B { ${more} }` });
  const files = await recorded(
    schema("u8", "b: u8;"),
    schema("u8", "b: u16;"),
    schema("u16", "b: u16;"),
  );
  const out = scratch({ "ShopVersions.java": "class ShopVersions {}" });
  await generate(scratch(files), { out, target: "java" });
  const read = (name) => fs.readFileSync(path.join(out, name), "utf8");
  expect(read("ShopVersions.java")).toBe("class ShopVersions {}");
  expect(read("ShopVersions_.java").match(/(?<=class )\w+_v\d+/g)).toEqual(["A_v1", "B_v1"]);
});

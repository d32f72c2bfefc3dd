import { spawnSync } from "node:child_process";
import path from "node:path";
import fs from "node:fs";
import { atVersion, codecFromLayout } from "fixrec";
import { generate } from "fixrec/compiler";
import { beforeAll, expect, test } from "vitest";
import { hex, scratch, seed, write } from "../support/project.js";
import { chainProject } from "../support/random-chains.js";
import { Random } from "../support/random-source.js";
import { describeWithTool } from "../support/tools.js";
import { canonical, driver, run } from "./python/support.js";

const CHAIN_TIME = 120_000;

const PRELUDE = `
import importlib, json, sys
from fixrec_files import at_version

def read(module, name, version, data):
    cls = getattr(importlib.import_module(module), name)
    return at_version(cls, version).deserialize(b"abc" + bytes.fromhex(data), 3)

def outcomes(show):
    def outcome(case):
        try:
            return show(read(*case))
        except ValueError as error:
            return f"ValueError: {error}"
    print(json.dumps([outcome(case) for case in json.load(sys.stdin)]))
`;
const AS_BYTES = `${PRELUDE}outcomes(lambda value: value.serialize().hex())`;
const AS_TEXT = `${PRELUDE}outcomes(repr)`;
// The driver imports a module named `schema`, which `canonical` does not use.
const AS_CANONICAL = `${PRELUDE}
sys.modules["schema"] = sys
driver = {"__name__": "driver"}
exec(${JSON.stringify(driver)}, driver)
outcomes(driver["canonical"])`;

/** Generates each set of schemas in turn, as the next version, and gives the output folder. */
async function history(...versions) {
  const folder = scratch();
  const out = path.join(folder, "out");
  for (const [i, schemas] of versions.entries()) {
    for (const [name, text] of Object.entries(schemas))
      write(folder, `${name}.fixrec`, `version ${i + 1};\n${text}`);
    await generate(folder, { out, target: "python" });
  }
  return out;
}

const u32 = (...numbers) => hex(new Uint8Array(Uint32Array.from(numbers).buffer));

const NOTE = [
  `union Part : u8 { none = 0; text: string(..) = 1; } record Gone { parts: [Part; ..]; }
   record Note { a: string(..); gone: Gone?; b: bytes(..); raw: [u16; ..]; }`,
  "record Note { b: bytes(..); a: string(..); }",
];
const IMPORTED = [
  {
    unit: "enum Tail : u8 { eur = 0, value = 1 } record tuple { n: u8 = 7; }",
    money: 'import { Tail } from "./unit.fixrec"; record Money { unit: Tail; cents: u8; }',
    order: 'import { Money } from "./money.fixrec"; record Order { price: Money; }',
  },
  {
    unit: "enum Tail : u8 { eur = 4, value = 5 } record tuple { n: u8 = 7; }",
    money: `import { Tail, tuple } from "./unit.fixrec";
      record Money { cents: u16; unit: Tail; extra: [tuple; 2]; }`,
    order: `import { Money } from "./money.fixrec";
      const _Older_Order_v1 = 1; const _older_member = 2; const _default_tuple = 3;
      record _type_Tail { n: u8; } record Order { price: Money; list: u8 = 1; classmethod: u8 = 2; }`,
  },
];
const DEFAULTS = [
  "record R { id: u8; }",
  String.raw`open enum Open : u8 { from = 1 } record R { id: u8; f: f32 = 0.1; z: f64 = -0.0;
    big: u64 = 18446744073709551615; d: decimal(6, 2) = 1.5; day: date = "0987-02-03";
    at: timestamp(us) = "1969-12-31T23:59:59.000001Z"; e: Open = from; grid: [[u8?; 2]; 2] = 3;
    text: string(..) = "a, (b] if \" else \\ + é😀 and enough more text to break the line"; }`,
];
const inOneFile = (texts) => history(...texts.map((schema) => ({ schema })));

let chains;
async function generatedChains() {
  const { folder, cases } = chainProject(8);
  const out = path.join(folder, "out");
  await generate(folder, { out, target: "python" });
  return { out, cases };
}

describeWithTool(["python3"], "Older versions in Python", (python) => {
  beforeAll(() => (chains ??= generatedChains()), CHAIN_TIME);

  /** Each of `cases` pairs the hex of a value of version 1 with what it reads as. */
  function expectReads(out, module, name, cases) {
    const input = cases.map(([data]) => [module, name, 1, data]);
    expect(run(python, out, AS_TEXT, input)).toEqual(cases.map(([, result]) => result));
  }
  const request = ({ module, old, today }, bytes) => [module, today.name, old.version, hex(bytes)];

  test(`read random chains of edits as the model does (seed ${seed})`, async () => {
    const { out, cases } = await chains;
    const input = cases.map((item) => request(item, item.bytes));
    expect(run(python, out, AS_BYTES, input)).toEqual(cases.map(({ expected }) => hex(expected)));
  });

  test(`read or refuse damaged bytes as TypeScript does (seed ${seed})`, async () => {
    const { out, cases } = await chains;
    const random = new Random(`damage ${seed}`);
    const damaged = cases
      .filter(({ old, today, bytes }) => old.version < today.version && bytes.length > 0)
      .map((item) => {
        const bytes = Uint8Array.from(item.bytes);
        bytes[random.integer(0, bytes.length - 1)] ^= 1 << random.integer(0, 7);
        return { ...item, bytes };
      });
    const expected = damaged.map(({ old, today, bytes }) => {
      const current = codecFromLayout(today);
      const stored = atVersion({ ...current, history: [old] }, old.version);
      try {
        return canonical(today, stored.deserialize(bytes));
      } catch {
        return "refused";
      }
    });
    const input = damaged.map((item) => request(item, item.bytes));
    const results = run(python, out, AS_CANONICAL, input);
    expect(expected).toContain("refused");
    expect(results.map((result) => (typeof result === "string" ? "refused" : result))).toEqual(
      expected,
    );
  });

  test("convert numbers, and check them as their version would", async () => {
    const out = await inOneFile([
      `enum Side : u8 { buy = 0, sell = 1 }
       record T @endian(big) { side: Side; n: i16; price: decimal(2, 1); day: date; k: [u8; ..1]; }`,
      `open enum Side : u8 { ask = 7 @was(sell), buy = 2 }
       record T { k: [f64; ..2]; from: Side @was(side); n: decimal(9, 2)?; price: decimal(9, 3); day: timestamp; }`,
    ]);
    const day = "datetime.datetime(1970, 1, 3, 0, 0, tzinfo=datetime.timezone.utc)";
    const value = `k=[9.0], from_=<Side.ask: 7>, n=Decimal('-2.00'), price=Decimal('1.500'), day=${day}`;
    expectReads(out, "schema", "T", [
      ["01 fffe 0000000f 00000002 0109", `T(${value})`],
      ["02 fffe 0000000f 00000002 0109", "ValueError: T.from_: expected a member of Side, got 2"],
      ["01 fffe 00000064 00000002 0109", expect.stringContaining("ValueError: T.price: ")],
      ["01 fffe 0000000f 7fffffff 0109", expect.stringContaining("ValueError: T.day: ")],
      ["01 fffe 0000000f 00000002 0209", "ValueError: T.k: expected a count of up to 1, got 2"],
      ["01", "ValueError: T: 13 bytes at offset 3 do not fit in a buffer of 4"],
    ]);
  });

  test("take a tail in its old order, and pass over what is gone", async () => {
    const note = (tag, start) =>
      `${u32(0, 1)}01${u32(1, 1, 11, 1, 12, 1, 14)} 61 ${tag}${u32(start, 1)} ff 62 0100`;
    expectReads(await inOneFile(NOTE), "schema", "Note", [
      [note("01", 10), "Note(b=b'b', a='a')"],
      [note("01", 9), expect.stringContaining("ValueError: Note.gone.parts[0].value: ")],
      [note("02", 10), expect.stringContaining("ValueError: Note.gone.parts[0].kind: ")],
    ]);
  });

  test("give each new field its default, as it reads once stored", async () => {
    const fields = [
      "id=1, f=0.10000000149011612, z=-0.0, big=18446744073709551615, d=Decimal('1.50')",
      "day=datetime.date(987, 2, 3)",
      "at=datetime.datetime(1969, 12, 31, 23, 59, 59, 1, tzinfo=datetime.timezone.utc)",
      "e=<Open.from_: 1>, grid=[[3, 3], [3, 3]]",
      String.raw`text='a, (b] if " else \\ + é😀 and enough more text to break the line'`,
    ];
    const out = await inOneFile(DEFAULTS);
    expectReads(out, "schema", "R", [["01", `R(${fields.join(", ")})`]]);
    const shares = `${PRELUDE}outcomes(lambda value: value.grid[0] is value.grid[1])`;
    expect(run(python, out, shares, [["schema", "R", 1, "01"]])).toEqual([false]);
  });

  test("reach the types of an import's imports, under names that give way", async () => {
    const price = "Money(cents=9, unit=<Tail.value: 5>, extra=[tuple(n=7), tuple(n=7)])";
    expectReads(await history(...IMPORTED), "order", "Order", [
      ["0109", `Order(price=${price}, list=1, classmethod=2)`],
      ["0509", "ValueError: Order.price.unit: expected a member of Tail, got 5"],
    ]);
  });

  test("read a record file that an earlier version wrote", async () => {
    const schemas = ["record A { n: u8; }", 'record A { s: string(..) = "x"; n: i16; }'];
    const [before, now] = [await inOneFile(schemas.slice(0, 1)), await inOneFile(schemas)];
    const head = `import json, sys
from fixrec_files import RecordFile
from schema import A
path = json.load(sys.stdin)
`;
    const file = path.join(before, "a.rec");
    const writing = "with RecordFile.create(path, A) as file: print(file.append(A(200)))";
    const reading = "with RecordFile.open(path, A) as file: print(json.dumps(repr(list(file))))";
    run(python, before, head + writing, file);
    expect(run(python, now, head + reading, file)).toBe("[A(s='x', n=200)]");
  });

  test("share a reader between the versions that store a type alike", async () => {
    const types = ["u8", "u8", "u16", "u16"];
    const out = await inOneFile(
      types.map((type) => `record A { n: ${type}; } record B { n: u8; }`),
    );
    const text = fs.readFileSync(path.join(out, "schema.py"), "utf8");
    expect(text.match(/^class _Older\w+/gm)).toEqual(["class _Older_A_v1"]);
    const input = [
      ["schema", "A", 2, "01"],
      ["schema", "A", 3, "0101"],
      ["schema", "B", 1, "02"],
    ];
    expect(run(python, out, AS_TEXT, input)).toEqual(["A(n=1)", "A(n=257)", "B(n=2)"]);
  });
});

describeWithTool(["mypy"], "Older versions under mypy --strict", (mypy) => {
  test(
    `pass for random chains, defaults, tails and imports (seed ${seed})`,
    async () => {
      const { out } = await (chains ??= generatedChains());
      const all = scratch();
      const folders = [
        out,
        await history(...IMPORTED),
        await inOneFile(NOTE),
        await inOneFile(DEFAULTS),
      ];
      folders.forEach((from, i) =>
        fs.cpSync(from, path.join(all, "all", `p${i}`), { recursive: true }),
      );
      const { stdout } = spawnSync(mypy, ["--strict", "-p", "all"], { cwd: all, encoding: "utf8" });
      expect(stdout).toMatch(/^Success/);
    },
    CHAIN_TIME,
  );
});

import path from "node:path";
import { codecFromLayout } from "fixrec";
import { generate } from "fixrec/compiler";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { snippet } from "../docs/manual.js";
import { layoutsOf } from "../support/layouts.js";
import { hex, root, scratch, seed, unhex } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import {
  canonical,
  driver,
  project,
  pythonsWithNumpy,
  refusal,
  resultsIn,
  run,
} from "./python/support.js";

function inputsFor(layout, random) {
  const { serialize } = codecFromLayout(layout);
  const written = () => serialize(randomValue(layout, random, { lossy: true }));
  const changed = (change) => {
    const bytes = written();
    // Pointers lie mostly in the fixed part, and the tail's size follows that.
    const end = random.chance(0.5) ? Math.min(layout.size + 4, bytes.length) : bytes.length;
    const at = random.integer(0, end - 1);
    return bytes.with(at, change(bytes[at]));
  };
  const damaged = () => changed(() => random.integer(0, 255));
  const nudged = () => changed((byte) => byte + random.pick([-1, 1]));
  return [
    ...random.many(8, 8, written),
    ...random.many(20, 20, damaged),
    ...random.many(10, 10, nudged),
    ...random.many(4, 4, () => random.bytes(layout.size)),
    written().subarray(1),
    written().subarray(0, -1),
  ];
}

function compareWithTypeScript(layout, bytes, outcome) {
  const { serialize, deserialize } = codecFromLayout(layout);
  const where = `${layout.name} ${hex(bytes)}`;
  let value;
  try {
    value = deserialize(bytes);
  } catch {
    return expect(outcome, where).toBe("refused");
  }
  const expected = canonical(layout, value);
  expect(outcome.value, where).toEqual(expected);
  try {
    serialize(value);
  } catch {
    // Such as the U+FFFD that a high byte in an `ascii` field reads as.
    return expect(outcome.bytes, where).toBe("refused");
  }
  // The bits of a NaN are open, so those are compared after TypeScript has read both.
  if (JSON.stringify(expected).includes('"NaN"')) {
    const again = (data) => canonical(layout, deserialize(data));
    expect(again(unhex(outcome.bytes)), where).toEqual(again(serialize(value)));
  } else expect(outcome.bytes, where).toBe(hex(serialize(value)));
}

describeWithTool(["python3"], "Python", (python) => {
  const expectResults = resultsIn(python);

  const draws = [seed, seed + 1, seed + 2].flatMap((seed) => [
    [seed, false],
    [seed, true],
  ]);
  test.each(draws)("agrees with TypeScript, seed %i, tails: %s", async (seed, tails) => {
    const text = printSchema(randomSchema(seed, 50, { tails }));
    const random = new Random(seed);
    const cases = Object.values(layoutsOf(text)).flatMap((layout) =>
      inputsFor(layout, random).map((bytes) => ({ layout, bytes })),
    );
    const out = path.join(await project({ "schema.fixrec": text }), "out");
    const input = cases.map(({ layout, bytes }) => [layout.name, hex(bytes)]);
    const outcomes = run(python, out, driver, input);
    cases.forEach(({ layout, bytes }, i) => compareWithTypeScript(layout, bytes, outcomes[i]));
  });

  test("carries constants, size, version and fingerprint", async () => {
    const schema = "version 1; const BIG = 0xffffffffffffffff; record R { a: u24; }";
    await expectResults(schema, [
      ["[R.SIZE, R.VERSION, R.FINGERPRINT]", [3, 1, layoutsOf(schema, scratch()).R.fingerprint]],
      ["[str(BIG), R.DTYPE]", ["18446744073709551615", null]],
    ]);
  });

  test("cuts, pads and refuses strings", () =>
    expectResults(
      `record T { s: string(4); }
       record K { s: string(4) @strict @pad(space); }
       record L { s: string(2) @encoding(latin1); }`,
      [
        ['T("aé日").serialize()', "61c3a900"],
        ['T("a😀").serialize()', "61000000"],
        ['T("\\ud800a").serialize()', "efbfbd61"],
        ['T("abcd\\0").serialize()', refusal("T.s")],
        ['T.deserialize(b"\\xf0\\x9f\\x98a").s', "\ufffda"],
        ['T.deserialize(b"\\xef\\xbb\\xbfa").s', "\ufeffa"],
        ['K("ab").serialize()', "61622020"],
        ...["abcde", "a ", "\\ud800"].map((text) => [`K("${text}").serialize()`, refusal("K.s")]),
        ['L("éÿa").serialize()', "e9ff"],
        ['L("ab€").serialize()', refusal("L.s")],
      ],
    ));

  test("names the field of a bad value", async () => {
    const bad = {
      u8: ["256", "-1", "1.0", "None", "10**5000"],
      i24: ["2**23"],
      "u64 @number": ["2**53"],
      f32: ["1e39", '"1"', "10**400"],
      bool: ["1", "None"],
      "bytes(2)": ['b"a"', '"ab"'],
      uuid: ['"a"'],
      date: ["datetime(2020, 1, 1)"],
      timestamp: ["datetime(2020, 1, 1)", 'datetime.fromisoformat("0001-01-01T00:00+01:00")'],
      "decimal(4, 2)": [
        "0.5",
        ...["100", "0.015", "NaN", "1E999999"].map((d) => `Decimal("${d}")`),
      ],
      "[u8; 2]": ["[1]", "{1, 2}", "None"],
      "[u8; ..1]": ["[1, 2]"],
      E: ["1", '"a"'],
      R0: ["1"],
    };
    const records = Object.keys(bad).map((type, i) => `record R${i} { f: ${type}; }`);
    const cases = Object.values(bad).flatMap((values, i) =>
      values.flatMap((value) => [
        [`R${i}(${value}).serialize()`, refusal(`R${i}.f`)],
        [`R${i}(${value}).serialize_into(bytearray(16))`, refusal(`R${i}.f`)],
      ]),
    );
    await expectResults(`enum E : u8 { a } ${records.join("\n")}`, cases);
  });

  test("names the field of a value that pandas takes for missing", () => {
    // These act as pandas's own do: NaT is a datetime whose methods raise, and NA has no truth.
    const missing = [
      'type("NaT", (datetime,), {"utcoffset": lambda _: int("NaT")})(1, 1, 1)',
      'type("NA", (), {"__eq__": lambda na, _: na, "__bool__": lambda _: len(0)})()',
      'float("nan")',
    ];
    const types = ["timestamp", "timestamp?", "date", "u8", "bool", "string(1)", "decimal(2, 1)"];
    const records = types.map((type, i) => `record R${i} { f: ${type}; }`);
    const cases = missing.flatMap((value) => [
      ...types.map((_, i) => [`R${i}(${value}).serialize()`, refusal(`R${i}.f`)]),
      [`U("at", [${value}]).serialize()`, refusal("U.value[0]")],
      [`U(${value}, []).serialize()`, refusal("U.kind")],
    ]);
    return expectResults(`union U : u8 { at: [timestamp; ..1]; } ${records.join("\n")}`, cases);
  });

  test("keeps the names and annotations of fields that are named as types", () =>
    expectResults(
      `enum E : u8 { to_bytes = 3 } record M { a: u8; }
       record R { bytes: u8; int: bytes(1); M: M; R: E?; typing: u8; classmethod: u8; }`,
      [
        ['R.deserialize(b"\\1\\2\\4\\1\\3\\5\\6").serialize()', "01020401030506"],
        [
          "[[name, hint.__name__] for name, hint in typing.get_type_hints(R).items() if hint in (int, bytes, M)]",
          Object.entries({ bytes: "int", int: "bytes", M: "M", typing: "int", classmethod: "int" }),
        ],
        ['typing.get_type_hints(R.deserialize)["return"] is R', true],
      ],
    ));

  test("gives the whole path, and refuses a short buffer", () =>
    expectResults(
      `record In { n: [i16; 2]; } union U : u8 { a: [u3; 2] = 1; }
       record Out { list: [In?; ..2]; u: U; } record Flat { n: u16; }`,
      [
        ['Out([None, In([0, 2**15])], U("a", [0, 0])).serialize()', refusal("Out.list[1].n[1]")],
        ['Out([], U("a", [0, 8])).serialize()', refusal("Out.u.value[1]")],
        ['Out([], U("b", 0)).serialize()', refusal("Out.u.kind")],
        ['Out.deserialize(b"\\1\\2" + bytes(11))', refusal("Out.list[0]")],
        ...["1", "-2", "2**63 - 1", "2**70"].flatMap((offset) => [
          [`Flat.deserialize(bytes(2), ${offset})`, refusal("Flat")],
          [`Flat(1).serialize_into(bytearray(2), ${offset})`, refusal("Flat")],
        ]),
      ],
    ));

  test("takes awkward names", () =>
    expectResults(
      `const len = 2; const SIZE = 3;
       enum Enum : u8 { None, name, value, mro, _order_, real }
       record ValueError { class: u8; int: u8; bytes: bytes(1); from: Enum; self: u8; SIZE: u8; }
       record raw { mro: ValueError; typing: u8; classmethod: [u8; ..len]; }`,
      [
        ["list(Enum.__members__)", ["None_", "name", "value", "mro_", "_order__", "real"]],
        ["[len_, SIZE, ValueError_.SIZE]", [2, 3, 6]],
        [
          "list(typing.get_type_hints(ValueError_))[:6]",
          ["class_", "int", "bytes", "from_", "self", "SIZE_"],
        ],
        ['raw_.deserialize(b"abc\\2efg\\1h\\0").serialize()', "61626302656667016800"],
        ['raw_.deserialize(b"abc\\7efg\\1h\\0")', refusal("raw_.mro_.from_")],
      ],
    ));

  test("keeps doc comments as text", () => {
    const doc = String.raw`"""; raise SystemExit # \N{x} \u000a \"`;
    const schema = `/// ${doc}\nrecord R {\n/// ${doc}\na: u8; }\n/// ${doc}\\\nenum E : u8 { a }`;
    return expectResults(schema, [["[R.__doc__, E.__doc__]", [doc, `${doc}\\`]]]);
  });

  test("takes the deepest nesting", () => {
    const value = `${"[".repeat(62)}7${"]".repeat(62)}`;
    return expectResults(`record R { a: ${"[".repeat(62)}u8${"; ..1]".repeat(62)}; }`, [
      [`R(${value}).serialize()`, `${"01".repeat(62)}07`],
      [`R.deserialize(b"\\1" * 62 + b"\\7").a == ${value}`, true],
    ]);
  });

  test("warns of every name in the standard library that it does not rename", async () => {
    const names = run(
      python,
      root,
      "import json, sys; print(json.dumps([*sys.stdlib_module_names]))",
    );
    const known = names.filter((name) => !name.startsWith("_"));
    const folder = scratch(
      Object.fromEntries(known.map((name) => [`${name}.fixrec`, "const A = 1;"])),
    );
    const { changed, warnings } = await generate(folder, { out: scratch(), target: "python" });
    const stems = (files) => files.map((file) => path.parse(file).name).sort();
    const kept = stems(changed).filter((name) => known.includes(name));
    expect(kept).toContain("calendar");
    expect(stems(warnings.map((warning) => warning.path))).toEqual(kept);
  });

  test("imports work in a package and on the module path", async () => {
    const folder = await project({
      "types.fixrec": "record Money { cents: u8; } type Fee = Money;",
      "shop/my-order.fixrec": 'import { Fee } from "../types.fixrec"; record Money { fee: Fee; }',
    });
    const code = (prefix) =>
      `from ${prefix}shop.my_order import Money; from ${prefix}types_ import Money as Fee\n` +
      "print(list(Money(Fee(7)).serialize()))";
    expect(run(python, folder, code("out."))).toEqual([7]);
    expect(run(python, path.join(folder, "out"), code(""))).toEqual([7]);
  });
});

describeWithTool(pythonsWithNumpy(), "Python with NumPy", (python) => {
  test("the manual's example maps a record file", async () => {
    const schema = `record Fee { cents: i16 @endian(big); }
      record Trade { id: u32; pad(1); symbol: string(4); at: timestamp; fee: Fee?;
        fills: [[f32; 2]; ..2]; price: decimal(9, 2); }`;
    const out = path.join(await project({ "trade.fixrec": schema }), "out");
    const codec = codecFromLayout(layoutsOf(schema).Trade);
    const file = RecordFile.create(path.join(out, "trades.rec"), codec);
    for (let i = 0; i < 200; i++) {
      const [at, fee, fills] = [new Date(i), { cents: -i }, [[i, 0.5]]];
      file.append({ id: i, symbol: `S${i}`, at, fee, fills, price: `${i}.25` });
    }
    file.close();
    const example = snippet("docs/python.md", "NumPy", "python").replaceAll("generated.", "");
    const code = `${example}import json
t = trades[126]
print(json.dumps([int(last_id), t["symbol"].decode(), str(t["at"]), int(t["fee"]["value"]["cents"]),
    int(t["fills"]["count"]), t["fills"]["items"].tolist(), int(t["price"]), str(trade.price)]))`;
    const fills = [126, 0].map((first) => [first, first && 0.5]);
    const time = "1970-01-01T00:00:00.126";
    expect(run(python, out, code)).toEqual([199, "S126", time, -126, 1, fills, 12625, "126.25"]);
  });
});

test.each([
  ["FX702", { "a.fixrec": "record R { from: u8; from_: u8; }" }],
  ["FX702", { "a.fixrec": "record R { a: u8; } const _struct_R = 1;" }],
  ["FX702", { "a.fixrec": "const A = 1;", "a/b.fixrec": "const B = 1;" }],
  ["FX704", { "a.fixrec": "record R { __hidden: u8; }" }],
  [
    "FX703",
    {
      "a.fixrec": 'import { B } from "./b.fixrec"; record A { b: B; } record C { n: u8; }',
      "b.fixrec": 'import { C } from "./a.fixrec"; record B { c: C; }',
    },
  ],
])("Python reports %s for %j", async (code, schemas) => {
  await expect(project(schemas)).rejects.toMatchObject({ diagnostics: [{ code }] });
});

test.each([
  [["calendar", "order"], ["calendar_records.fixrec"]],
  [["email/a", "email/b", "order"], ["email_records"]],
  [["calendar_records", "email_records/a", "shop/calendar", "shop/email/a", "time"], []],
])("the schemas %j are advised to become %j", async (names, advice) => {
  const folder = scratch(
    Object.fromEntries(names.map((name) => [`${name}.fixrec`, "const A = 1;"])),
  );
  const { warnings } = await generate(folder, { out: scratch(), target: "python" });
  expect(warnings).toMatchObject(
    advice.map((name) => ({ code: "FX705", hint: expect.stringContaining(`\`${name}\``) })),
  );
});

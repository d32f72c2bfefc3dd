import path from "node:path";
import { pathToFileURL } from "node:url";
import { atVersion, codecFromLayout, fromJson, toJson } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { jsonLines } from "../../dist/tools/data/export/json/lines.js";
import { openStoredFile } from "../../dist/tools/data/stored-file.js";
import { storedSource } from "../../dist/tools/data/stored-source.js";
import { errorOf } from "../codecs/codecs.js";
import { BOXED, CUSTOM, project } from "../codecs/projects.js";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, generated, root, scratch, seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";

const TYPES = `enum Side : u8 { buy, sell } open enum Code : u8 { ok }
  record Point { x: u8; y: u8 = 2; } union Step : u8 { move: Point; wait: u8?; stop; }`;
const codecOf = (type) => codecFromLayout(layoutsOf(`${TYPES} record A { v: ${type}; }`).A);

test.each([
  ["u48", 2 ** 48 - 1, 281474976710655],
  ["i64", -5n, "-5"],
  ["u64 @number", 5, 5],
  ["u128", 2n ** 128n - 1n, "340282366920938463463374607431768211455"],
  ["[f64; 4]", [NaN, Infinity, -Infinity, -0], ["NaN", "Infinity", "-Infinity", -0]],
  ["f16", 0.333251953125, 0.333251953125],
  ["f32? @null(nan)", null, null],
  ["decimal(5, 2) @stored(comp3)", "-1.50", "-1.50"],
  ["bytes(2)", Uint8Array.of(10, 255), "0aff"],
  ["string(..)", "a\0é ", "a\0é "],
  ["bytes(..)", Uint8Array.of(0, 10, 255), "000aff"],
  ["[bytes(..)?; ..]", [new Uint8Array(0), null], ["", null]],
  ["[[u64; ..]; ..] @typed", [BigUint64Array.of(1n), BigUint64Array.of()], [["1"], []]],
  ["date @stored(u16)", "1970-01-02", "1970-01-02"],
  ["timestamp(s)", new Date(-1000), "1969-12-31T23:59:59.000Z"],
  ["timestamp(us)", -1n, "1969-12-31T23:59:59.999999Z"],
  ["timestamp(ns)", 1_000_000_020n, "1970-01-01T00:00:01.000000020Z"],
  ["[i64; ..3] @typed", BigInt64Array.of(-1n, 2n), ["-1", "2"]],
  ["[f16; 2] @typed", Float32Array.of(1.5, NaN), [1.5, "NaN"]],
  ["[Code; 2]", ["ok", 9], ["ok", 9]],
  ["[Step; 2]", ...Array(2).fill([{ kind: "move", value: { x: 1, y: 0 } }, { kind: "stop" }])],
])("%s has its form in JSON", (type, value, json) => {
  expect(toJson(codecOf(type), { v: value })).toStrictEqual({ v: json });
  expect(fromJson(codecOf(type), { v: json })).toStrictEqual({ v: value });
});

test("toJson gives the value as it is stored, and refuses one that cannot be", () => {
  expect(toJson(codecOf("string(3)"), { v: "aéé" })).toEqual({ v: "aé" });
  expect(toJson(codecOf("f32"), { v: 0.1 })).toEqual({ v: 0.10000000149011612 });
  expect(errorOf(() => toJson(codecOf("timestamp"), { v: new Date(NaN) }))).toMatchObject({
    path: "A.v",
    message: expect.stringContaining("an invalid Date"),
  });
});

test.each([
  ["u64", 5, 5n],
  ["string(3)", "aéé", "aé"],
  ["bytes(1)", "FF", Uint8Array.of(255)],
  ["timestamp", "1970-01-01T02:30:00+02:30", new Date(0)],
  ["timestamp(us)", "1969-12-31T23:00:00.5-01:00", 500_000n],
  ["timestamp(s)", "1970-01-01T00:00:01.999Z", new Date(1000)],
  // Through an f32 this would become a tie, and then round down to 1.
  ["[f16; 1] @typed", [1 + 2 ** -11 + 2 ** -40], Float32Array.of(1 + 2 ** -10)],
  ["u8? = 4", undefined, 4],
  ["u8? = 4", null, null],
  ["i16? @null(-1)", undefined, null],
  ["[u16; 2] = 7 @typed", undefined, Uint16Array.of(7, 7)],
  ["[Side; ..2]", undefined, []],
  ["[Point; ..]", undefined, []],
  ['[string(..); 2] = "é"', undefined, ["é", "é"]],
  ['bytes(..) = "0aff"', undefined, Uint8Array.of(10, 255)],
  ["Point", { x: 1 }, { x: 1, y: 2 }],
  ["Step", { kind: "wait" }, { kind: "wait", value: null }],
])("fromJson reads %s from %j", (type, json, value) => {
  const parsed = JSON.parse(JSON.stringify({ v: json }));
  expect(fromJson(codecOf(type), parsed)).toStrictEqual({ v: value });
});

test.each([
  ["u8", '"1"', "", "an integer"],
  ["u8", "null", "", "got null"],
  ["u64", "9007199254740993", "", "in quotes"],
  ["u64 @number", "9007199254740993", "", "9007199254740991"],
  ...['"-1"', '""', '" 1"', '"0x1"', "1.5", "[1]", "true"].map((json) => ["u64", json, "", "0 to"]),
  ["f64", "1e999", "", "finite"],
  ["f64", '"1"', "", "finite"],
  ["f16", "65520", "", "f16"],
  ["decimal(5, 2)", "1.5", "", "a decimal string"],
  ["bool", "1", "", "a boolean"],
  ["Side", '"constructor"', "", "buy, sell"],
  ["string(1) @strict", '"ab"', "", "ab"],
  ["bytes(1)", '"0g"', "", "2 hex digits"],
  ["bytes(1)", "[1]", "", "2 hex digits"],
  ...['"0"', '"0g"', "[1]"].map((json) => ["bytes(..)", json, "", "two hex digits"]),
  ["[string(..); ..]", '["a", 1]', "[1]", "a string"],
  ["[u8; ..]", '"ab"', "", "an array"],
  ["[u8; ..] @typed", "[1, 256]", "[1]", "255"],
  ...["2024-02-30T00:00:00Z", "2024-01-01T00:00:00", "2024-01-01T00:00:00.0001Z", 0].map((json) => [
    "timestamp",
    JSON.stringify(json),
    "",
    "with a zone",
  ]),
  ["timestamp", '"0000-12-31T00:00:00Z"', "", "0001"],
  ["timestamp(ns)", '"2263-01-01T00:00:00Z"', "", "to 2262-04-11T23:47:16.854775807Z"],
  ["i16? @null(-1)", "-1", "", "means null"],
  ["[u8; 2] @typed", "[1, 256]", "[1]", "255"],
  ["[u8; 2]", '{"length": 2}', "", "an array"],
  ["[Point; ..2]", '[{"x": 1}, {}]', "[1].x", "missing"],
  ["[Point; ..2]", '[{"x": 256}]', "[0].x", "255"],
  ["Point", "[]", "", "an object"],
  ["Point", '{"z": 1}', "", '"z" is unknown'],
  ["Point", '{"__proto__": {"x": 1}}', "", '"__proto__" is unknown'],
  ["Step", '"stop"', "", "an object"],
  ["Step", '{"kind": "toString"}', "", "move, wait, stop"],
  ["Step", '{"kind": "stop", "value": 1}', "", '"value" is unknown'],
  ["Step", '{"kind": "move"}', ".value", "missing"],
  ["Step", '{"kind": "move", "value": {"x": -1}}', ".value.x", "-1"],
])("fromJson refuses %s from %s", (type, text, below, words) => {
  expect(errorOf(() => fromJson(codecOf(type), JSON.parse(`{"v": ${text}}`)))).toEqual({
    code: "invalid-value",
    path: `A.v${below}`,
    message: expect.stringContaining(words),
  });
});

test("fromJson refuses what is huge or no JSON, without reading through it", () => {
  const refusal = (type, json) => errorOf(() => fromJson(codecOf(type), json)).path;
  for (const type of ["[u8; ..4]", "[u8; 4] @typed", "[u8; ..]", "[u8; ..] @typed"])
    expect(refusal(type, { v: new Array(2 ** 32 - 1) })).toBe("A.v");
  expect(refusal("u128", { v: "9".repeat(1e7) })).toBe("A.v");
  expect(refusal("[u8?; 1]", { v: new Array(1) })).toBe("A.v[0]");
  for (const json of [undefined, null, "{}", new Map(), Promise.resolve({})])
    expect(refusal("u8?", json)).toBe("A");
  expect(errorOf(() => fromJson({}, {})).path).toBe("codec");
});

test("a field named as a member of every object takes its default", () => {
  const { A } = layoutsOf("record A { constructor: u8 = 1; bits u8 { toString: u8 = 2; } }");
  expect(fromJson(codecFromLayout(A), {})).toEqual({ constructor: 1, toString: 2 });
});

describe("a @custom field", () => {
  test("is its wire value in JSON, whatever its type", async () => {
    const { Boxed } = await (await project(BOXED)).load("boxed.js");
    const json = { small: "high", packed: ["low", "high"], maybe: null, row: [3], twice: { n: 1 } };
    const value = fromJson(Boxed, json);
    expect(value).toMatchObject({ maybe: { boxed: null }, twice: { boxed: { boxed: { n: 1 } } } });
    expect(toJson(Boxed, value)).toEqual(json);
  });

  test("that fromWire refuses is an invalid value", async () => {
    const { Host } = await (await project(CUSTOM)).load("host.js");
    expect(() => fromJson(Host, { port: 1, address: 1, others: [0], ttl: 1 })).toThrow(
      expect.objectContaining({
        code: "invalid-value",
        path: "Host.others[0]",
        cause: expect.any(RangeError),
      }),
    );
  });
});

test("under atVersion, the JSON is that version's and the value is today's", async () => {
  const folder = scratch();
  await generated("version 1; record R { n: u8; }", folder);
  const { R } = await generated("version 2; record R { m: u64 @was(n); k: u8 = 3; }", folder);
  expect(toJson(atVersion(R, 1), { m: 7n, k: 3 })).toEqual({ n: 7 });
  expect(fromJson(atVersion(R, 1), { n: 7 })).toEqual({ m: 7n, k: 3 });
});

test("the codecs that release 0.1.0 generated have JSON too", async () => {
  const file = path.join(root, "test/fixtures/generated/0.1.0/js/kept.js");
  const { Numbers } = await import(pathToFileURL(file).href);
  const value = Numbers.deserialize(
    Numbers.serialize(randomValue(Numbers.layout, new Random(seed))),
  );
  expect(toJson(Numbers, value).u64).toBe(`${value.u64}`);
  expect(fromJson(Numbers, toJson(Numbers, value))).toEqual(value);
});

describe.each([seed, seed + 1])("in the schema of seed %i", (schemaSeed) => {
  async function samples(options) {
    const text = printSchema(randomSchema(schemaSeed, 30, options));
    const [module, random] = [await generated(text), new Random(schemaSeed)];
    const layouts = Object.values(layoutsOf(text));
    return layouts
      .filter(({ name, types }) => types[name].kind !== "protocol")
      .map((layout) => [
        module[layout.name],
        Array.from({ length: 5 }, () => randomValue(layout, random)),
      ]);
  }

  test("toJson gives what `fixrec get` prints", async () => {
    for (const [i, [codec, values]] of (await samples()).entries()) {
      const name = path.join(scratch(), "values.rec");
      const file = RecordFile.create(name, codec);
      for (const value of values) file.append(value);
      file.close();
      // A process for each type would be slow, so the others go through the command's own functions.
      const chunks = [];
      for await (const chunk of jsonLines(
        storedSource(openStoredFile(name), { start: 0, count: values.length }),
      ))
        chunks.push(Buffer.from(chunk));
      const lines = Buffer.concat(chunks).toString().trimEnd().split("\n");
      if (i === 0) expect(fixrec(["get", name, 0]).stdout).toBe(`${lines[0]}\n`);
      expect(values.map((value) => toJson(codec, value))).toEqual(
        lines.map((line) => JSON.parse(line)),
      );
    }
  });

  test.each([false, true])(
    "fromJson gives back what toJson was given, tails: %s",
    async (tails) => {
      const drawn = await samples({ tails });
      expect(drawn.some(([codec]) => codec.sizeOf)).toBe(tails);
      for (const [codec, values] of drawn)
        for (const value of values)
          expect(fromJson(codec, toJson(codec, value))).toEqual(
            codec.deserialize(codec.serialize(value)),
          );
    },
  );
});

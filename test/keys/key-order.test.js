// Encoded keys and planned queries, held against a comparison of the decoded values.
import { codecFromLayout } from "fixrec";
import { describe, expect, it } from "vitest";
import { TailCursor } from "../../dist/runtime/buffer/tail.js";
import { keyEncoder } from "../../dist/runtime/keys/encode-key.js";
import { KeyBytes } from "../../dist/runtime/keys/key-bytes.js";
import { checkKey } from "../../dist/runtime/keys/key-fields.js";
import { queryPlanner } from "../../dist/runtime/keys/query.js";
import { layoutsOf } from "../support/layouts.js";
import { hex, seed, unhex } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { comparer } from "./key-model.js";

const ENUMS = `enum Side: i16 { sell = 300, buy = -2, hold = 7 }
  open enum Code: u8 { b = 9, a = 200 }
  enum Small: u3 { y = 5, x = 1 }`;

const layoutWith = (fields) => layoutsOf(`${ENUMS} record R { ${fields} }`).R;

function keyOfBytes(layout, fields, bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const tail =
    bytes.length > layout.size ? new TailCursor(view, layout.size + 4, bytes.length) : undefined;
  const out = new KeyBytes();
  const hasNull = keyEncoder(layout, { fields })(view, 0, tail, out);
  expect(tail?.next).toBe(tail?.start);
  return Object.assign(out.copy(), { hasNull });
}

const keyOf = (layout, fields, value) =>
  keyOfBytes(layout, fields, codecFromLayout(layout).serialize(value));

const covers = ({ from, to }, key) =>
  Buffer.compare(from, key) <= 0 && (!to || Buffer.compare(key, to) < 0);

const ENCODINGS = ["ascii", "latin1", "utf16", "windows1252", "ebcdic"];
const NUMBERS = [
  ...[8, 16, 24, 32, 40, 48, 64, 128].flatMap((bits) => [`u${bits}`, `i${bits}`]),
  ...["i64 @number", "Side", "Code", "Side?", "i16? @null(-9999)", "u64? @null(0)", "i32?"],
  ...["decimal(5, 2)", "decimal(18, 4)", "decimal(38, 10)", "decimal(10, 4) @stored(u32)"],
  ...["date", "date @stored(u16)", "date? @null(0)", "timestamp", "timestamp(s) @stored(u32)"],
  ...["timestamp(us)", "timestamp(ns)", "timestamp(us) @stored(i48)"],
];
const FIELDS = [
  ...[
    ...NUMBERS,
    ...NUMBERS.filter((type) => !/^(.8|Code)$/.test(type)).map((type) => `${type} @endian(big)`),
    ...["bool", "bool?", "uuid", "uuid?", "bytes(3)", "bytes(..)", "bytes(..)?", "string(..)?"],
    ...["decimal(7, 2) @stored(comp3)", "decimal(30, 0)? @stored(comp3)", "string(90)?"],
    ...["string(8)", "string(8) @pad(space)", "string(..)"],
    ...["string(8) @encoding(utf16) @endian(big)", "string(6) @pad(0xff)", "string(6) @pad(0x61)"],
    ...ENCODINGS.flatMap((encoding) =>
      ["string(8)", "string(8) @pad(space)", "string(..)"].map(
        (type) => `${type} @encoding(${encoding})`,
      ),
    ),
  ].map((type) => `k: ${type};`),
  ...["u5", "i5", "bit", "Small", "i19", "u32", "i32"].flatMap((type) => {
    const rest = 64 - 21 - ({ bit: 1, Small: 3 }[type] ?? type.slice(1));
    const members = `a: u21; k: ${type}; pad(${rest});`;
    return [`bits u64 { ${members} }`, `bits u64 @msbFirst { ${members} }`];
  }),
];

describe(`keys have the order of their values (seed ${seed})`, () => {
  it.each(FIELDS)("%s", (field) => {
    const layout = layoutWith(`note: string(..); ${field} last: u8;`);
    const codec = codecFromLayout(layout);
    const random = new Random(`${seed} ${field}`);
    const fields = ["k", "last"];
    const [byK, byLast] = fields.map((name) => comparer(layout, name));
    const records = random.many(40, 40, () => {
      const bytes = codec.serialize(randomValue(layout, random, { lossy: true }));
      return { ...codec.deserialize(bytes), key: keyOfBytes(layout, fields, bytes) };
    });
    const plan = queryPlanner(layout, [{ fields }]);
    const found = (query) => {
      const range = plan(query);
      return records.map(({ key }) => covers(range, key)).join();
    };
    const where = (matches) => records.map(matches).join();
    for (const a of records) {
      const b = random.pick(records);
      expect(a.key.hasNull).toBe(a.k === null);
      expect(where((r) => Buffer.compare(r.key, a.key))).toBe(
        where((r) => byK(r, a) || byLast(r, a)),
      );
      expect(found({ k: a.k })).toBe(where((r) => byK(r, a) === 0));
      expect(found({ k: { from: a.k } })).toBe(where((r) => byK(r, a) >= 0));
      expect(found({ k: { to: a.k } })).toBe(where((r) => byK(r, a) < 0));
      expect(found({ k: { from: a.k, to: b.k } })).toBe(
        where((r) => byK(r, a) >= 0 && byK(r, b) < 0),
      );
      expect(found({ last: { from: b.last }, k: a.k })).toBe(
        where((r) => byK(r, a) === 0 && r.last >= b.last),
      );
    }
  });
});

describe("the bytes of a key", () => {
  it.each([
    ["u32", 0x01020304, "01020304"],
    ["i16", -2, "7ffe"],
    ["u8?", null, "00"],
    ["u8?", 0, "0100"],
    ["decimal(3, 1) @stored(comp3)", "-0.1", "7fffffff"],
    ["string(..)", "a\0\x7f\x80é\u7e7f\u7e80😀", "62018081008169feffff7e80ffd83dffde0000"],
    ["bytes(..)", unhex("000102ff"), "0101010202ff00"],
  ])("%s", (type, k, expected) => {
    expect(hex(keyOf(layoutWith(`k: ${type};`), ["k"], { k }))).toBe(expected);
  });

  it.each([
    ["bool", "01", "80"],
    ["string(4)", "61000000", "61006200"],
    ["string(4) @pad(space)", "61202020", "61200062"],
    ["string(3)", "efbfbd", "ff0000"],
    ["decimal(3, 1) @stored(comp3)", "000c", "000d"],
    ["decimal(3, 1) @stored(comp3)", "123c", "123f"],
  ])("are the same for two stored forms of one %s", (type, a, b) => {
    const layout = layoutWith(`k: ${type};`);
    expect(hex(keyOfBytes(layout, ["k"], unhex(a)))).toBe(hex(keyOfBytes(layout, ["k"], unhex(b))));
  });

  it.each([
    ["string(..)", (size) => "a".repeat(size)],
    ["string(2000)", (size) => "a".repeat(size)],
    ["string(2000)", (size) => "é".repeat(500) + "a".repeat(size - 1000)],
    ["string(..)? @encoding(windows1252)", (size) => "€".repeat(size)],
    ["bytes(..)", (size) => new Uint8Array(size)],
  ])("hold values of up to 1,024 bytes in a %s", (type, make) => {
    const layout = layoutWith(`n: u32; k: ${type};`);
    const tooLarge = expect.objectContaining({ code: "invalid-value", path: "R.k" });
    const key = keyOf(layout, ["k"], { n: 0, k: make(1024) });
    expect(() => keyOf(layout, ["k"], { n: 0, k: make(1025) })).toThrow(tooLarge);
    expect(() => keyOf(layout, ["n", "k"], { n: 0, k: make(1021) })).toThrow(tooLarge);
    const plan = queryPlanner(layout, [{ fields: ["k"] }]);
    const queries = [make(1024), make(9000), { to: make(9000) }, { from: make(9000) }];
    expect(queries.map((k) => covers(plan({ k }), key))).toEqual([true, false, true, false]);
  });
});

describe("a value that its field cannot hold", () => {
  const seconds = (count) => new Date(1000 * count);
  // Each row has stored values in their order, and values with the number of stored ones below them.
  it.each([
    ["u8", [0, 1, 255], [-1, 0], [0.5, 1], [256, 3], [2n ** 70n, 3], [-Infinity, 0], [Infinity, 3]],
    ["i64", [-(2n ** 63n), -1n, 2n ** 63n - 1n], [-1e30, 0], [-1.5, 1], [-0.5, 2], [2 ** 63, 3]],
    ["decimal(3, 1)", ["-0.1", "0.0", "0.1"], ["-0.11", 0], ["-0.01", 1], ["0.01", 2], ["1000", 3]],
    ["decimal(4, 1) @stored(u8)", ["0.0", "25.5"], ["-0.1", 0], ["25.51", 2], ["25.49", 1]],
    ["date @stored(u8)", ["1970-01-01", "1970-09-13"], ["1969-12-31", 0], ["1970-09-14", 2]],
    ["timestamp(s)", [-1, 0, 1].map(seconds), [seconds(-0.5), 1], [seconds(0.5), 2]],
    ["timestamp", [seconds(0)], [new Date(-8.64e15), 0], [new Date(8.64e15), 1]],
    ["string(2)", ["a", "ab", "b"], ["abc", 2], ["a\0", 1], ["\ud800", 3]],
    ["string(2) @pad(space) @encoding(ascii) @strict", ["a", "ab"], ["a ", 1], ["aé", 2]],
    ["bytes(2)", ["0100", "ffff"].map(unhex), [unhex("01"), 0], [unhex("010000"), 1]],
    ["bytes(1)", [unhex("ff")], [unhex("ffff"), 1], [unhex(""), 0]],
    ["Code", [0, "b", 255], [-1, 0], [300, 3]],
    ["i8? @null(5)", [null, 4, 6], [5, 2], [-200, 1]],
  ])("matches nothing, and is a bound in its place, for %s", (type, stored, ...outsiders) => {
    const layout = layoutWith(`n: u8; k: ${type};`);
    for (const fields of [["k"], ["n", "k"], ["k", "n"]]) {
      const keys = stored.map((k) => keyOf(layout, fields, { n: 255, k }));
      const plan = queryPlanner(layout, [{ fields }]);
      const found = (k) =>
        keys.map((key) => covers(plan(fields[0] === "n" ? { n: 255, k } : { k }), key));
      for (const [value, below] of outsiders) {
        expect(found(value)).not.toContain(true);
        expect(found({ to: value })).toEqual(keys.map((_, i) => i < below));
        expect(found({ from: value })).toEqual(keys.map((_, i) => i >= below));
      }
    }
  });
});

describe("a query", () => {
  const layout = layoutWith("a: u32; b: string(4); c: Side; id: uuid; f: f32; d: decimal(5, 2);");
  const keys = [["a", "b"], ["a"], ["c"], ["id"], ["d"]].map((fields) => ({ fields }));
  const plan = queryPlanner(layout, keys);

  it("takes the shortest key that serves it", () => {
    const queries = [{ a: 1 }, { b: "x", a: 1 }, { a: 1, b: undefined }, { a: 1, b: {} }];
    expect(queries.map((query) => plan(query).keyNumber)).toEqual([1, 0, 1, 0]);
  });

  it("takes any spelling of a value", () => {
    const id = "abcdef01-2345-6789-abcd-ef0123456789";
    expect(plan({ id: id.toUpperCase() })).toEqual(plan({ id }));
    expect(plan({ d: "01.5000" })).toEqual(plan({ d: "1.50" }));
    expect(plan({ a: 7n })).toEqual(plan({ a: 7 }));
  });

  it("converts the values and the bounds of a custom field", () => {
    const custom = queryPlanner(layout, keys, { a: ({ id }) => id });
    expect(custom({ a: { id: 7 } })).toEqual(plan({ a: 7 }));
    expect(custom({ a: { to: { id: 7 } } })).toEqual(plan({ a: { to: 7 } }));
  });

  it.each([
    [{ b: "x" }, "Add @index(b) to the record. Its keys are @index(a, b), "],
    [{ a: { from: 1 }, b: "x" }, "Add @index(b, a)"],
    [{ a: 1, c: "buy" }, "Add @index(a, c)"],
    [{ a: { from: 1 }, b: { to: "x" } }, "one range"],
    [{}, "no field"],
    [{ a: undefined }, "no field"],
    [7, "expected a query"],
    [{ z: 1 }, "R.z: there is no such field"],
    [{ f: 1 }, "R.f: no key can hold a field of type f32"],
    [{ a: "1" }, "R.a: expected a number"],
    [{ a: NaN }, "R.a: expected a number"],
    [{ a: null }, "R.a: expected a number"],
    [{ a: { form: 1 } }, "R.a: expected a number"],
    [{ a: -1, b: 5 }, "R.b: expected a string"],
    [{ c: "lend" }, "R.c: expected one of"],
    [{ d: 1.5 }, "R.d: expected a decimal string"],
    [{ id: "x" }, "R.id: expected a UUID"],
  ])("is refused as %o", (query, message) => {
    expect(() => plan(query)).toThrow(
      expect.objectContaining({ code: "invalid-value", message: expect.stringContaining(message) }),
    );
  });

  it.each([[[]], [["a", "a"]], [["z"]], [["f"]]])("needs a key that fits, unlike %j", (fields) => {
    expect(() => checkKey(layout, { fields })).toThrow("does not fit R");
  });
});

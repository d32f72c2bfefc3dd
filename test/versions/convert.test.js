import { describe, expect, test } from "vitest";
import { rootOf } from "../../dist/runtime/layout/link.js";
import { planConversion } from "../../dist/runtime/version/plan.js";
import { run } from "../../dist/runtime/version/steps.js";
import { layoutsOf } from "../support/layouts.js";
import { hex, unhex } from "../support/project.js";

/** A whole schema that declares `R`, or only the members of the record `R`. */
const shapeOf = (text) =>
  rootOf(layoutsOf(/(record|union) R\b/.test(text) ? text : `record R { ${text} }`).R);
const plan = (from, to, options) =>
  planConversion(shapeOf(from), shapeOf(to), { names: "from", ...options });
const viewOf = (bytes) => new DataView(bytes.buffer);
const error = (code, path) => expect.objectContaining({ code, path });

/** Converts at odd offsets into a dirty buffer, whose other bytes have to stay. */
function convert(from, to, bytes, options) {
  const target = new Uint8Array(shapeOf(to).size + 4).fill(0xaa);
  run(plan(from, to, options), viewOf(unhex(`ee${bytes}`)), 1, viewOf(target), 3);
  expect([...target.subarray(0, 3), target.at(-1)]).toEqual([0xaa, 0xaa, 0xaa, 0xaa]);
  return hex(target.subarray(3, -1));
}

const withEnum = (declaration) => `${declaration} record R { a: E }`;
const OPEN = withEnum("open enum E : u8 { x }");
const WIDER_OPEN = withEnum("open enum E : u16 { x, y = 7, z = 300 }");
const nested = (type) => `record In { n: ${type} } record R { a: [In?; ..2] }`;

// prettier-ignore
describe.each([
  ["a: u8", "fe", "a: i24", "fe0000"],
  ["a: i8", "fe", "a: i64 @endian(big)", "fffffffffffffffe"],
  ["a: i40", "0100000080", "a: i48", "0100000080ff"],
  ["a: u64", "01020304050607f8", "a: u64 @endian(big)", "f807060504030201"],
  ["a: i16", "feff", "a: f64", "00000000000000c0"],
  ["a: f32", "0000c03f", "a: f64 @endian(big)", "3ff8000000000000"],
  ["a: date; b: timestamp", "01020000 0102030405000000", "record R @endian(big) { a: date; b: timestamp }", "00000201 0000000504030201"],
  ["a: u8; pad(2); b: u16", "01 0000 0203", "record R @aligned { c: u8 @was(a); b: u16 }", "01 00 0203"],
  ["a: u8; gone: u8 = 9", "01 09", "n: [i16; 2] = -2; a: u8; o: u8?; l: [u8; ..1]", "fefffeff 01 0000 0000"],
  ["bits u8 { a: bit; b: i3; pad(4) }", "0d", "b: i8; a: bool", "fe 01"],
  ["a: u8", "ff", "record R @endian(big) { bits u16 { n: u2 = 2; a: u9; pad(5) } }", "03fe"],
  ["a: [bit; 3]", "05", "a: [bool; 3]", "010001"],
  ["a: [i3; ..3]", "02 0f00", "a: [i5; ..4]", "02 3f0000"],
  ["a: [u4; 2]", "21", "a: [u8?; 2]", "0101 0102"],
  ["a: [u16; ..2]", "01 0102 0000", "a: [u16; ..256]", `0100 0102 ${"0000".repeat(255)}`],
  [nested("u8"), "02 0000 0107", nested("u16"), "02 000000 010700"],
  ["a: string(3)", "686900", "a: string(4) @pad(space)", "68692020"],
  ["a: string(2) @pad(space)", "6820", "a: string(3) @pad(space)", "682020"],
  ["a: string(2) @encoding(ascii)", "6869", "a: string(3)", "686900"],
  ["a: string(2) @encoding(latin1)", "e900", "a: string(2)", "c3a9"],
  ["a: decimal(4, 1)", "f1ffffff", "a: decimal(12, 3)", "24faffffffffffff"],
  ["a: decimal(17, 0)", "0000c16ff2862300", "a: decimal(18, 1)", "00008a5d78456301"],
  [withEnum("enum E : u8 { x, y }"), "01", withEnum("enum E : u16 { z = 258 @was(y), x = 1 }"), "0201"],
  [OPEN, "07", WIDER_OPEN, "0700"],
  [OPEN, "09", WIDER_OPEN, "0900"],
  ["union R : u8 { a: u8; b: u16 }", "00 0500", "union R : u16 { b: u32; c: u16 = 3 @was(a) }", "0300 05000000"],
  ["union R : u8 { a: u8; b }", "01 00", "union R : u8 { b; a: u16 }", "00 0000"],
])("%s (%s) and %s", (old, oldBytes, today, todayBytes) => {
  test("forward", () => expect(convert(old, today, oldBytes)).toBe(hex(unhex(todayBytes))));
  test("back", () => expect(convert(today, old, todayBytes)).toBe(hex(unhex(oldBytes))));
});

// prettier-ignore
test.each([
  ["a: u16", "0001", "a: u8", "R.a"],
  ["a: i8", "ff", "a: u64", "R.a"],
  ["a: i64", "ffffffffffffffff", "a: u64", "R.a"],
  ["a: u64", "0000000000000080", "a: i64", "R.a"],
  ["a: u64", "0000000000000100", "a: u48", "R.a"],
  ["a: u8", "08", "bits u8 { a: u3; pad(5) }", "R.a"],
  ["a: f64", "000000000000f83f", "a: i32", "R.a"],
  ["a: f64", "000000000000e07f", "a: f32", "R.a"],
  ["a: u8?", "0000", "a: u8", "R.a"],
  ["a: [u8; ..2]", "02 0102", "a: [u8; ..1]", "R.a"],
  ["a: [[u8; 2]; 2]", "0000 1000", "a: [[u4; 2]; 2]", "R.a[1][0]"],
  [nested("u16"), "02 000000 010001", nested("u8"), "R.a[1].n"],
  ["b: u16 @was(a)", "0001", "a: u8", "R.b"],
  ["a: string(3) @strict", "616263", "a: string(2)", "R.a"],
  ["a: string(3)", "616263", "a: string(2) @strict", "R.a"],
  ["a: string(2) @strict", "6120", "a: string(2) @strict @pad(space)", "R.a"],
  ["a: string(2)", "c3a9", "a: string(2) @encoding(ascii)", "R.a"],
  ["a: decimal(4, 2)", "65000000", "a: decimal(3, 1)", "R.a"],
  ["a: decimal(4, 1)", "e8030000", "a: decimal(3, 1)", "R.a"],
  [withEnum("enum E : u8 { x, y }"), "01", withEnum("enum E : u8 { x }"), "R.a"],
  [OPEN, "01", withEnum("enum E : u8 { x = 1 }"), "R.a"],
  [WIDER_OPEN, "2c01", OPEN, "R.a"],
  ["union R : u8 { a; b }", "01", "union R : u8 { a }", "R"],
  ["union R : u8 { a: u16 }", "00 0001", "union R : u8 { a: u8 }", "R.value"],
])("%s (%s) does not fit %s", (from, bytes, to, path) => {
  expect(() => convert(from, to, bytes)).toThrow(error("invalid-value", path));
});

// prettier-ignore
test.each([
  ["a: u8?", "0200", "a: u16?", "R.a"],
  ["a: [u8; ..1]", "0200", "a: [u8; ..2]", "R.a"],
  ["a: decimal(1, 0)", "0a000000", "a: decimal(3, 0)", "R.a"],
  [withEnum("enum E : u8 { x }"), "01", withEnum("enum E : u8 { x, y }"), "R.a"],
  ["union R : u8 { a }", "01", "union R : u8 { a; b }", "R"],
])("damaged %s (%s) does not become a good %s", (from, bytes, to, path) => {
  expect(() => convert(from, to, bytes)).toThrow(error("invalid-bytes", path));
});

test.each([
  ["a: string(4)", "61c3a962", "a: string(2)", "6100"],
  ["a: string(2)", "6120", "a: string(3) @pad(space)", "612020"],
  ["a: f64", "9a9999999999b93f", "a: f32", "cdcccc3d"],
])("%s (%s) to %s loses something, unless `lossless` refuses", (from, bytes, to, expected) => {
  expect(convert(from, to, bytes)).toBe(expected);
  expect(() => convert(from, to, bytes, { lossless: true })).toThrow(error("invalid-value", "R.a"));
});

test("a stored key with trailing spaces stays readable once spaces pad it", () => {
  const [old, today] = ["a: string(2) @strict", "a: string(3) @strict @pad(space)"];
  expect(convert(old, today, "6120", { names: "to" })).toBe("612020");
});

test.each([
  ["a: u8", "a: u8; b: u8", "R.b has no default and no field to take its value from"],
  ["a: u8", "a: string(1)", "R.a changes from u8 to string(1)"],
  ["a: u40", "a: f64", "R.a changes"],
  ["a: bytes(2)", "a: bytes(3)", "R.a changes"],
  ["a: [u8; 2]", "a: [u8; 3]", "R.a changes"],
  ["a: [u8; 3]", "a: [u8; ..2]", "R.a changes"],
  ["a: u8; b: u8", "c: u8 @was(a, b)", "R.c matches two names"],
  ["record A { n: u8 } record R { a: A }", "record B { n: u8 } record R { a: B }", "from A to B"],
  ["union R : u8 { a }", "union R : u8 { a: u8 }", "R.a gains its value"],
  ["union R : u8 { a }", "a: u8", "does not match the union R"],
])("%s and %s are incompatible", (from, to, reason) => {
  const message = expect.stringContaining(reason);
  expect(() => plan(from, to)).toThrow(expect.objectContaining({ code: "incompatible", message }));
});

test("neighbouring copies are merged, also across a nested record", () => {
  const schema = (first) => `record In { x: u8; y: u8 } record R { ${first} a: u32; b: In; c: u8 }`;
  expect(plan(schema("gone: u16;"), schema(""))).toMatchObject([{ from: 2, to: 0, size: 7 }]);
});

test("records that double twenty times have a small plan", () => {
  const levels = Array.from({ length: 20 }, (_, i) => `record D${i + 1} { a: D${i}; b: D${i} }`);
  const schema = (type) => `record D0 { n: ${type} } ${levels.join(" ")} record R { d: D20 }`;
  const steps = plan(schema("u8"), schema("u16"));
  expect(steps.length).toBeLessThanOrEqual(32);
  const source = Uint8Array.from({ length: 2 ** 20 }, (_, i) => i % 251);
  const target = new Uint16Array(source.length).fill(0xaaaa);
  run(steps, viewOf(source), 0, viewOf(target), 0);
  expect(target.findIndex((value, i) => value !== source[i])).toBe(-1);
});

test.each(["010000000000f07f", "ffffffffffffffff", "0000000000000080", "0100000000000000"])(
  "a field of eight bytes that moves keeps every bit of %s",
  (bytes) => {
    for (const type of ["f64", "i64"])
      expect(convert(`a: ${type}; b: u8`, `b: u8; a: ${type}`, `${bytes}07`)).toBe(`07${bytes}`);
  },
);

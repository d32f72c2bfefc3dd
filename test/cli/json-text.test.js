import { compile } from "fixrec/compiler";
import { expect, test } from "vitest";
import { rootJson } from "../../dist/tools/data/export/json/text.js";
import { linkLayout } from "../../dist/runtime/layout/link.js";
import { scratch, unhex, write } from "../support/project.js";

const TYPES = `
  enum Side : u8 { buy = 1 }
  open enum Nibble : u4 { none }
  record Flags { bits u8 { on: bit; tier: i3; nibble: Nibble; } }
  union Wide : u8 @aligned { n: u32 = 1; }
  union Step : u8 { side: Side = 1; stop = 2; }`;

function jsonOf(type, bytes) {
  const file = write(scratch(), "a.fixrec", `${TYPES} record A { v: ${type}; }`);
  const json = rootJson(linkLayout(compile(file).schemas[0].layouts.A));
  return json(new DataView(unhex(`ee ${bytes}`).buffer), 1);
}

test.each([
  ["u8", "ff", "255"],
  ["i16", "feff", "-2"],
  ["u16 @endian(big)", "0102", "258"],
  ["u32", "ffffffff", "4294967295"],
  ["i32", "ffffffff", "-1"],
  ["u64", "ffffffffffffffff", '"18446744073709551615"'],
  ["i64", "ffffffffffffffff", '"-1"'],
  ["i64 @number", "ffffffffffffffff", "-1"],
  ["[f32; 4]", "00000080 0000c07f 0000807f 000080ff", '[-0.0,"NaN","Infinity","-Infinity"]'],
  ["f64", "000000000000f83f", "1.5"],
  ["bool", "07", "true"],
  ["string(7)", "22 5c 0a c3a9 ff 00", '"\\"\\\\\\né\uFFFD"'],
  ["bytes(2)", "0aff", '"0aff"'],
  ["uuid", "00112233445566778899aabbccddeeff", '"00112233-4455-6677-8899-aabbccddeeff"'],
  ["date", "ffffffff", '"1969-12-31"'],
  ["timestamp", "e903000000000000", '"1970-01-01T00:00:01.001Z"'],
  ["decimal(5, 2)", "fbffffff", '"-0.05"'],
  ["[u64; 1] @typed", "0200000000000000", '["2"]'],
  ["[u8; ..3]", "02 0708 09", "[7,8]"],
  ["[u8?; 2]", "0005 0106", "[null,6]"],
  ["[bit; 3]", "05", "[true,false,true]"],
  ["[Nibble; 2]", "90", '["none",9]'],
  ["Flags", "2f", '{"on":true,"tier":-1,"nibble":2}'],
  ["u128", "ff".repeat(16), '"340282366920938463463374607431768211455"'],
  ["i128 @endian(big)", `${"ff".repeat(15)}fe`, '"-2"'],
  ["[f16; 3]", "5535 0080 00fc", '[0.333251953125,-0.0,"-Infinity"]'],
  ["timestamp(s) @stored(u8)", "3d", '"1970-01-01T00:01:01.000Z"'],
  ["timestamp(us)", "0100000000000000", '"1970-01-01T00:00:00.000001Z"'],
  ["timestamp(ns)", "ffffffffffffffff", '"1969-12-31T23:59:59.999999999Z"'],
  ["decimal(3, 1) @stored(comp3)", "123d", '"-12.3"'],
  ["[u8?; 2] @null(255)", "00ff", "[0,null]"],
  ["string(4) @encoding(ebcdic) @pad(space)", "c17f4040", '"A\\""'],
  ["Wide", "01000000 07000000", '{"kind":"n","value":7}'],
  ["[Step; 2]", "0101 0200", '[{"kind":"side","value":"buy"},{"kind":"stop"}]'],
])("%s from %s", (type, bytes, text) => {
  expect(jsonOf(type, bytes)).toBe(`{"v":${text}}`);
});

test("a long array is whole and in order", () => {
  const bytes = Buffer.from(Array.from({ length: 2500 }, (_, i) => i % 251));
  expect(JSON.parse(jsonOf("[u8; 2500]", bytes.toString("hex")))).toEqual({ v: [...bytes] });
});

test.each([
  ["[Step; 2]", "0200 0109", "A.v[1].value"],
  ["[Side; 2000]", `${"01".repeat(1999)}00`, "A.v[1999]"],
  ["Step", "0300", "A.v"],
  ["u8?", "0200", "A.v"],
  ["[u8; ..1]", "0200", "A.v"],
  ["u64 @number", "ffffffffffffffff", "A.v"],
])("bad bytes in %s are refused with their path", (type, bytes, path) => {
  expect(() => jsonOf(type, bytes)).toThrow(
    expect.objectContaining({ code: "invalid-bytes", path }),
  );
});

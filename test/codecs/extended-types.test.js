// The types beyond the first release's. The bytes come from Python's struct, codecs, datetime and integers.
import { createHash } from "node:crypto";
import { build } from "esbuild";
import { generate } from "fixrec/compiler";
import { beforeAll, describe, expect, test } from "vitest";
import { hex, scratch, unhex } from "../support/project.js";
import { ENGINES, errorOf, layoutsOf } from "./codecs.js";

const DECLARATIONS = `
  enum Side : u8 { buy = 1 }
  record Top @endian(big) { bits u40 @msbFirst { a: u3; b: u32; c: i5; } }
  record Low { bits u40 { a: u3; b: u32; c: i5; } }
  union Either : u16 @aligned { real: f64; small: u8; }`;

/** Type, value, bytes, and what is read back if that differs. */
const FITTING = [
  ["u128", 2n ** 127n + 5n, "05000000000000000000000000000080"],
  ["i128 @endian(big)", -(2n ** 64n) - 2n, "fffffffffffffffefffffffffffffffe"],
  ["f16", -0.333251953125, "55b5"],
  ["f16 @endian(big)", 65519.9, "7bff", 65504],
  ["f16", 2 ** -25, "0000", 0],
  ["[f16; 2] @typed", Float32Array.of(1.5, -2), "003e00c0"],
  ["decimal(38, 38)", `-0.${"9".repeat(38)}`, "01000000c0dd75f6853b79a557b3c4b4"],
  ["decimal(19, 2) @endian(big)", "-0.05", "fffffffffffffffffffffffffffffffb"],
  ["decimal(30, 20)", "0.00000000000000000007", "07000000000000000000000000000000"],
  ["decimal(5, 1) @stored(i16)", "-3276.8", "0080"],
  ["decimal(20, 0) @stored(u64)", "18446744073709551615", "ffffffffffffffff"],
  ["decimal(4, 2) @stored(u24) @endian(big)", "12.34", "0004d2"],
  ["decimal(5, 2) @stored(comp3)", "-123.45", "12345d"],
  ["decimal(4, 4) @stored(comp3)", "0.0012", "00012c"],
  ["decimal(1, 0) @stored(comp3)", "-0", "0c", "0"],
  ["date @stored(u16)", "2149-06-06", "ffff"],
  ["date @stored(i128)", "1969-12-30", "feffffffffffffffffffffffffffffff"],
  ["timestamp(s)", new Date(-1500), "feffffffffffffff", new Date(-2000)],
  ["timestamp(s) @stored(i32) @endian(big)", new Date("2038-01-19T03:14:07Z"), "7fffffff"],
  ["timestamp(us)", 253402300799999999n, "ff5f73cc0c448403"],
  ["timestamp(ns) @stored(u48)", 5n, "050000000000"],
  ["i24? @null(-2) @endian(big)", null, "fffffe"],
  ["u64? @number @null(0xffff_ffff_ffff_ffff)", null, "ffffffffffffffff"],
  ["f32? @null(nan)", null, "0000c07f"],
  ["f64? @null(0)", -0, "0000000000000080"],
  ["[u8?; 2] @null(255)", [null, 0], "ff00"],
  ["Side? @null(0)", null, "00"],
  ["string(6) @encoding(utf16) @endian(big)", "é😀", "00e9d83dde00"],
  ["string(4) @encoding(utf16) @pad(space)", "a😀", "61002000", "a"],
  ["string(2) @encoding(utf16)", "\udc00", "fdff", "\ufffd"],
  ["string(3) @encoding(windows1252) @pad(0x20)", "™œ", "999c20"],
  ["string(4) @encoding(ebcdic) @pad(space)", "[a¬", "ba815f40"],
  ["string(4) @pad(0xff)", "ÿ", "c3bfffff"],
  ["Top", { a: 5, b: 0x89abcdef, c: -3 }, "b13579bdfd"],
  ["Low", { a: 5, b: 0x89abcdef, c: -3 }, "7d6f5e4dec"],
  ["Either", { kind: "small", value: 7 }, "01000000000000000700000000000000"],
];

/** Type, value, and a part of the message. */
const BAD_VALUES = [
  ["u128", -1n, "a bigint from 0"],
  ["[f16; 1] @typed", Float32Array.of(65520), "f16"],
  ["decimal(5, 1) @stored(i16)", "3276.8", "from -3276.8 to 3276.7"],
  ["decimal(2, 0) @stored(u32)", "100", "up to 2 digits"],
  ["decimal(2, 0) @stored(u32)", "-1", "u32"],
  ["decimal(4, 2) @stored(comp3)", "1.005", "2 after"],
  ["decimal(38, 0)", `1${"0".repeat(38)}`, "up to 38 digits"],
  ["date @stored(u16)", "2149-06-07", "to 2149-06-06"],
  ["timestamp(s) @stored(i32)", new Date(2 ** 31 * 1000), "got 2038-01-19T03:14:08.000Z"],
  ["timestamp", new Date(NaN), "an invalid Date"],
  ["timestamp(us)", new Date(0), "a bigint"],
  ["timestamp(us)", 253402300800000000n, "a bigint"],
  ["timestamp(s)? @null(0)", new Date(999), "means null"],
  ["f32? @null(nan)", NaN, "means null"],
  ["f16? @null(1)", 1.0001, "means null"],
  ["string(4) @encoding(utf16) @strict", "a😀", "up to 4 bytes"],
  ["string(2) @encoding(utf16)", "ab\0", "NUL"],
  ["string(2) @encoding(ebcdic)", "ab€", "EBCDIC"],
  ["string(2) @encoding(latin1) @pad(0xff) @strict", "ÿ", "trailing padding"],
];

/** Type, bytes that another program may write, and their value or a part of the message. */
const FOREIGN_BYTES = [
  ["decimal(3, 1) @stored(comp3)", "123f", { value: "12.3" }],
  ["decimal(3, 1) @stored(comp3)", "000d", { value: "0.0" }],
  ["f32? @null(nan)", "010080ff", { value: null }],
  ["string(6) @encoding(utf16)", "610000006200", { value: "a" }],
  ["decimal(3, 1) @stored(comp3)", "123a", "packed decimal"],
  ["decimal(3, 1) @stored(comp3)", "1b3c", "packed decimal"],
  ["decimal(2, 1) @stored(comp3)", "123c", "up to 2 digits"],
  ["decimal(2, 0) @stored(u8)", "64", "up to 2 digits"],
  ["decimal(19, 0)", "0000e8890423c78a0000000000000000", "up to 19 digits"],
  ["timestamp(us)", "006073cc0c448403", "years"],
  ["date @stored(u128)", "00000000000000000100000000000000", "years"],
  ["string(2) @encoding(utf16) @strict", "00d8", "surrogate"],
];

const TYPES = [...new Set([...FITTING, ...BAD_VALUES, ...FOREIGN_BYTES].map(([type]) => type))];
const SCHEMA = DECLARATIONS + TYPES.map((type, i) => `record R${i} { v: ${type}; }`).join("\n");

describe.each(ENGINES)("%s", (_, codecsOf) => {
  let codecs;
  beforeAll(async () => (codecs = await codecsOf(SCHEMA)));
  const codecFor = (type) => codecs[`R${TYPES.indexOf(type)}`];
  const failure = (code, text) => ({
    code,
    path: expect.stringMatching(/^R\d+\.v/),
    message: expect.stringContaining(text),
  });

  test.each(FITTING.map(([type, v, bytes, read = v]) => [type, v, bytes, read]))(
    "%s stores %o",
    (type, v, bytes, read) => {
      const { serialize, deserialize, size } = codecFor(type);
      expect(hex(serialize({ v }, new Uint8Array(size).fill(0x55)))).toBe(bytes);
      expect(deserialize(unhex(bytes))).toEqual({ v: read });
    },
  );

  test.each(BAD_VALUES)("%s refuses %o", (type, v, text) => {
    expect(errorOf(() => codecFor(type).serialize({ v }))).toEqual(failure("invalid-value", text));
  });

  test.each(FOREIGN_BYTES)("%s meets the bytes %s", (type, bytes, expected) => {
    const read = () => codecFor(type).deserialize(unhex(bytes)).v;
    if (typeof expected === "string")
      expect(errorOf(read)).toEqual(failure("invalid-bytes", expected));
    else expect(read()).toEqual(expected.value);
  });
});

// Stored data depends on these forms, so none may ever change.
test.each([
  ["i128 @endian(big)", 16, "i128be"],
  ["f16", 2, "f16le"],
  ["decimal(38, 10)", 16, "decimal(38,10)le"],
  ["timestamp(ms) @stored(i64)", 8, "timestample"],
  ["timestamp(ns) @endian(big)", 8, "timestamp(ns)be"],
  ["date @stored(u8)", 1, "stored(u8,date)"],
  ["timestamp @stored(u48) @endian(big)", 6, "stored(u48be,timestamp)"],
  ["decimal(9, 2) @stored(comp3)", 5, "stored(comp3,decimal(9,2))"],
  ["i16? @null(-9999)", 2, "nullable(f1d8,i16le)"],
  ["f16? @null(nan) @endian(big)", 2, "nullable(7e00,f16be)"],
  ["string(6) @encoding(utf16) @endian(big) @pad(space)", 6, "string(6,utf16be,space)"],
  ["string(4) @encoding(windows1252) @pad(10)", 4, "string(4,windows1252,0x0a)"],
  ["string(4) @encoding(ebcdic) @pad(0x40)", 4, "string(4,ebcdic,space)"],
  ["string(4) @encoding(ebcdic) @pad(0x20)", 4, "string(4,ebcdic,0x20)"],
  ["string(4) @pad(0)", 4, "string(4,utf8,nul)"],
])("%s has its canonical form", (type, size, form) => {
  const digest = createHash("sha256").update(`record R ${size}\n0 v ${form}\n`).digest("hex");
  expect(layoutsOf(`record R { v: ${type}; }`).R.fingerprint).toBe(digest.slice(0, 16));
});

test("top-first bits and an aligned union have their canonical forms", () => {
  const { Top, Either } = layoutsOf(DECLARATIONS);
  const digest = (form) => createHash("sha256").update(form).digest("hex").slice(0, 16);
  expect(Top.fingerprint).toBe(
    digest("record Top 5\n0 a bits(u40be,37,u3)\n0 b bits(u40be,5,u32)\n0 c bits(u40be,0,i5)\n"),
  );
  expect(Either.fingerprint).toBe(digest("union Either 16 u16le\n0 real f64le\n1 small u8\n"));
});

test("a declaration wins over a later built-in type, and a fixed word over a constant", () => {
  const { R } = layoutsOf(`type u128 = bytes(3); const s = 1; const space = 2; const nan = 3;
    record R { a: u128; b: timestamp(s); c: string(1) @pad(space); d: f32? @null(nan); }`);
  expect(R.types.R.fields.map(({ type }) => type)).toMatchObject([
    { size: 3 },
    { unit: "s" },
    { pad: "space" },
    { null: "0000c07f" },
  ]);
});

test("a bundle holds only the code pages that it uses", async () => {
  const out = scratch({
    "s.fixrec": "record A { v: string(2); } record B { v: string(2) @encoding(ebcdic); }",
  });
  await generate(out, { out, target: "js" });
  const tablesFor = async (name) => {
    const stdin = { contents: `export { ${name} } from "./s.js";`, resolveDir: out };
    const { outputFiles } = await build({ stdin, bundle: true, format: "esm", write: false });
    return outputFiles[0].text.match(/(?<=codePage\(")[^"]+/g) ?? [];
  };
  expect(await tablesFor("serializeA")).toEqual([]);
  expect(await tablesFor("serializeB")).toEqual(["EBCDIC"]);
});

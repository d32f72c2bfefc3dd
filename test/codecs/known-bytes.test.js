// Bytes worked out without the product: by hand, by Buffer, or by Python's struct, datetime and decimal.
import { beforeAll, describe, expect, test } from "vitest";
import { hex, unhex } from "../support/project.js";
import { ENGINES, errorOf } from "./codecs.js";

const DECLARATIONS = `
  enum Side : u8 { buy = 'B', sell = 'S' }
  enum Level : i2 { low = -2, high = 1 }
  open enum Venue : u16 { london, tokyo = 0x102 }
  record Flags @endian(big) { bits u16 { urgent: bit; tier: u3; pad(4); level: Level; delta: i6; } }
  record Padded { a: u8; pad(2); b: u16; }
  record Word { a: i8; on: bool; side: Side; b: u8; }
  record BigWords @endian(big) { a: u8; b: i24; c: i16; venue: Venue; d: i8; e: i8; }
  record Orders { a: i16; b: i16 @endian(big); c: u8; d: u16; e: u16; }
  record Counted @endian(big) { items: [u16; ..256]; }
  record Native @aligned { a: i8; b: i16; c: i32; d: f64; e: i8; }
  union Event : u16 { halt = 0x201; side: Side = 2; padded: [Padded; 1] = 3; }`;
const UUID = "00112233-4455-6677-8899-aabbccddeeff";

/** Type, value, bytes, and what is read back if that differs. */
const FITTING = [
  ["u64", 2n ** 64n - 2n, "feffffffffffffff"],
  ["i64 @endian(big)", -(2n ** 63n), "8000000000000000"],
  ["i64 @number", -(2 ** 53 - 1), "010000000000e0ff"],
  ["u64 @number @endian(big)", 2 ** 53 - 1, "001fffffffffffff"],
  ["f32", 0.1, "cdcccc3d", Math.fround(0.1)],
  ["f32", 3.4028235e38, "ffff7f7f", 3.4028234663852886e38],
  ["f32", -Infinity, "000080ff"],
  ["f64 @endian(big)", 0.1, "3fb999999999999a"],
  ["f64", -0, "0000000000000080"],
  ["bool", true, "01"],
  ["string(4)", "é€", "c3a90000", "é"],
  ["string(4)", "\ufeffa", "efbbbf61"],
  ["string(4)", "\ud800", "efbfbd00", "\ufffd"],
  ["string(4) @pad(space) @encoding(latin1)", " é\x80", "20e98020"],
  ["bytes(2)", Uint8Array.of(0, 255), "00ff"],
  ["uuid", UUID.toUpperCase(), "00112233445566778899aabbccddeeff", UUID],
  ["date", "0001-01-01", "c606f5ff"],
  ["date", "2024-02-29", "464d0000"],
  ["date @endian(big)", "9999-12-31", "002cc0a0"],
  ["timestamp", new Date("0001-01-01T00:00:00.000Z"), "0028d3ed7cc7ffff"],
  ["timestamp", new Date("9999-12-31T23:59:59.999Z"), "ffdb1fd277e60000"],
  ["decimal(9, 2)", "-12.34", "2efbffff"],
  ["decimal(9, 2)", "5", "f4010000", "5.00"],
  ["decimal(18, 4) @endian(big)", "99999999999999.9999", "0de0b6b3a763ffff"],
  ["[u16; 2]", [1, 0x203], "0100 0302"],
  ["[u16; ..3]", [0x102], "01 0201 0000 0000"],
  ["[i16; ..2] @typed @endian(big)", Int16Array.of(-2), "01 fffe 0000"],
  ["[bit; 10]", [1, 0, 0, 1, 0, 0, 0, 0, 0, 1].map(Boolean), "09 02"],
  ["[u12; 3]", [0xabc, 0x123, 0xfff], "bc3a12ff0f"],
  ["[i3; ..3]", [-1, 2], "02 17 00"],
  ["[u8; ..65536]", [9], `01000000 09 ${"00".repeat(65535)}`],
  ["u16?", 0, "01 0000"],
  ["u16?", undefined, "00 0000", null],
  ["Side", "sell", "53"],
  ["Venue @endian(big)", "tokyo", "0102"],
  ["Venue", 7, "0700"],
  ["Flags", { urgent: true, tier: 5, level: "low", delta: -1 }, "fe0b"],
  ["Padded", { a: 1, b: 2 }, "01 0000 0200"],
  // Neighbours that fill a word are written with one store.
  ["Word", { a: -2, on: true, side: "sell", b: 0xf4 }, "fe 01 53 f4"],
  ["Word", { a: -128, on: false, side: "buy", b: 0 }, "80 00 42 00"],
  [
    "BigWords",
    { a: 0x81, b: -0x010203, c: -2, venue: "tokyo", d: 5, e: -3 },
    "81 fefdfd fffe 0102 05 fd",
  ],
  ["Orders", { a: -2, b: -3, c: 1, d: 0x203, e: 0x405 }, "feff fffd 01 0302 0504"],
  ["Counted", { items: [3] }, `0001 0003 ${"0000".repeat(255)}`],
  [
    "Native",
    { a: 1, b: 2, c: 3, d: 1, e: 4 },
    "0100020003000000 000000000000f03f 0400000000000000",
  ],
  ["Event", { kind: "halt" }, "0102 0000000000"],
  ["Event", { kind: "side", value: "buy" }, "0200 4200000000"],
];

/** Type, values that it refuses, and the path below the field. */
const WRONG_VALUES = [
  ["u64", [1, -1n, 2n ** 64n]],
  ["i64 @number", [1n, 2 ** 53, -(2 ** 53)]],
  ["f32", [3.4028236e38, -1e39, "1"]],
  ["bool", [0, 1, null]],
  ["string(4)", ["abcde\0", 1, null]],
  ["string(4) @strict", ["abcde", "é€", "\ud800"]],
  ["string(4) @encoding(ascii)", ["é"]],
  ["bytes(2)", [[0, 0], new Uint8Array(1), new Uint8Array(3), new Int8Array(2)]],
  ["uuid", [UUID.replace("f", "g"), UUID.replace("-", "0"), `${UUID}0`]],
  ["date", ["0000-12-31", "1900-02-29", "2024-04-31", "2024-13-01", "2024-1-01", new Date(0)]],
  ["timestamp", [0, new Date(NaN), new Date("+010000-01-01"), { [Symbol.toStringTag]: "Date" }]],
  ["decimal(9, 2)", [1, "1.001", "10000000", "1e2", "", "-", "1.", ".5", " 1", "1.2.3", "NaN"]],
  ["[u16; 2]", [[1], [1, 2, 3], Uint16Array.of(1, 2)]],
  ["[u16; ..3]", [[1, 2, 3, 4]]],
  ["[u12; 3]", [[0, 4096, 0]], "[1]"],
  ["Side", ["hold", 66, "constructor"]],
  ["Venue", [65536, "paris"]],
  ["Flags", [{ urgent: true, tier: 8, level: "low", delta: 0 }], ".tier"],
  ["Word", [{ a: 128, on: 1, side: "hold", b: 256 }], ".a"],
  ["Word", [{ a: 0, on: 1, side: "hold", b: 256 }], ".on"],
  ["Word", [{ a: 0, on: true, side: "hold", b: 256 }], ".side"],
  ["Word", [{ a: 0, on: true, side: "buy", b: 256 }], ".b"],
  ["Event", [null, {}, { kind: "toString" }]],
  ["Event", [{ kind: "padded", value: [{ a: 1, b: 70000 }] }], ".value[0].b"],
];

const WRONG_BYTES = [
  ["u64 @number @endian(big)", "0020000000000000"],
  ["i64 @number", "000000000000e0ff"],
  ["string(4) @strict", "c3280000"],
  ["date", "c506f5ff"],
  ["date", "a1c02c00"],
  ["timestamp", "00dc1fd277e60000"],
  ["decimal(9, 2)", "00ca9a3b"],
  ["decimal(18, 4) @endian(big)", "0de0b6b3a7640000"],
  ["[u16; ..3]", "04 000000000000"],
  ["u16?", "02 0000"],
  ["Side", "00"],
  ["Event", "0900 0000000000"],
  ["Event", "0200 0000000000", ".value"],
];

const INTEGERS = [1, 2, 3, 4, 5, 6].flatMap((size) =>
  ["UIntLE", "UIntBE", "IntLE", "IntBE"].map((method) => {
    const order = method.endsWith("BE") ? "big" : "little";
    return [`${method[0].toLowerCase()}${size * 8} @endian(${order})`, size, method];
  }),
);

const types = [
  ...new Set([FITTING, WRONG_VALUES, WRONG_BYTES, INTEGERS].flat().map(([type]) => type)),
];
const schema = DECLARATIONS + types.map((type, i) => `record T${i} { x: ${type}; }`).join("\n");

describe.each(ENGINES)("%s", (_, codecsOf) => {
  let codecs;
  beforeAll(async () => (codecs = await codecsOf(schema)));
  const codecOf = (type) => codecs[`T${types.indexOf(type)}`];

  test.each(FITTING)("%s holds %o", (type, x, digits, readBack = x) => {
    const { size, serialize, deserialize } = codecOf(type);
    expect(hex(serialize({ x }, new Uint8Array(size).fill(0xaa)))).toBe(hex(unhex(digits)));
    expect(deserialize(unhex(digits))).toEqual({ x: readBack });
  });

  test.each(INTEGERS)("%s agrees with Buffer, and does not wrap", (type, size, method) => {
    const { name, serialize, deserialize } = codecOf(type);
    const min = type[0] === "i" ? -(2 ** (size * 8 - 1)) : 0;
    const max = min + 2 ** (size * 8) - 1;
    for (const x of [min, min + 1, 0, Math.floor(max / 7), Math.floor(min / 7), max]) {
      const expected = Buffer.alloc(size);
      expected[`write${method}`](x, 0, size);
      expect(hex(serialize({ x }))).toBe(hex(expected));
      expect(deserialize(expected)).toEqual({ x });
    }
    for (const x of [min - 1, max + 1, 0.5, NaN]) {
      const message = `${name}.x: expected an integer from ${min} to ${max}, got ${x}`;
      expect(errorOf(() => serialize({ x }))?.message).toBe(message);
    }
  });

  test.each(WRONG_VALUES)("%s refuses values that do not fit", (type, values, below = "") => {
    const { name, serialize } = codecOf(type);
    const expected = { code: "invalid-value", path: `${name}.x${below}` };
    for (const x of values) expect(errorOf(() => serialize({ x }))).toMatchObject(expected);
  });

  test.each(WRONG_BYTES)("%s refuses the bytes %s", (type, digits, below = "") => {
    const { name, deserialize } = codecOf(type);
    const expected = { code: "invalid-bytes", path: `${name}.x${below}` };
    expect(errorOf(() => deserialize(unhex(digits)))).toMatchObject(expected);
  });

  test("reading ignores padding and unused space, and takes any other byte as true", () => {
    const read = (type, digits) => codecOf(type).deserialize(unhex(digits)).x;
    expect(read("Padded", "01 ffff 0200")).toEqual({ a: 1, b: 2 });
    expect(read("u16?", "00 ffff")).toBeNull();
    expect(read("string(4)", "6100ff62")).toBe("a");
    expect(read("bool", "80")).toBe(true);
  });
});

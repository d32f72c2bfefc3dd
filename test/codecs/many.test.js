// serializeAll and deserializeAll. The bytes are worked out from the rules of the language.
import { atVersion, codecFromLayout, deserializeAll, pooledBytes, serializeAll } from "fixrec";
import { describe, expect, test } from "vitest";
import { generated, hex, scratch, unhex } from "../support/project.js";

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

const schema = (version, id) => `version ${version};
  enum Side : u8 { buy = 1, sell = 2 }
  record Trade { id: ${id}; side: Side; }
  record Row { items: u8; count: i8; i: bool; value: Side; at: f32; view: u16 @endian(big); }
  record Note { id: ${id}; side: Side; text: string(..); }`;
const folder = scratch();
await generated(schema(1, "u8"), folder);
const { Trade, Note, Row } = await generated(schema(2, "u16"), folder);

const trades = [
  { id: 1, side: "buy" },
  { id: 2, side: "sell" },
  { id: 3, side: "buy" },
];
const notes = ["hi", "", "é"].map((text, i) => ({ ...trades[i], text }));
const tails = [
  "00000000 02000000 02000000 6869",
  "00".repeat(12),
  "00000000 02000000 02000000 c3a9",
];
const withTails = (parts) => parts.map((part, i) => part + tails[i]);
const [today, older] = [
  ["0100 01", "0200 02", "0300 01"],
  ["01 01", "02 02", "03 01"],
];

describe.each([
  ["a fixed type", Trade, trades, today],
  ["a fixed type from its layout", codecFromLayout(Trade.layout), trades, today],
  ["a fixed type's earlier version", atVersion(Trade, 1), trades, older],
  ["a type with a tail", Note, notes, withTails(today)],
  ["a type with a tail from its layout", codecFromLayout(Note.layout), notes, withTails(today)],
  ["the earlier version of a type with a tail", atVersion(Note, 1), notes, withTails(older)],
])("%s", (_title, codec, values, parts) => {
  const bytes = unhex(parts.join(""));
  const faultAt = (code, index, field = "") => ({
    code,
    index,
    path: `${codec.name}[${index}]${field}`,
  });

  test("values lie side by side, in bytes that own their buffer", () => {
    expect(hex(new Uint8Array(serializeAll(codec, values).buffer))).toBe(hex(bytes));
    expect(hex(serializeAll(codec, values, pooledBytes))).toBe(hex(bytes));
    expect(deserializeAll(codec, bytes)).toEqual(values);
  });

  test("an offset and a count pick their part of a subarray", () => {
    const target = Buffer.alloc(bytes.length + 5, 0xff).subarray(2);
    expect(serializeAll(codec, values, target, 1)).toBe(target);
    expect(hex(target)).toBe(`ff${hex(bytes)}ffff`);
    expect(deserializeAll(codec, target, 1, 3)).toEqual(values);
    expect(deserializeAll(codec, bytes, unhex(parts[0]).length)).toEqual(values.slice(1));
  });

  test("no values are no bytes", () => {
    expect(serializeAll(codec, [])).toEqual(new Uint8Array(0));
    expect(serializeAll(codec, [], bytes, bytes.length)).toBe(bytes);
    expect(deserializeAll(codec, new Uint8Array(0))).toEqual([]);
    expect(deserializeAll(codec, bytes, bytes.length)).toEqual([]);
    expect(deserializeAll(codec, bytes, 0, 0)).toEqual([]);
  });

  test("a bad value or bad bytes are named by index and field", () => {
    for (const target of [undefined, new Uint8Array(100)]) {
      const write = (bad) => errorOf(() => serializeAll(codec, values.with(2, bad), target));
      expect(write({ ...values[2], id: -1 })).toMatchObject(faultAt("invalid-value", 2, ".id"));
      expect(write(undefined)).toMatchObject(faultAt("invalid-value", 2));
    }
    const damaged = unhex(parts.with(1, parts[1].replace(" 02", " 09")).join(""));
    expect(errorOf(() => deserializeAll(codec, damaged))).toMatchObject(
      faultAt("invalid-bytes", 1, ".side"),
    );
  });

  test("bytes that end within a value are refused, and none past them is touched", () => {
    for (let missing = 1; missing < unhex(parts[2]).length; missing++) {
      const [memory, fault] = [
        new Uint8Array(bytes.length).fill(0xff),
        faultAt("out-of-bounds", 2),
      ];
      expect(errorOf(() => deserializeAll(codec, bytes.subarray(0, -missing)))).toMatchObject(
        fault,
      );
      const short = memory.subarray(0, -missing);
      expect(errorOf(() => serializeAll(codec, values, short))).toMatchObject(fault);
      expect(hex(memory.subarray(-missing))).toBe("ff".repeat(missing));
    }
    expect(errorOf(() => deserializeAll(codec, bytes, 0, 2 ** 40))).toMatchObject(
      faultAt("out-of-bounds", 3),
    );
  });

  test("wrong arguments are refused", () => {
    for (const offset of [-1, 0.5, "1", NaN, null, bytes.length + 1]) {
      expect(errorOf(() => deserializeAll(codec, bytes, offset, 0)).code).toBe("out-of-bounds");
      expect(errorOf(() => serializeAll(codec, [], bytes, offset)).code).toBe("out-of-bounds");
    }
    for (const count of [-1, 1.5, "1", null])
      expect(errorOf(() => deserializeAll(codec, bytes, 0, count)).path).toBe("count");
    expect(errorOf(() => serializeAll(codec, values[0])).path).toBe("values");
    expect(errorOf(() => serializeAll(codec.serialize, values)).path).toBe("codec");
    expect(errorOf(() => deserializeAll(codec, bytes.buffer)).code).toBe("invalid-value");
  });
});

test("tails of very different sizes are joined", () => {
  const values = [3, 200_000, 0, 70_000, 1].map((n) => ({ ...trades[0], text: "x".repeat(n) }));
  const bytes = serializeAll(Note, values);
  expect(Buffer.concat(values.map((value) => Note.serialize(value))).equals(bytes)).toBe(true);
  expect(deserializeAll(Note, bytes)).toEqual(values);
});

test("a record of several numbers, which is written within the loop, keeps its bytes and checks", () => {
  const row = { items: 1, count: -1, i: true, value: "sell", at: 1.5, view: 258 };
  expect(hex(serializeAll(Row, [row, { ...row, i: false }]))).toBe(
    "01ff01020000c03f0102" + "01ff00020000c03f0102",
  );
  for (const field of Object.keys(row)) {
    expect(errorOf(() => serializeAll(Row, [row, { ...row, [field]: "1" }]))).toMatchObject({
      index: 1,
      path: `Row[1].${field}`,
    });
  }
  expect(errorOf(() => serializeAll(Row, [row, null])).path).toBe("Row[1]");
});

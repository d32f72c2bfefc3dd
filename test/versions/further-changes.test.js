// The changes of a version that involve arrays, counts, encodings and sentinels.
import { atVersion, codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { scratch } from "../support/project.js";
import { LockProject, record } from "./lock-project.js";

const ENUM = "open enum E : u8 { a }";
const schema = (version, type) => `version ${version}; ${ENUM} record R { v: ${type}; }`;

function versions(before, after) {
  const folder = scratch();
  const [old, today] = [before, after].map((type, i) => layoutsOf(schema(i + 1, type), folder).R);
  return {
    stored: codecFromLayout(old),
    older: atVersion({ ...codecFromLayout(today), history: [old] }, 1),
  };
}

// The two types, an old value, what it reads as, and a value of today that the old type cannot take.
test.each([
  ["[u16; 2]", "[u16; 3] = 7", [1, 2], [1, 2, 7], [1, 2, 8]],
  ["[i3; 2]", "[i5; 4] = -9", [-4, 3], [-4, 3, -9, -9], [-4, 3, -9, 0]],
  ["[u8?; 1]", "[u8?; 2]", [0], [0, null], [0, 0]],
  [
    "[[u8; 1]; 1]",
    "[[u8; 2]; 2] = 5",
    [[1]],
    [
      [1, 5],
      [5, 5],
    ],
    [
      [1, 6],
      [5, 5],
    ],
  ],
  ["[u16; 2]", "[u32; ..3]", [1, 2], [1, 2], [1]],
  ["i32", "decimal(12, 2)", -5, "-5.00", "-5.01"],
  ["u64", "decimal(20, 0) @stored(comp3)", 2n ** 64n - 1n, "18446744073709551615", "-1"],
  ["i64", "i128", -(2n ** 63n), -(2n ** 63n), 2n ** 63n],
  ["decimal(9, 2) @stored(u16)", "decimal(5, 2)", "655.35", "655.35", "655.36"],
  ["date", "timestamp(s)", "1969-12-31", new Date(-86_400_000), new Date(1000)],
  ["date @stored(u16)", "timestamp(ns)", "1970-01-02", 86_400n * 10n ** 9n, -86_400n * 10n ** 9n],
  ["timestamp", "timestamp(us)", new Date(-1), -1000n, -1001n],
  ["f16", "f32", 0.5, 0.5, 65520],
  ["string(2) @encoding(windows1252)", "string(6)", "€€", "€€", "日"],
  ["string(4) @encoding(utf16)", "string(6)", "日本", "日本", "\0"],
  ["string(2) @encoding(ebcdic) @pad(space)", "string(4) @encoding(utf16)", "é", "é", "€"],
  ["string(2) @encoding(ascii)", "string(2) @encoding(ebcdic)", "aZ", "aZ", "é"],
  ["i16? @null(-1)", "i32?", null, null, -1],
  ["i16? @null(-1)", "i32? @null(-1)", null, null, 2 ** 15],
  ["i16? @null(-1)", "decimal(7, 2)? @null(-100)", null, null, "0.50"],
  ["u8", "i16? @null(-1)", 255, 255, null],
  ["u32", "f64? @null(nan)", 7, 7, 0.5],
  ["f32? @null(nan)", "f64? @null(0.1)", null, null, NaN],
  ["E? @null(9)", "E?", null, null, 9],
])("%s may become %s", (before, after, old, today, tooMuch) => {
  const { stored, older } = versions(before, after);
  expect(older.deserialize(stored.serialize({ v: old }))).toEqual({ v: today });
  expect(older.serialize({ v: today })).toEqual(stored.serialize({ v: old }));
  expect(() => older.serialize({ v: tooMuch })).toThrow(
    expect.objectContaining({ code: "invalid-value", path: expect.stringMatching(/^R\.v/) }),
  );
});

test.each([
  ["[u16; 2]", "[u16; 3]"],
  ["[u16; 2]", "[u16; ..1]"],
  ["[u16; ..2]", "[u16; 2]"],
  ["u32", "decimal(9, 0)"],
  ["decimal(2, 0)", "i64"],
  ["decimal(5, 2)", "decimal(5, 2) @stored(u32)"],
  ["timestamp", "timestamp(ns)"],
  ["timestamp", "timestamp(s)"],
  ["date", "date @stored(u16)"],
  ["string(2) @encoding(latin1)", "string(3)"],
  ["string(2) @encoding(latin1)", "string(9) @encoding(windows1252)"],
  ["string(4) @encoding(utf16)", "string(5)"],
  ["string(2)", "string(2) @encoding(utf16)"],
  ["i16?", "i16? @null(-1)"],
  ["i16? @null(-1)", "i32? @null(-2)"],
  ["i16? @null(-1)", "decimal(7, 2)? @null(-200)"],
  ["f32", "f64? @null(nan)"],
  ["i32", "f64? @null(-1)"],
  ["E", "E? @null(9)"],
])("%s may not become %s", (before, after) => {
  expect(() => versions(before, after)).toThrow("could not be read");
});

test("the default of an array's new elements is one that old data reads", async () => {
  const project = await LockProject.of(record("v: [u8; 1];"), record("v: [u8; 2] = 7;"));
  expect(project.edit(2, record("v: [u8; 2] = 8;")).problems()).toEqual([
    expect.stringMatching(/^FX611.* 7 .* 8 /),
  ]);
});

test("a default that a finer time only spells anew is not an edit", async () => {
  const project = await LockProject.of(record(), record('v: date = "2020-01-02";'));
  expect(project.edit(3, record('v: timestamp(us) = "2020-01-02";')).problems()).toEqual([]);
});

test("a lock has format 2 only while it holds a layout that the first release cannot read", async () => {
  const project = await LockProject.of(record("v: u8;"));
  const formats = [project.lock().format];
  await project.edit(2, record("v: u8; h: f16 = 0;")).generate();
  await project.edit(3, record("v: u8;")).generate();
  formats.push(project.lock().format);
  await project.retire(2).generate();
  expect([...formats, project.lock().format]).toEqual([1, 2, 1]);
});

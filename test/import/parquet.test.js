import { DuckDBInstance } from "@duckdb/node-api";
import fs from "node:fs";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../dist/tools/data/input-error.js";
import { table } from "../export/tables.js";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, scratch } from "../support/project.js";
import { imported } from "./support.js";

const database = await DuckDBInstance.create(":memory:", {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
});
const connection = await database.connect();
afterAll(() => database.closeSync());

/** The bytes of the file that DuckDB writes for a query. */
async function written(query, options = "") {
  const file = path.join(scratch(), "duck.parquet");
  await connection.run(`COPY (${query}) TO '${file}' (FORMAT parquet${options && `, ${options}`})`);
  return fs.readFileSync(file);
}

const TYPES = `enum Side : u8 { buy = 1, sell = 2 } record P { x: i8; y: i8?; }
  union U : u8 { n: i8 = 1; p: P = 2; stop = 3; } record Pair { key: string(4); value: u8; }`;
const cell = async (type, sql, options) =>
  (await imported(`${TYPES} record Row { a: ${type}; }`, await written(`SELECT ${sql} a`), options))
    .records[0].a;
const UUID = "f1234567-89ab-cdef-0123-456789abcdef";

describe("what DuckDB writes", () => {
  test.each([
    ["bool", "true", true],
    ["u32", "4294967295::UINTEGER", 4294967295],
    ["u64", "18446744073709551615::UBIGINT", 2n ** 64n - 1n],
    ["i64", "(-9223372036854775808)::BIGINT", -(2n ** 63n)],
    ["u64", "(2 ** 60)::DOUBLE", 2n ** 60n],
    ["u8", "7.00::DECIMAL(9, 2)", 7],
    ["f32", "0.1::DOUBLE", Math.fround(0.1)],
    ["f64", "'-0'::DOUBLE", -0],
    ["f32", "'NaN'::FLOAT", NaN],
    ["decimal(9, 2)", "-0.05", "-0.05"],
    ["decimal(9, 2)", "1.500", "1.50"],
    [
      "decimal(38, 9)",
      "-12345678901234567890123456789.123456789",
      "-12345678901234567890123456789.123456789",
    ],
    ["string(16)", "chr(65279) || '''=日本'", "\ufeff'=日本"],
    ["string(16)", "TIME '14:30:05.25'", "14:30:05.250000"],
    ["bytes(2)", "'\\x00\\xFF'::BLOB", Uint8Array.of(0, 255)],
    ["uuid", `'${UUID}'::UUID`, UUID],
    ["uuid", `'${UUID}'`, UUID],
    ["string(36)", `'${UUID}'::UUID`, UUID],
    ["date", "DATE '1969-12-31'", "1969-12-31"],
    ["date", "TIMESTAMP '2024-03-25'", "2024-03-25"],
    ["timestamp", "TIMESTAMPTZ '1969-12-31 23:59:59.999+00'", new Date(-1)],
    ["timestamp(ns)", "TIMESTAMP_NS '1970-01-01 00:00:01.000000001'", 1_000_000_001n],
    ["Side", "'sell'::ENUM('buy', 'sell')", "sell"],
    ["u8?", "NULL", null],
    ["u8 = 9", "NULL", 9],
    ["[[i8?; ..3]?; ..3]", "[[1, NULL], NULL, []]", [[1, null], null, []]],
    ["[P?; ..]", "[{y: NULL, X: 1}, NULL]", [{ x: 1, y: null }, null]],
    ["[Pair; ..]", "MAP {'k': 1}", [{ key: "k", value: 1 }]],
    ["P", `'{"x": 1, "y": 2}'`, { x: 1, y: 2 }],
    ["U", "{kind: 'n', value: {n: 1}}", { kind: "n", value: 1 }],
  ])("%s takes %s", async (type, sql, value) => {
    expect(await cell(type, sql)).toEqual(value);
  });

  test.each([
    ["u8", "256", /row 1, column "a": .*256/],
    ["u8", "1.5", /row 1, column "a": .*an integer/],
    ["u8", "NULL", /row 1, column "a": the value is null/],
    ["decimal(9, 2)", "1.005", /row 1, column "a": .*1\.005/],
    ["f32", "16777217", /f32 would round 16777217; --allow-loss/],
    ["f32", "pi()", /f32 would round 3.141592653589793/],
    ["f64", "9007199254740993", /f64 would round 9007199254740993/],
    ["timestamp", "TIMESTAMP '2024-01-01 00:00:00.000001'", /whole milliseconds/],
    ["date", "'infinity'::DATE", /row 1, column "a": .*the years 0001 to 9999/],
    ["timestamp", "'infinity'::TIMESTAMP", /row 1, column "a": the time is infinite/],
    ["string(4)", "'\\xFF'::BLOB", /not UTF-8/],
    ["bytes(2)", "'\\xFF'::BLOB", /row 1, column "a": /],
    ["[P; ..2]", "[{x: 1, y: 1}, {x: 200, y: 1}]", /row 1, column "a\[1\].x": .*200/],
    ["[u8; ..1]", "[1, 2]", /row 1, column "a": /],
    ["U", "{kind: 'stop', value: {n: 1}}", /the kind is stop, but n has a value/],
    ["u8", "[1]", /column "a": it is a list, and the field is u8/],
    ["u8", "INTERVAL 1 DAY", /column "a": no field can hold Parquet's INTERVAL/],
    ["P", "{z: 1}", /no column for a.x.*its other columns are "a.z"/],
  ])("%s refuses %s", async (type, sql, message) => {
    await expect(cell(type, sql)).rejects.toThrow(message);
  });

  test("--allow-loss rounds a float", async () => {
    expect(await cell("f32", "pi()", { allowLoss: true })).toBe(Math.fround(Math.PI));
  });

  test.each([
    ...["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4"].map(
      (name) => `COMPRESSION ${name}`,
    ),
    "PARQUET_VERSION v2",
  ])("row groups come in order with %s", async (option) => {
    const query = `SELECT i * i AS id, CASE WHEN i % 3 > 0 THEN 'w' || i % 7 END AS word,
      i / 4 AS part, range(i % 3) AS list FROM range(5000) t(i)`;
    const { records } = await imported(
      "record Row { id: u32; word: string(2)?; part: f64; list: [u8; ..2]; }",
      await written(query, `ROW_GROUP_SIZE 2048, ${option}`),
    );
    expect(records.map((row) => ({ ...row, list: [...row.list] }))).toEqual(
      Array.from({ length: 5000 }, (_, i) => ({
        id: i * i,
        word: i % 3 > 0 ? `w${i % 7}` : null,
        part: i / 4,
        list: [0, 1].slice(0, i % 3),
      })),
    );
  });

  test("--column names a field, and bad values are listed", async () => {
    const bytes = await written(`SELECT i / 2 AS "終値", 'x' AS b FROM range(30) t(i)`);
    const columns = new Map([["終値", "a"]]);
    const error = await imported("record Row { a: u8; b: u8; }", bytes, { columns }).catch(
      (error) => error,
    );
    const places = error.message
      .split("\n")
      .map((line) => /row \d+, column "[^"]+"/.exec(line)?.[0]);
    expect(places.slice(0, 3)).toEqual([
      'row 1, column "b"',
      'row 2, column "終値"',
      'row 2, column "b"',
    ]);
    expect(places).toHaveLength(21);
  });

  test("columns match fields as a table's do", async () => {
    const { records, warnings } = await imported(
      `${TYPES} record Row { homeTeam: string(2); at: P; n: u8 = 4; }`,
      await written(`SELECT INTERVAL 1 DAY AS span, 2 "at.y", 1 "at.x", 'abc' "Home Team"`),
    );
    expect(records).toEqual([{ homeTeam: "ab", at: { x: 1, y: 2 }, n: 4 }]);
    expect(warnings).toEqual([
      expect.stringContaining('column "span" matches no field of Row'),
      "Row.homeTeam: cut 1 value to fit string(2)",
    ]);
  });
});

// PyArrow 24 wrote this file with INT96 times, checksums and pages of version 2. DuckDB writes none of these.
describe("what Arrow writes", () => {
  const schema = "record Row { t: timestamp(ns); l: [string(6); ..]; }";
  const bytes = () => fs.readFileSync(new URL("arrow.parquet", import.meta.url));

  test("INT96 is exact, and an empty list needs no count of nulls", async () => {
    expect((await imported(schema, bytes())).records).toEqual([
      { t: -1n, l: [] },
      { t: 1_711_377_005_123_456_789n, l: ["needle"] },
    ]);
  });

  test("a checksum finds a changed value", async () => {
    const changed = bytes();
    changed.write("noodle", changed.indexOf("needle"));
    await expect(imported(schema, changed)).rejects.toThrow("a page does not match its checksum");
  });
});

describe("a file that cannot be read", () => {
  const schema = "record Row { id: u32; tags: [string(4)?; ..2]; }";
  const sound = () => written("SELECT i AS id, ['a' || i % 2, NULL] AS tags FROM range(20) t(i)");

  test.each([
    [/it is empty/, () => ""],
    [/it is not a Parquet file/, () => "id\n1\n"],
    [/cut off/, (bytes) => bytes.subarray(0, -1)],
    [/cut off/, () => "PAR1"],
    [/it is encrypted/, (bytes) => Buffer.concat([Buffer.from("PARE"), bytes.subarray(4)])],
    [/its footer is damaged/, (bytes) => bytes.fill(0xff, bytes.length - 8, bytes.length - 4)],
    [/column "id" in rows 1 to 20 is damaged/, (bytes) => bytes.fill(0xff, 4, 12)],
  ])("is refused with %s", async (message, spoil) => {
    const refused = imported(schema, spoil(await sound()), { name: "a.parquet" });
    await expect(refused).rejects.toThrow(message);
  });

  test("gives a plain error, whichever byte is changed", async () => {
    const bytes = await sound();
    const layout = layoutsOf(schema, scratch()).Row;
    const errors = [];
    for (let at = 0; at < bytes.length; at += 3) {
      const spoilt = Buffer.from(bytes);
      spoilt[at] ^= 1 << (at % 8);
      await imported(layout, spoilt, { format: "parquet" }).catch((error) => errors.push(error));
    }
    expect(errors.length).toBeGreaterThan(40);
    expect(errors.filter((error) => !(error instanceof InputError))).toEqual([]);
  });

  test("leaves the output as it was, after many good rows", async () => {
    const { cwd } = table("record Row { id: u16; }", [{ id: 1 }]);
    const before = fs.readFileSync(path.join(cwd, "rows.rec"));
    fs.writeFileSync(
      path.join(cwd, "a.parquet"),
      await written("SELECT i AS ID FROM range(65537) t(i)"),
    );
    const flags = ["--schema", "row.fixrec", "--out", "rows.rec", "--append"];
    const { status, stderr } = fixrec(["import", "a.parquet", ...flags], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining('row 65537, column "ID"')]);
    expect(fs.readFileSync(path.join(cwd, "rows.rec"))).toEqual(before);
  });
});

import { codecFromLayout } from "fixrec";
import { describe, expect, test } from "vitest";
import { importTable } from "../../dist/tools/data/import/table/index.js";
import { linkLayout } from "../../dist/runtime/layout/link.js";
import { layoutsOf } from "../support/layouts.js";

/** Imports `text` as the type R, in chunks that end anywhere, and reads the records back. */
async function run(schema, text, options = {}, chunkSize = 7) {
  const layout = layoutsOf(schema).R;
  const codec = codecFromLayout(layout);
  const bytes = Buffer.from(text);
  const [records, warnings] = [[], []];
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  await importTable({ name: "t.csv", size: bytes.length, chunks }, linkLayout(layout), options, {
    add: (value) => records.push(codec.deserialize(codec.serialize(value))),
    warn: (message) => warnings.push(message),
  });
  return { records, warnings };
}

const recordsOf = async (...args) => (await run(...args)).records;

async function column(type, cells, options = {}, delimiter = ";") {
  const text = ["n", ...cells].map((cell, i) => `${i ? i : "row"}${delimiter}"${cell}"`).join("\n");
  const schema = `enum E : u8 { inStock, gone } record R { row: u8; n: ${type}; }`;
  return (await recordsOf(schema, text, options)).map(({ n }) => n);
}

describe("ways to save a table", () => {
  const schema = "record R { itemName: string(16); count: u16; }";
  const expected = [
    { itemName: '5" rör', count: 1 },
    { itemName: "nut", count: 20 },
  ];
  test.each([
    'itemName,count\n"5"" rör",1\nnut,20',
    'itemName;count\r\n5" rör;1\rnut; 20 \n',
    'COUNT\t Item Name \n1\t5" rör\n20\tnut\n',
    'count, itemName\n1, "5"" rör"\n20,nut\n',
    'item_name|count|\n5" rör|1|\nnut|20\n',
    'sep=:\nitemName:count\n5" rör:1\nnut:20\n',
    'Count, by shelf\n\n;\n"Item\nname";count\n5" rör;1\n;\n\n  \nnut;20\n\n',
  ])("%j", async (text) => {
    expect(await run(schema, text)).toEqual({ records: expected, warnings: [] });
  });

  test("an exact name wins, and an extra column is a warning", async () => {
    const { records, warnings } = await run("record R { a: u8; }", "A,a\n1,2\n");
    expect(records).toEqual([{ a: 2 }]);
    expect(warnings).toEqual(['t.csv: column "A" matches no field of R, and is left out']);
  });

  test("only the first extra keys in JSON cells are named", async () => {
    const cells = Array.from({ length: 30 }, (_, i) => `"{""x"":1,""k${i}"":1}"`);
    const schema = "record P { x: u8; } record R { p: P?; }";
    const { warnings } = await run(schema, ["p", cells[0], ...cells].join("\n"));
    expect(warnings.slice(19)).toEqual([
      't.csv: key "k19" matches no field of P, and is left out',
      "t.csv: more keys match no field, and are left out",
    ]);
  });

  test("nulls, empty text and guarded formulas", async () => {
    const text = 'a,b\n\\N,\n"",""\n"\\N",\'=1\n"é""\n",\n\'\'-x,\'y\n';
    expect(await recordsOf("record R { a: string(8)?; b: string(8)?; }", text)).toEqual([
      { a: null, b: null },
      { a: "", b: "" },
      { a: "\\N", b: "=1" },
      { a: 'é"\n', b: null },
      { a: "'-x", b: "'y" },
    ]);
  });

  test("nested fields, JSON cells and defaults", async () => {
    const schema = "record P { x: u8; y: u8 = 7; } record R { p: P; l: [P; ..2]; d: u8 = 3; }";
    expect(await recordsOf(schema, 'p.x,l,d\n1,"[{""x"":4,""y"":5}]",\n')).toEqual([
      { p: { x: 1, y: 7 }, l: [{ x: 4, y: 5 }], d: 3 },
    ]);
  });

  test("an extra key in JSON cells is one warning", async () => {
    const cell = '"[{""x"":1,""z"":2}]"\n';
    const { warnings } = await run(
      "record P { x: u8; } record R { l: [P; 1]; }",
      `l\n${cell}${cell}`,
    );
    expect(warnings).toEqual([expect.stringContaining('"z"')]);
  });

  test("unions", async () => {
    const schema = "union R : u8 { none; some: u8; }";
    expect(await recordsOf(schema, "kind,value\nnone,\nSome,4\n")).toEqual([
      { kind: "none" },
      { kind: "some", value: 4 },
    ]);
  });
});

describe("cells", () => {
  const at = (time) => new Date(`2024-03-${time}Z`);
  test.each([
    ["u64", ["18446744073709551615", "1 000", "1e+05"], [2n ** 64n - 1n, 1000n, 100000n]],
    ["i32", ["1,234", "-1,234,567", "+5.0", "12,34,567"], [1234, -1234567, 5, 1234567]],
    ["f64", ["1.234", "0,5", "NaN", "-Infinity", "-0"], [1234, 0.5, NaN, -Infinity, -0]],
    ["decimal(18, 3)", ["1,234", "1'000,5", "2,5E-2"], ["1.234", "1000.500", "0.025"]],
    ["bool", ["TRUE", " no", "1"], [true, false, true]],
    ["E", ["IN_STOCK", "Gone"], ["inStock", "gone"]],
    ["bytes(2)", ["0xAB01"], [Uint8Array.of(0xab, 1)]],
    ["date", ["3/4/2024", "3/13/2024"], ["2024-03-04", "2024-03-13"]],
    [
      "date",
      ["4 Mar 2024", "Monday, March 4th, 2024", "2024/3/4 0:00"],
      Array(3).fill("2024-03-04"),
    ],
    [
      "timestamp",
      ["2024-03-04 01:30:00.5+02:00", "25.03.2024 12:05 AM"],
      [at("03T23:30:00.500"), at("25T00:05")],
    ],
  ])("%s from %j", async (type, cells, values) => {
    expect(await column(type, cells)).toEqual(values);
  });

  test("flags and commas settle what is ambiguous", async () => {
    expect(await column("date", ["03/04/2024"], { dateOrder: "dmy" })).toEqual(["2024-04-03"]);
    expect(await column("f64", ["1,234"], { decimal: "comma" })).toEqual([1.234]);
    expect(await column("f64", ["1.234"], {}, ",")).toEqual([1.234]);
  });

  test.each([
    ["u64", ["9.0072E+15"], /rounded/],
    ["u8", ["1", "256"], /line 3, column 2 \(n\): .*256/],
    ["u8", ["1.5"], /an integer/],
    ["u8", [""], /empty/],
    ["f64", ["1.234"], /--decimal point or --decimal comma/],
    ["f64", ["1.5", "1,5"], /"1,5" is not written like "1.5"/],
    ["f64", ["1e999"], /range/],
    ["date", ["03/04/2024", "05/05/2024"], /line 2.*--date-order/],
    ["date", ["13/04/2024", "04/13/2024"], /not written like/],
    ["date", ["25/03/24"], /four-digit year/],
    ["date", ["2024-03-04 10:00"], /time of day/],
    ["timestamp", ["2023-02-29T00:00:00Z"], /exists/],
    ["timestamp", ["2024-03-04T00:00:00.0001Z"], /whole milliseconds/],
    ["E", ["lost"], /inStock, gone, got "lost"/],
  ])("%s refuses %j", async (type, cells, message) => {
    await expect(column(type, cells)).rejects.toThrow(message);
  });
});

describe("bad tables", () => {
  const schema = "record R { a: string(8); b: u8; }";
  test.each([
    ["", /is empty/],
    ["x,y\n1,2\n", /no header with the columns a, b/],
    ["a,c\n1,2\n", /no column for b; its other columns are "c"/],
    ["a,b,b\n", /both "b" and "b"/],
    ["a,b\nx\n", /line 2: .*ends before "b"/],
    ["a,b\nx,1,2\n", /line 2: .*this row has 3/],
    ['a,b\nx,1\n"y,2\nz,3\n', /line 3: a quote is opened/],
    ['a,b\n"y,2\n"z",3\n', /line 2: a quote is opened/],
    ['Title\r\n\r\na,b\r\n"x\r\ny",1\r\n\r\n"x\r\ny",no\r\n', /line 8, column 2 \(b\).*"no"/],
  ])("%j", async (text, message) => {
    await expect(run(schema, text)).rejects.toThrow(message);
  });

  test("a cell past the limit", async () => {
    const text = `a,b\n"${"x".repeat(5 * 2 ** 20)}",1\n`;
    await expect(run(schema, text, {}, 65536)).rejects.toThrow(/line 2: .*limit of 4 MiB/);
  });
});

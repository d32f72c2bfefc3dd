// Tables as databases, data frames and banks write them.
import { describe, expect, test } from "vitest";
import { imported } from "./support.js";

const TYPES = `enum Side : u8 { buy = 'B', sell = 'S', one = '1', s = 1, na = 7, two = '2' }`;
const run = (fields, text, options) => imported(`${TYPES} record Row { ${fields} }`, text, options);
const rowsOf = async (...args) => (await run(...args)).records.map(Object.values);
const faultsOf = (...args) =>
  run(...args).then(
    () => [],
    ({ message }) => message.split("\n"),
  );
const at = (time) => new Date(`${time}Z`);

const WRITERS = {
  CSV: (cells) => `n,v\n${cells.map((cell) => `1,"${cell.replaceAll('"', '""')}"\n`).join("")}`,
  TSV: (cells) => `n\tv\n${cells.map((cell) => `1\t${cell}\n`).join("")}`,
  JSON: (cells) => cells.map((v) => JSON.stringify({ n: 1, v })).join("\n"),
};

describe.each(Object.entries(WRITERS))("values in %s", (_format, write) => {
  const column = async (type, cells, options) =>
    (await rowsOf(`n: u8; v: ${type};`, write(cells), options)).map(([, value]) => value);

  test.each(
    [
      ["u32", ["1.5e+07", "15e3", "1E+05"], [15_000_000, 15_000, 100_000]],
      [
        "decimal(9, 2)",
        ["$1,400", "($30.00)", "-$0.50", "$-2", "20.05-", "$ (1.00)"],
        ["1400.00", "-30.00", "-0.50", "-2.00", "-20.05", "-1.00"],
      ],
      ["f64", ["1.400 €", "-2,50 €"], [1400, -2.5]],
      ["i32", ["R$ 5", "(7)"], [5, -7]],
      ["Side", ["B", "83", "S", "1", "2", "66.0"], ["buy", "sell", "s", "s", "two", "buy"]],
      ["Side?", ["NA", "B"], ["na", "buy"]],
      ["i16?", ["-", "-999", "4"], [null, null, 4], { nullWords: ["-", "-999"] }],
      ["date?", ["0000-00-00", "0000-00-00 00:00:00.000"], [null, null]],
      [
        "[string(8)?; ..4]",
        ['{a b,"c,\\"",NULL,"NULL"}', "{}"],
        [["a b", 'c,"', null, "NULL"], []],
      ],
      [
        "[[bool; 2]; ..2]",
        ["{{t,f},{f,t}}"],
        [
          [
            [true, false],
            [false, true],
          ],
        ],
      ],
      ["timestamp(us)", ["1970-01-01 01:00:05.12345+01"], [5_123_450n]],
      [
        "timestamp",
        ["2024-03-25 14:30:05.1239+00"],
        [at("2024-03-25T14:30:05.123")],
        { allowLoss: true },
      ],
      [
        "date",
        ["1/2/49", "12/31/50", "4-Mar-24"],
        ["2049-01-02", "1950-12-31", "2024-03-04"],
        { yearsFrom: 1950 },
      ],
      ["date", ["24-03-25"], ["2024-03-25"], { yearsFrom: 1950, dateOrder: "ymd" }],
      [
        "timestamp",
        ["1711377005.25", "-0.5", "1.7e9"],
        [at("2024-03-25T14:30:05.250"), new Date(-500), new Date(1.7e12)],
        { epoch: "s" },
      ],
      ["timestamp(ns)", ["1711377005123456789"], [1711377005123456789n], { epoch: "ns" }],
      ["date", ["1711324800000", "20240326"], ["2024-03-25", "2024-03-26"], { epoch: "ms" }],
      [
        "date",
        ["1", "59", "61", "45376"],
        ["1900-01-01", "1900-02-28", "1900-03-01", "2024-03-25"],
        { epoch: "excel" },
      ],
      ["timestamp(s)", ["45376.604224537"], [at("2024-03-25T14:30:05")], { epoch: "excel" }],
    ].map(([type, cells, values, options = {}]) => [type, cells, values, options]),
  )("%s from %j", async (type, cells, values, options) => {
    expect(await column(type, cells, options)).toEqual(values);
  });

  test.each([
    ["u32", ["1.23E+07"], /rounded/, {}],
    ["u64", ["1.5e+11"], /rounded/, {}],
    ["f64", ["$4.50", "€5.50"], /an amount in "\$"/, {}],
    ["f64", ["€1.400"], /--decimal/, {}],
    ["i32", ["(-5)", "1$2", "$5$", "(5"], /"\(-5\)"[^]*"1\$2"[^]*"\$5\$"[^]*"\(5"/, {}],
    ["i16?", ["?"], /--null "\?"/, {}],
    ["Side", ["9"], /one of buy/, {}],
    ["[u8; ..4]", ["{1,,2}", "{1}x", "{1"], /(an array such as[^]*){3}/, {}],
    ["timestamp", ["2024-03-25 14:30:05.1239"], /--allow-loss/, {}],
    ["timestamp", ["1711377005"], /--epoch/, {}],
    ["timestamp", ["1711377005250"], /years 0001 to 9999/, { epoch: "s" }],
    ["date", ["3/25/24"], /--years-from/, {}],
    ["date", ["60", "45376.5"], /day that exists[^]*time of day/, { epoch: "excel" }],
  ])("%s refuses %j", async (type, cells, message, options) => {
    await expect(column(type, cells, options)).rejects.toThrow(message);
  });

  test("a failed import lists every bad cell of a row, and 20 in all", async () => {
    const faults = await faultsOf(
      "n: u8; v: decimal(1, 1);",
      write(Array(30).fill("9")).replace("1", "300"),
    );
    expect(faults).toHaveLength(21);
    expect(faults.slice(0, 3)).toEqual(
      [/300/, /"9"/, /"9"/].map((each) => expect.stringMatching(each)),
    );
    expect(faults.at(-1)).toBe("there are more than these 20");
  });

  test("--column gives a field to another name", async () => {
    const columns = new Map([["v", "price"]]);
    expect(await rowsOf("n: u8; price: u8;", write(["5"]), { columns })).toEqual([[1, 5]]);
    await expect(run("n: u8;", write(["5"]), { columns })).rejects.toThrow(/names no field/);
  });

  test.each(["\n", "\r\n", "\r"])(
    "--skip-lines keeps the numbers of lines that end in %j",
    async (end) => {
      const text = `"Report\nfor March\n${write(["x"])}`.replaceAll("\n", end);
      const line = text.split(end).findLastIndex((each) => each.includes("x")) + 1;
      await expect(run("n: u8; v: u8;", text, { skipLines: 2 })).rejects.toThrow(`line ${line},`);
    },
  );
});

describe("nulls", () => {
  const fields = "code: string(4)?; size: u8?;";

  test("a word in a string is null if another column uses it, even further down", async () => {
    const { records, warnings } = await run(fields, 'code,size\nx,1\nNA,1\n"NA",2\nNULL,NA\n');
    expect(records.map(Object.values)).toEqual([
      ["x", 1],
      [null, 1],
      ["NA", 2],
      ["NULL", null],
    ]);
    expect(warnings).toEqual(
      [/"NA" was read as null/, /"NULL" was kept as text; --null/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });

  test("a word needs an optional field and no quotes", async () => {
    expect(await faultsOf("a: u8; b: u8?;", 'a,b\nNA,"NA"\n')).toHaveLength(2);
  });

  test("empty rows are skipped with a warning, or kept", async () => {
    const text = "code,size\n,\n\nx,1\n";
    expect(await run(fields, text)).toMatchObject({
      count: 1,
      warnings: [expect.stringContaining("--keep-empty-rows")],
    });
    expect(await rowsOf(fields, text, { keepEmptyRows: true })).toEqual([
      [null, null],
      ["x", 1],
    ]);
  });

  test("a lone column's null is a pair of quotes, or an empty line that is kept", async () => {
    const text = 'n\n1\n""\n\n3\n\n';
    expect((await rowsOf("n: u8?;", text)).flat()).toEqual([1, null, 3]);
    expect((await rowsOf("n: u8?;", text, { keepEmptyRows: true })).flat()).toEqual([
      1,
      null,
      null,
      3,
      null,
    ]);
  });

  test("Python's bare words are floats, and never text", async () => {
    const text = '{"x": NaN, "y": -Infinity, "s": "NaN"}';
    expect(await rowsOf("x: f64; y: f32; s: string(4);", text)).toEqual([[NaN, -Infinity, "NaN"]]);
    await expect(run(fields, '{"code": NaN}')).rejects.toThrow(/--null "NaN"/);
    expect(await rowsOf(fields, '{"code": NaN, "size": "NA"}', { nullWords: ["NaN"] })).toEqual([
      [null, null],
    ]);
  });
});

describe("backslash escapes", () => {
  const fields = "id: u8; v: string(16)?;";
  const escape = "backslash";
  const texts = async (text) => (await rowsOf(fields, text, { escape })).map(([, v]) => v);

  test("of COPY", async () => {
    const cells = ["a\\nb\\t", "\\N", "\\\\N", "C:\\\\new", '"é"', ""];
    const text = `id\tv\n${cells.map((cell) => `1\t${cell}\n`).join("")}\\.\n`;
    expect(await texts(text)).toEqual(["a\nb\t", null, "\\N", "C:\\new", '"é"', ""]);
  });

  test("of MySQL, also across chunks", async () => {
    const rows = '1,"a \\"b\\""\n2,c\\,d\n3,"e\\\nf\\\\"\n';
    expect(await texts(`id,v\n${rows.repeat(9000)}`)).toEqual(
      Array(9000).fill(['a "b"', "c,d", "e\nf\\"]).flat(),
    );
    await expect(texts(`id,v\n${rows}x,y\n`)).rejects.toThrow(/line 6,/);
  });

  test("without the flag are named, unless the text cannot be escaped", async () => {
    expect((await run(fields, "id,v\n1,a\\nb\n")).warnings).toEqual([
      expect.stringContaining("--escape"),
    ]);
    expect((await run(fields, "id,v\n1,C:\\Users\\new\n")).warnings).toEqual([]);
    await expect(run(fields, "id,v\n1,a\\,b\n")).rejects.toThrow(/--escape/);
  });
});

describe("headers", () => {
  const fields = "id: u8; v: f64;";

  test("a table without one has the fields in order, or by number", async () => {
    await expect(run(fields, "1,2.5\n")).rejects.toThrow(/--no-header/);
    expect(await rowsOf(fields, "1;2,5\n2;3\n", { noHeader: true, delimiter: ";" })).toEqual([
      [1, 2.5],
      [2, 3],
    ]);
    await expect(run(fields, "1;2,5\n", { noHeader: true })).rejects.toThrow(/--delimiter/);
    await expect(run(fields, "1,2,3\n", { noHeader: true })).rejects.toThrow(/this row has 3/);
    const columns = new Map([
      ["3", "id"],
      ["1", "v"],
    ]);
    expect(await rowsOf(fields, "1|2|3\n", { noHeader: true, columns })).toEqual([[3, 1]]);
  });

  test("records above one are refused, and a single one is a warning", async () => {
    const text = "1,2\n3,4\nid,v\n5,6\n";
    await expect(run(fields, text)).rejects.toThrow(/line 1: 2 rows .*--skip-lines 2/);
    expect((await run(fields, text, { skipLines: 1 })).warnings).toEqual([
      expect.stringMatching(/line 2: this row above/),
    ]);
    expect(await run(fields, text, { skipLines: 2 })).toMatchObject({ count: 1, warnings: [] });
    expect((await run(fields, "2024,1\n2025,2\nid,v\n5,6\n")).warnings).toEqual([]);
  });
});

test("a stray byte among sound UTF-8 is refused", async () => {
  const text = Buffer.concat([Buffer.from("s\nZoë\nJosé\n"), Buffer.of(0xe9)]);
  await expect(run("s: string(8);", text)).rejects.toThrow(/line 4 is not UTF-8, though/);
});

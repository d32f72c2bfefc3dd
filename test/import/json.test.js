import { describe, expect, test } from "vitest";
import { imported } from "./support.js";

const ROW = "record Row { id: u64; fullName: string(12); }";
const ROWS = [
  { id: 18446744073709551615n, fullName: '\uFEFF}"{\\' },
  { id: 9007199254740993n, fullName: "Zoë" },
];
const FIRST = String.raw`{"id":18446744073709551615,"fullName":"\ufeff}\"{\\"}`;
const SECOND = '{"Full Name":"Zoë","ID":"9007199254740993"}';

describe("JSON", () => {
  test.each([
    ["lines", `${FIRST}\n${SECOND}\n`],
    ["lines with gaps and other ends", `\r\n${FIRST}\r\r${SECOND}`],
    ["an array on one line", `[${FIRST},${SECOND}]`],
    ["an indented array", `[\n  ${FIRST.replace(",", ",\n")},\n  ${SECOND}\n]\n`],
    ["joined files", `\uFEFF[${FIRST}]\n\uFEFF[${SECOND}]`],
  ])("reads %s", async (_form, text) => {
    expect((await imported(ROW, text)).records).toEqual(ROWS);
  });

  test("reads records that cross chunks", async () => {
    const { records } = await imported(ROW, `${FIRST}\n${SECOND}\n`.repeat(3000));
    expect(records).toEqual(Array(3000).fill(ROWS).flat());
  });

  test.each(["", "[]", " [ ]\n"])("finds no records in %j", async (text) => {
    expect((await imported(ROW, text)).count).toBe(0);
  });

  test("fills in defaults, and warns once of each extra key and cut field", async () => {
    const schema = "record Row { a: u8 = 7; b: string(2)?; c: [string(1); ..2]; }";
    const text = '{"b":"abc","x":1}\n{"b":"éé","x":2,"c":["a","bb"]}\n{}';
    expect(await imported(schema, text)).toEqual({
      count: 3,
      records: [
        { a: 7, b: "ab", c: [] },
        { a: 7, b: "é", c: ["a", "b"] },
        { a: 7, b: null, c: [] },
      ],
      warnings: [
        expect.stringMatching(/data: key "x" matches no field of Row, and is left out$/),
        "Row.b: cut 2 values to fit string(2)",
        "Row.c: cut 1 value to fit string(1)",
      ],
    });
  });

  test("settles a date by a later record, or by the flag", async () => {
    const schema = "record Row { on: date; }";
    const text = '{"on":"2024-01-02"}\n{"on":"03/04/2024"}\n';
    const days = async (...args) => (await imported(schema, ...args)).records.map(({ on }) => on);
    await expect(days(text)).rejects.toThrow(/line 2: Row.on: .*--date-order/);
    expect(await days(text, { dateOrder: "mdy" })).toEqual(["2024-01-02", "2024-03-04"]);
    expect(await days(`${text}{"on":"25/04/2024"}`)).toEqual([
      "2024-01-02",
      "2024-04-03",
      "2024-04-25",
    ]);
  });

  test("reads a bare number's point as a point, whatever the strings use", async () => {
    const text = '{"x":1.234}\n{"x":"1,234"}';
    const { records } = await imported("record Row { x: f64; }", text, { decimal: "comma" });
    expect(records).toEqual([{ x: 1.234 }, { x: 1.234 }]);
  });

  test.each([
    ['{"n":1}\n{"n":256}', /line 2: Row.n: .*256/],
    ['[\n{"n":1},\n{"n":1.5}]', /line 3, object 2: Row.n: .*1\.5/],
    ['{"n":null}', /Row.n: expected u8, got null/],
    ['{"n":1,"list":[1,"x"]}', /Row.list\[1\]: .*"x"/],
    ['{"list":[]}', /Row.n: the key is missing/],
    ['{"rows":[{"n":1}]}', /expected keys among n, list, got "rows"/],
    ['{"n":1,"n":2}', /line 1: not valid JSON: Duplicate key/],
    ['{"n":{"__proto__":1}}', /Row.n: expected u8, got/],
    ['{"n":1,\n\n"list":[1 2]}', /line 3: not valid JSON/],
    ['{"n":1}\n{"n":"1}\n{"n":1}', /line 2: a quote is not closed/],
    ['{"n":1}\n{"n":1', /line 2: the object .* not closed/],
    ['[{"n":1}', /ends before the array's/],
    ['[{"n":1} {"n":2}]', /expected `,` or `]`/],
    ["[1]", /expected a JSON object, got "1]"/],
    [`{"n":${"[".repeat(100_000)}}`, /nested too deeply/],
    [`{"n":"${"x".repeat(5_000_000)}`, /the limit for one record/],
  ])("refuses bad text %#", async (text, message) => {
    const schema = "record Row { n: u8; list: [u8; ..2]; }";
    await expect(imported(schema, text, { name: "a.json" })).rejects.toThrow(message);
  });
});

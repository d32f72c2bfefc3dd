import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { inferSchema } from "../../dist/tools/data/infer/index.js";
import { snippet } from "../docs/manual.js";
import { cliPath, fixrec, scratch } from "../support/project.js";

function inferred(name, content, options = {}) {
  return inferSchema({ text: path.join(scratch({ [name]: content }), name), ...options });
}

const typeOfV = ({ schema }) => /^ {2}v: (.*);$/m.exec(schema)[1];
const times = (count, ...cells) => Array(count).fill(cells).flat();

test.each([
  [["0", "127"], "u8"],
  [["128"], "u16"],
  [["-3", "20000"], "i32"],
  [["18446744073709551615"], "u64"],
  [["-1", "18446744073709551615"], "i128"],
  [["1".repeat(40)], "string(64) @strict"],
  [["1.0", "", "3.0"], "u8?"],
  [["1", "NA", "\\N"], "u8?"],
  [["007", "12"], "string(8) @strict"],
  [["+4930123"], "string(16) @strict"],
  [["12E3"], "string(8) @strict"],
  [["12.5", "3.25"], "decimal(9, 2)"],
  [["1234567.25"], "decimal(18, 2)"],
  [['"$1,400"', "($30.5)"], "decimal(9, 2)"],
  [["$4.00", "€5.00"], "string(16) @strict"],
  [["51.507400", "0.127812"], "decimal(18, 6)"],
  [["0.1234567890123456789"], "decimal(38, 19)"],
  [["0.30000000000000004", "1.5"], "f64"],
  [["1e-7", "2", "NaN"], "f64"],
  [["1e-7", "9007199254740993"], "string(24) @strict"],
  [["1e-999"], "string(8) @strict"],
  [["-0.0", "1"], "f64"],
  [["-0.00", "1.25"], "decimal(9, 2)"],
  [['"1,234"', '"5,25"'], "f64"],
  [["TRUE", "false"], "bool"],
  [["Y", "n", ""], "bool?"],
  [["F", "F"], "string(8) @strict"],
  [["2024-03-25", "0000-00-00"], "date?"],
  [["03/04/2024", "25/04/2024"], "date"],
  [["03/04/2024", "25/04/2024", "04/25/2024"], "string(16) @strict"],
  [["2024-02-30"], "string(16) @strict"],
  [["2024-03-25", "2024-03-25 14:30"], "timestamp(s)"],
  [["2024-03-25T14:30:05.25Z"], "timestamp"],
  [["2024-03-25 14:30:05.12345+01"], "timestamp(us)"],
  [["2024-03-25T14:30:05.123456789Z"], "timestamp(ns)"],
  [["1500-03-25T14:30:05.123456789Z"], "string(48) @strict"],
  [["123e4567-e89b-12d3-a456-426614174000"], "uuid"],
  [times(4, "buy", "sell", ""), "V?"],
  [times(4, "A+", "A-"), "string(2) @strict"],
  [["a", "b".repeat(70)], "string(..)"],
  [["a\0b"], "string(..)"],
  [[""], "string(..)?"],
])("the cells %j are %s", async (cells, type) => {
  const rows = cells.map((cell) => `1,${cell}\n`).join("");
  expect(typeOfV(await inferred("t.csv", `id,v\n${rows}`))).toBe(type);
});

test.each([
  [["1", "null"], "u8?"],
  [['"1"', '"2"'], "string(8) @strict"],
  [['"1.50"', '"22.25"'], "decimal(9, 2)"],
  [['"true"'], "string(8) @strict"],
  [["1.5", '"NaN"'], "f64"],
  [["[]", "[[1, null]]"], "[[u8?; ..]; ..]"],
  [['["a"]', "null"], "[string(8); ..]? @strict"],
  [['{"a": 1}', "null"], "V?"],
])("the JSON values %j are %s", async (values, type) => {
  const lines = values.map((value) => `{"v": ${value}}\n`).join("");
  expect(typeOfV(await inferred("t.jsonl", lines))).toBe(type);
});

test.each([
  ["a,b\n03/04/2024,1\n", /"a": kept as text.*--date-order dmy/],
  ["a;b\n1.234;1\n", /"a": kept as text.*--decimal point/],
  ["a,b\n2024-03-25 14:30+01:00,1\n", /without their offsets/],
  ["1,2.5\n2,3.5\n", /--no-header/],
  ["Report\n\na,b\n1,2\n3,4\n", /1 title row above line 3/],
  ["code,size\nNA,NA\n,1\nZA,2\n", /"code": "NA" was kept as text/],
  ['{"a": 1}\n{"a": "x"}\n', /"a": .*all become text/],
])("%j gives a warning", async (text, warning) => {
  expect((await inferred("t", text)).warnings.join("\n")).toMatch(warning);
});

test.each([
  ["", /no column or key/],
  ["a,b,c\n1,2,3\n4,5\n6,7,8\n", /line 3: the header has 3 columns/],
  ['{"a": {"b": 1}}\n{"a": {"b": []}}', /line 2: "a.b" is an array here and a single value/],
  ['{"a": "\\ud800"}', /line 1: "a" has half a character/],
  [`{"a": ${"[".repeat(40)}${"]".repeat(40)}}`, /nested over 31 deep/],
  [Array.from({ length: 5000 }, (_, i) => `{"k${i}": 1}\n`).join(""), /line 4097: .*4096/],
])("bad input %# is refused", async (text, message) => {
  await expect(inferred("t", text)).rejects.toThrow(message);
});

test.each([
  ["Report,\n,\nid,v\n1,2\n3,4\n", {}, "u8"],
  ["v\n1,5\n2,5\n", {}, "f64"],
  ["v,\n1,\n2,\n", {}, "u8"],
  ["v\n03/04/2024\n", { dateOrder: "dmy" }, "date"],
  ["v\n3/25/24\n", { yearsFrom: 1950 }, "date"],
  ["v\n-\n4\n", { nullWords: ["-"] }, "u8?"],
  ['{"v": NaN}{"v": "x"}', { nullWords: ["NaN"] }, "string(8)? @strict"],
  ["v,w\n1,2\n,\n", { keepEmptyRows: true }, "u8?"],
  ['v\n"\\"a,b\\""\n', { escape: "backslash" }, "string(8) @strict"],
  ["1;200\n2;3\n", { noHeader: true, columns: new Map([["2", "v"]]) }, "u16"],
])("in %j with %o, v is %s", async (text, options, type) => {
  expect(typeOfV(await inferred("t", text, options))).toBe(type);
});

test("a key named __proto__ gets a field", async () => {
  expect((await inferred("t.jsonl", '{"__proto__": 5}')).schema).toContain("proto: u8;");
});

test("the manual's example", async () => {
  const [page, heading] = ["docs/import-and-export.md", "A schema from a table"];
  const { schema } = await inferred("orders.csv", snippet(page, heading, "csv"));
  expect(schema).toBe(snippet(page, heading, "fixrec"));
});

const HEADINGS = [
  ...["a", "a", "A", "", " ", "class", "class_", "__proto__", "__x", "_", "record", "pad", "bits"],
  ...["Date", "date", "dateView", "終値", "始値", "Größe", "2024", "#1", "1", "a b", "a-b", "SIZE"],
  ...["x: u8; } record Evil { y", "*/ z /*", "one\nb: u8;", 'it\'s "so"', "\u2028c", "$(echo)"],
  ...["T_SIZE", "column4", "recordFile", "string", "\x1b[2Jd"],
];
const WORDS = ["class", "None", "NULL", "mro", "number", "value", "SIZE", "encode"];
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const awkwardRows = times(4, ...WORDS).map((word) => HEADINGS.map(() => word));
const awkwardObject = { 終値: 1, in: { 始値: 2, "a b": [{ Date: {} }], "it's\n": 3 }, "": 4 };

test.each([
  [[HEADINGS, ...awkwardRows].map((row) => `${row.map(quoted)}\n`).join(""), awkwardRows],
  [
    JSON.stringify(awkwardObject),
    [[1, { column3: 2, aB: [{ Date: { unused: null } }], its: 3 }, 4]],
  ],
])("awkward names %# suit every target, and the flags named import them", (input, values) => {
  const { stdout, stderr } = fixrec(["infer", "-", "--record", "T"], { input });
  const cwd = scratch({ "t.fixrec": stdout, input });
  expect(fixrec(["fmt", "--check", "t.fixrec"], { cwd }).status).toBe(0);
  for (const target of ["ts", "c", "python", "java"]) {
    const call = ["generate", "t.fixrec", "--strict", "--target", target, "--out", target];
    expect(fixrec(call, { cwd })).toMatchObject({ status: 0 });
  }
  const [, flags] = /^Import it with: (.*)$/m.exec(stderr);
  const line = `"$0" "$1" import input --schema t.fixrec --out t.rec ${flags}`;
  const result = spawnSync("bash", ["-c", line, process.execPath, cliPath], { cwd });
  expect(String(result.stderr)).toMatch(/^t.rec: wrote/);
  const lines = fixrec(["export", "t.rec"], { cwd }).stdout.trim().split("\n");
  expect(lines.map((text) => Object.values(JSON.parse(text)))).toEqual(values);
});

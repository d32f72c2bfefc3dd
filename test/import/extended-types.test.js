import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fixture, SAMPLES } from "../files/extended-sample.js";
import { fixrec, hex, scratch } from "../support/project.js";
import { imported, recordsIn } from "./support.js";
import { layoutsOf } from "../support/layouts.js";

const cell = (type, ...texts) =>
  imported(`record Row { v: ${type}; }`, `v\n${texts.join("\n")}\n`, { name: "a.csv" });

test.each(["csv", "jsonl"])("every extended type comes back from %s", (format) => {
  const schema = String(fixture("sample.fixrec"));
  const cwd = scratch({
    "a.rec": fixture("packed.rec"),
    "a.fixrec": schema,
    "a.fixrec.lock": fixture("sample.fixrec.lock"),
  });
  fixrec(["export", "a.rec", "--out", `a.${format}`], { cwd });
  const args = [
    "import",
    `a.${format}`,
    "--schema",
    "a.fixrec",
    "--record",
    "Sample",
    "--out",
    "b.rec",
  ];
  expect(fixrec(args, { cwd })).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("warning"),
  });
  const out = path.join(cwd, "b.rec");
  expect(recordsIn(out, layoutsOf(schema, scratch()).Sample)).toEqual(SAMPLES);
  expect(fs.readFileSync(out).readUInt32LE(12)).toBe(0b101);
});

test.each([
  ["timestamp(ns)", "2024-03-25T14:30:05.123456789Z", 1711377005123456789n],
  ["timestamp(ns)", "25 Mar 2024 3:30:05.000000001 PM +01:00", 1711377005000000001n],
  ["timestamp(us)", "1969-12-31 23:59:59.999999000", -1n],
  ["timestamp(us)", "1970-01-02", 86400000000n],
  ["timestamp(s)", "1970-01-01T00:00:01.000Z", new Date(1000)],
  ["i128", "-170 141 183 460 469 231 731 687 303 715 884 105 728", -(2n ** 127n)],
  ["u128", "7", 7n],
])("%s reads %s", async (type, text, v) => {
  expect((await cell(type, text)).records).toEqual([{ v }]);
});

test.each([
  ["timestamp(s)", "2024-03-25T14:30:05.250Z", "whole seconds"],
  ["timestamp(us)", "2024-03-25T14:30:05.1234567Z", "whole microseconds"],
  ["timestamp(ns)", "2024-03-25T14:30:05.1234567891Z", "whole nanoseconds"],
  ["timestamp(ns)", "2300-01-01", "to 2262-04-11T23:47:16.854775807Z"],
  ["date", "2024-03-25T00:00:00.000001", "without a time of day"],
  ["u128", `${2n ** 128n}`, `${2n ** 128n - 1n}`],
  ["f16", "65520", "f16"],
  ["decimal(10, 4) @stored(u32)", "-1", "u32"],
  ["i16? @null(-9999)", "-9999", "null"],
  ["string(4) @encoding(ebcdic)", "€", "EBCDIC"],
])("%s refuses %s, and names the line", async (type, text, cause) => {
  const { message } = await cell(type, text).catch((error) => error);
  expect(message).toContain(cause);
  expect(message).toMatch(/(line |:)2\b/);
});

test.each([
  [
    "string(4) @encoding(utf16)",
    ["€€", "abc", "a😀"],
    ["€€", "ab", "a"],
    "cut 2 values to fit string(4)",
  ],
  ["string(2) @encoding(windows1252)", ["€€", "€€€"], ["€€", "€€"], "cut 1 value to fit string(2)"],
  ["string(2) @encoding(ebcdic)", ["éé", "abc"], ["éé", "ab"], "cut 1 value to fit string(2)"],
  [
    "string(4) @pad(0x2a)",
    ["a*b", "a*"],
    ["a*b", "a"],
    "cut the end of 1 value, which reads as @pad(0x2a)",
  ],
])("text that %s cuts is counted", async (type, texts, kept, warning) => {
  const { records, warnings } = await cell(type, ...texts);
  expect(records.map(({ v }) => v)).toEqual(kept);
  expect(warnings).toEqual([`Row.v: ${warning}`]);
});

test("a typed array's halves are rounded once", async () => {
  // A Float32Array would make this a tie between 1 and the next half, which goes to 1.
  const { records } = await imported("record Row { v: [f16; 1] @typed; }", '{"v":[1.00048828126]}');
  expect(records).toEqual([{ v: Float32Array.of(1 + 2 ** -10) }]);
});

test("bare records have sentinels for empty cells and missing columns", async () => {
  const schema = "record Row { a: i16? @null(-9999); b: f16? @null(nan); c: u8? @null(255); }";
  const { bytes } = await imported(schema, "a,b\n,1\n0,\n", { name: "a.csv", raw: true });
  expect(hex(bytes)).toBe("f1d8003cff" + "0000007eff");
});

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fixrec, scratch } from "../support/project.js";
import { imported } from "./support.js";

const ROW = "enum Side : u8 { buy = 1, sell = 2 } record Row { id: u16; side: Side; }";
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const raw = (schema, bytes, options) => imported(schema, hex(bytes), { format: "raw", ...options });

test("records are read from the offset", async () => {
  expect(await raw(ROW, "ffff 0201 01 0300 02", { offset: 2 })).toEqual({
    count: 2,
    warnings: [],
    records: [
      { id: 258, side: "buy" },
      { id: 3, side: "sell" },
    ],
  });
});

test("left-over bytes are refused, unless --count leaves them out", async () => {
  await expect(raw(ROW, "0100 01 ff")).rejects.toThrow(/1 byte left over.*--count 1/);
  expect((await raw(ROW, "0100 01 ff", { count: 1 })).records).toEqual([{ id: 1, side: "buy" }]);
});

test.each([
  ["raw", { skipLines: 1 }, "--skip-lines is for text, and does not apply to bare records"],
  ["parquet", { delimiter: ";" }, "--delimiter is for text, and does not apply to Parquet"],
])("with --format %s, %o is refused", async (format, options, message) => {
  await expect(raw(ROW, "0100 01", { format, ...options })).rejects.toThrow(message);
});

test("a bad value names its record and field", async () => {
  await expect(raw(ROW, "0100 01 0200 07")).rejects.toThrow(/data: record 1: Row.side: .*7/);
});

test("bytes that no value keeps give a warning", async () => {
  const { warnings } = await raw("record Row { name: string(3); }", "610000 610062 ff0000");
  expect(warnings).toEqual([
    expect.stringMatching(/had bytes that no value keeps.*of record [12]/),
  ]);
});

test("records with tails come back", async () => {
  const schema = "record Row { text: string(..); }";
  const { bytes } = await imported(schema, 'text\nlong one\n""\nb\n', { raw: true });
  const { records, warnings } = await imported(schema, bytes, { format: "raw" });
  expect([records.map(({ text }) => text), warnings]).toEqual([["long one", "", "b"], []]);
});

test("keys are built, --append keeps them unique, and an empty input replaces nothing", () => {
  const cwd = scratch({
    "row.fixrec": "record Row { id: u8 @unique; n: u8; }",
    a: hex("0105 0206"),
    b: hex("0307"),
    c: hex("0408 0109"),
    empty: "",
  });
  const run = (file, ...flags) =>
    fixrec(["import", file, "--format", "raw", "--schema", "row.fixrec", "--out", "o", ...flags], {
      cwd,
    });
  expect([run("a").status, run("b", "--append").status]).toEqual([0, 0]);
  const before = fs.readFileSync(path.join(cwd, "o"));
  expect(run("c", "--append")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("c: record 1: "),
  });
  expect(run("empty", "--force").stderr).toContain("nothing was replaced");
  expect(fs.readFileSync(path.join(cwd, "o"))).toEqual(before);
  expect(fixrec(["export", "o"], { cwd }).stdout).toBe(
    '{"id":1,"n":5}\n{"id":2,"n":6}\n{"id":3,"n":7}\n',
  );
});

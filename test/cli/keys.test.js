import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { fixrec, scratch, write } from "../support/project.js";

const UUID = "123e4567-e89b-12d3-a456-42661417400";
const cwd = scratch({
  "item.fixrec": `enum Size : u8 { small, extraLarge }
    record Item @index(size, day) {
      code: string(..) @unique; city: string(8)? @index; big: i64 @index;
      price: decimal(8, 2)? @index; size: Size; day: date; at: timestamp @index;
      fine: timestamp(ns) @index; sold: bool @index; id: uuid @index; tag: bytes(2) @index;
      weight: f32;
    }`,
  "items.csv": `code,city,big,price,size,day,at,fine,sold,id,tag,weight
a=b,Oslo,-9007199254740993,7.5,small,2024-03-05,2024-03-05T10:00Z,2024-01-01,no,${UUID}0,00ff,1
007,,-9007199254740992,,extraLarge,2024-03-04,2024-03-05,2024-01-01,yes,${UUID}1,ab00,2
é,null,3,20,small,2024-03-01,2024-03-06,2024-01-01T00:00:00.000000001Z,no,${UUID}2,0000,3
`,
  "n.fixrec": "record N { n: u8 @unique; }",
  "plain.fixrec": "record N { n: u8; }",
});
const run = (line, input) => fixrec(line.split(" "), { cwd, input });
const imported = run("import items.csv --schema item.fixrec --out items.rec");

describe("find", () => {
  test.each([
    ["code=a=b", [0]],
    ["code=007", [1]],
    ["code=", []],
    ["city=null", [1]],
    ['city="null"', [2]],
    ["big=-9007199254740993", [0]],
    ["price=7.5", [0]],
    ["price.from=7.501", [2]],
    ["size=extra_large", [1]],
    ["day.to=2024-03-06 size=small day.from=2024-03-01", [2, 0]],
    ["at=2024-03-05T11:00+01:00", [0]],
    ["fine=2024-01-01T00:00:00.000000001Z", [2]],
    ["sold=false --reverse", [2, 0]],
    ["sold=no --count 1", [0]],
    [`id=${UUID.toUpperCase()}1`, [1]],
    ["tag=0xAB00", [1]],
  ])("%s", (query, indexes) => {
    const { stdout, ...rest } = run(`find items.rec ${query}`);
    expect(rest).toMatchObject({ status: 0, stderr: "" });
    const lines = stdout.split("\n").slice(0, -1);
    expect(lines.map((line) => JSON.parse(line).index)).toEqual(indexes);
  });

  test("prints a value as get does, also from a packed file", () => {
    const line = `{"index":2,"value":${run("get items.rec 2").stdout.trim()}}\n`;
    expect(run("find items.rec code=é").stdout).toBe(line);
    run("pack items.rec packed.rec");
    expect(run("find packed.rec code=é").stdout).toBe(line);
  });

  test.each([
    ["day=2024-03-01", 1, /items\.rec: .*Add @index\(day\).*keys are .*@unique\(code\)/],
    ["cod=1", 1, /no such field.*@unique\(code\)/],
    ["weight=1", 1, /no key can hold .*f32.*@unique\(code\)/],
    ["big=x", 1, /items\.rec: Item\.big: expected an integer, got "x"/],
    ["big=null", 1, /expected an integer/],
    ["at=03/04/2024", 1, /two ways; write a date as 2024-03-25/],
    ["big>=3", 2, /expected FIELD=VALUE, FIELD\.from=VALUE/],
    ["big=1 big.to=2", 2, /big is given more than once/],
  ])("refuses %s", (query, status, message) => {
    const stderr = expect.stringMatching(message);
    expect(run(`find items.rec ${query}`)).toMatchObject({ status, stdout: "", stderr });
  });

  test("says how a file without keys gets one", () => {
    run("import - --schema plain.fixrec --out plain.rec", "n\n1\n");
    const { status, stderr } = run("find plain.rec n=1");
    expect(status).toBe(1);
    expect(stderr).toMatch(/Add @index\(n\).*no keys.*fixrec migrate/);
  });
});

test("info shows the keys and the unused space", () => {
  run("import - --schema n.fixrec --out info.rec", "n\n1\n");
  expect(run("info info.rec").stdout).toMatch(/^Keys +@unique\(n\)\n[^]*^Unused +\d+ bytes$/m);
  const { keys } = JSON.parse(run("info items.rec --format json").stdout);
  expect(keys).toContainEqual({ fields: ["size", "day"] });
  expect(keys).toContainEqual({ fields: ["code"], unique: true });
});

test("the schema that info prints declares the file's keys", () => {
  const text = run("info items.rec").stdout;
  write(cwd, "printed.fixrec", text.slice(text.indexOf("\n\n")));
  run("import items.csv --schema printed.fixrec --out again.rec");
  expect(run("info again.rec").stdout).toBe(text);
});

describe("import", () => {
  test("builds the keys", () => {
    expect(imported).toMatchObject({ status: 0, stderr: "items.rec: wrote 3 records\n" });
    expect(run("verify items.rec").status).toBe(0);
  });

  test.each([
    ["csv", "n\n5\n6\n\n6\n", /line 5, column 1 \(n\): .*record 1\b/],
    ["jsonl", '{"n":5}\n{"n":6}\n{"n":6}\n', /line 3: N\.n: .*record 1\b/],
  ])("names the line of a repeated unique key in %s, and writes nothing", (format, text, place) => {
    const result = run(`import - --schema n.fixrec --out twice.rec --format ${format}`, text);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(place) });
    expect(fs.existsSync(path.join(cwd, "twice.rec"))).toBe(false);
  });

  test("keeps up the file's keys when it appends, whatever the schema says", () => {
    run("import - --schema n.fixrec --out more.rec", "n\n1\n");
    const append = (text) => run("import - --schema plain.fixrec --out more.rec --append", text);
    expect(append("n\n2\n1\n").stderr).toMatch(/line 3.*record 0\b/);
    expect(append("n\n2\n").status).toBe(0);
    expect(run("find more.rec n=2").stdout).toBe('{"index":1,"value":{"n":2}}\n');
  });

  test("does not append to a file that lacks the schema's key", () => {
    run("import - --schema plain.fixrec --out old.rec", "n\n1\n");
    const result = run("import - --schema n.fixrec --out old.rec --append", "n\n1\n");
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/migrate/) });
  });

  test("warns that bare records have no keys", () => {
    const result = run("import - --schema n.fixrec --out bare.bin --raw", "n\n1\n1\n");
    expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/@unique\(n\)/) });
  });
});

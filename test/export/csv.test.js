import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fixrec, scratch } from "../support/project.js";
import { table } from "./tables.js";

const csvOf = (schema, rows) => table(schema, rows).run("--format", "csv").stdout;

test("text is quoted where it could be misread, and never starts a formula", () => {
  const cells = [
    ["plain é", "plain é"],
    ["", '""'],
    [null, "\\N"],
    ["\\N", '"\\N"'],
    [" a", '" a"'],
    ["a ", '"a "'],
    ['a,"b"', '"a,""b"""'],
    ["a;b", '"a;b"'],
    ["a\nb", '"a\nb"'],
    ...["=1", "+1", "-1", "@a", "''=1"].map((text) => [text, `'${text}`]),
    ["\t=1", '"\'\t=1"'],
    ["\r=1", '"\'\r=1"'],
    ["'tis", "'tis"],
  ];
  expect(
    csvOf(
      "record Row { s: string(12)?; }",
      cells.map(([s]) => ({ s })),
    ),
  ).toBe(`s\n${cells.map(([, cell]) => `${cell}\n`).join("")}`);
});

test("nested records are columns, and other containers are JSON", () => {
  const schema = `record P { x: i8; } record Q { p: P; } union U : u8 { n: u8 = 1; stop = 2; }
    record Row { q: Q; maybe: P?; u: U; f: [f64; 2]; id: u64; b: bytes(2); d: decimal(5, 2); }`;
  const row = {
    q: { p: { x: -1 } },
    maybe: { x: 2 },
    u: { kind: "stop" },
    f: [NaN, -0],
    id: 2n ** 64n - 1n,
    b: Uint8Array.of(1, 255),
    d: "-1.50",
  };
  expect(csvOf(schema, [row])).toBe(
    "q.p.x,maybe,u,f,id,b,d\n" +
      '-1,"{""x"":2}","{""kind"":""stop""}","[""NaN"",-0.0]",18446744073709551615,01ff,-1.50\n',
  );
});

test("special floats are spelled out, and a row of nulls is not empty", () => {
  const rows = [
    { a: NaN, b: -0 },
    { a: Infinity, b: -Infinity },
    { a: null, b: 1 },
    { a: null, b: null },
  ];
  expect(csvOf("record Row { a: f64?; b: f32?; }", rows)).toBe(
    "a,b\nNaN,-0.0\nInfinity,-Infinity\n,1\n\\N,\n",
  );
});

test("a file of unions has the columns kind and value", () => {
  const rows = [{ kind: "say", value: "=a" }, { kind: "stop" }];
  expect(csvOf("union Row : u8 { say: string(4) = 1; stop = 2; }", rows)).toBe(
    'kind,value\nsay,"""=a"""\nstop,\n',
  );
});

test("the extension of --out picks the format, unless --format does", () => {
  const { cwd, run } = table("record Row { n: u8; }", [{ n: 1 }, { n: 2 }, { n: 3 }]);
  const written = () => fs.readFileSync(path.join(cwd, "a.CSV"), "utf8");
  expect(run("--out", "a.CSV", "--start", 1).stderr).toBe("a.CSV: wrote 2 records\n");
  expect(written()).toBe("n\n2\n3\n");
  run("--out", "a.CSV", "--count", 0);
  expect(written()).toBe("n\n");
  run("--out", "a.CSV", "--count", 1, "--format", "jsonl");
  expect(written()).toBe('{"n":1}\n');
  expect(run("--out", "a.xlsx").stderr).toContain("a.xlsx: wrote 3 records as JSON Lines");
});

test("--start counts a raw file's records from --offset", () => {
  const cwd = scratch({
    "a.fixrec": "enum E : u8 { a = 1, b = 2 } record Row { e: E; }",
    "a.bin": Uint8Array.of(0, 1, 2, 9),
  });
  const run = (flags) =>
    fixrec(`export a.bin --raw --schema a.fixrec --offset 1 ${flags}`.split(" "), { cwd });
  expect(run("--format csv --start 1 --count 1").stdout).toBe("e\nb\n");
  expect(run("--format csv --start 1").stderr).toMatch(/a\.bin: Row\.e.*\(in record 2\)/);
  expect(run("--out a.parquet --start 1").stderr).toMatch(/a\.bin: Row\.e.*\(in record 2\)/);
  expect(fs.existsSync(path.join(cwd, "a.parquet"))).toBe(false);
  expect(run("--format csv --start 4")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("--start 4"),
  });
});

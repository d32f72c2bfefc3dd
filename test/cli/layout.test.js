import path from "node:path";
import { compile } from "fixrec/compiler";
import { expect, test } from "vitest";
import { fixrec, scratch } from "../support/project.js";

const doublings = Array.from({ length: 22 }, (_, i) => `record D${i + 1} { a: D${i}; b: D${i}; }`);
const cwd = scratch({
  "shapes.fixrec": `
    record Point { x: i16; y: i16 @endian(big); }
    record Path { start: Point; bits u8 { on: bit; pad(4); tier: u3; } pad(2); rest: [Point; ..8]; }
    union Step : u8 { move: Point = 1; stop = 2; }`,
  "foreign.fixrec": `
    record Packet { bits u72 @msbFirst { a: u3; pad(40); b: u29; } at: date? @stored(u16) @null(0); }
    union Figure : u16 @aligned { whole: i32; name: string(5); }`,
  "tails.fixrec": `
    record Line { count: u8; text: string(..); }
    record Post { id: u16; lines: [Line; ..]; }
    union Body : u8 { none; data: bytes(..); }
    protocol Feed { ping: u32; data: bytes(..); }`,
  "huge.fixrec": `record D0 { a: u8; } ${doublings.join("\n")}
    record Huge { deep: D22; wide: [[u16; 2000]; 2000]; }`,
});
const layout = (...args) => fixrec(["layout", ...args], { cwd });
const body = (text) =>
  text
    .split("\n")
    .slice(1)
    .map((line) => line.trim().replace(/ +/g, " "));

test("the table and the byte map show nested fields, bits and padding", () => {
  const [title, table, map] = layout("shapes.fixrec", "Path").stdout.trimEnd().split("\n\n");
  expect(title).toMatch(/^record Path: 40 bytes, version 0, fingerprint [\da-f]{16}$/);
  expect(table.split("\n").map((line) => line.trim().replace(/ +/g, " "))).toEqual([
    "Offset Size Field Type",
    "0 4 start Point",
    "0 2 start.x i16",
    "2 2 start.y i16 big-endian",
    "4 1 (bits) u8",
    "4.0 1 bit on bit",
    "4.1 4 bits (padding)",
    "4.5 3 bits tier u3",
    "5 2 (padding)",
    "7 33 rest [Point; ..8]",
    "7 1 rest.(count) u8",
    "8 4 rest[0] Point",
    "8 2 rest[0].x i16",
    "10 2 rest[0].y i16 big-endian",
  ]);
  expect(map.split("\n").slice(1)).toEqual([
    "     0 |start.x          |start.y          |on,tier |(pad)            |rest    |",
    `     8 |${"…rest (4 lines)".padEnd(71)}|`,
  ]);
});

test.each([
  [
    "Packet",
    [
      "0 9 (bits) u72",
      "0.69 3 bits a u3",
      "0.29 40 bits (padding)",
      "0.0 29 bits b u29",
      "9 2 at date? @stored(u16) @null(0)",
    ],
    ["0 |a,b |", "8 |…a,b |at |"],
  ],
  [
    "Figure",
    [
      "0 2 (tag) u16",
      "2 2 (padding)",
      "4 4 whole i32 (tag 0)",
      "4 5 name string(5) (tag 1)",
      "9 3 (padding)",
    ],
    ["0 |(tag) |(pad) |(value) |", "8 |…(value)|(pad) |"],
  ],
])("%s shows its sentinels, top-first bits or aligned arms", (name, rows, lines) => {
  const [, table, map] = layout("foreign.fixrec", name).stdout.trimEnd().split("\n\n");
  expect([body(table), body(map)]).toEqual([rows, lines]);
  expect(layout("foreign.fixrec", name, "--format", "svg").stdout).toContain("(padding)");
});

test("pointers, a list's element, the tail's size and the tail are shown", () => {
  const [title, table, map] = layout("tails.fixrec", "Post").stdout.trimEnd().split("\n\n");
  expect(title).toMatch(/^record Post: 10 bytes and a tail, version 0/);
  expect(body(table)).toEqual([
    "0 2 id u16",
    "2 8 lines [Line; ..]",
    "2 4 lines.(start) u32",
    "6 4 lines.(count) u32",
    "+0 9 lines[0] Line",
    "+0 1 lines[0].count u8",
    "+1 8 lines[0].text string(..)",
    "+1 4 lines[0].text.(start) u32",
    "+5 4 lines[0].text.(length) u32",
    "10 4 (tail size) u32",
    "14 any (tail)",
    "A pointer's start counts from the first byte of the tail.",
    "An offset with + counts from the start of an element, which lies in the tail.",
  ]);
  expect(body(map)).toEqual([
    "0 |id |lines (pointer) |",
    "8 |…lines (pointer) |(tail size) |(tail)… |",
    "16 |…(tail)… |",
  ]);
  const { stdout } = layout("tails.fixrec", "Post", "--format", "svg");
  for (const label of ["lines (pointer)", "(tail size)", "(tail)…"])
    expect(stdout).toContain(`>${label}</text>`);
});

test.each([
  ["Body", ["9 4 (tail size) u32", "13 any (tail)"]],
  ["Feed", ["10 4 data.(tail size) u32", "14 any data.(tail)"]],
])("%s shows where its tail starts", (name, rows) => {
  const [, table] = layout("tails.fixrec", name).stdout.split("\n\n");
  expect(body(table).filter((row) => row.includes("(tail"))).toEqual(rows);
});

test("without a name, every record and union is shown", () => {
  const { stdout } = layout("shapes.fixrec");
  expect(stdout.match(/^\w+ \w+(?=:)/gm)).toEqual(["record Point", "record Path", "union Step"]);
  expect(stdout).toMatch(/1 +4 +move +Point \(tag 1\)/);
});

test("json is the layout itself", () => {
  const { layouts } = compile(path.join(cwd, "shapes.fixrec")).schemas[0];
  expect(JSON.parse(layout("shapes.fixrec", "Path", "--format", "json").stdout)).toEqual(
    layouts.Path,
  );
});

test("svg draws each part as wide as its bytes", () => {
  const { stdout } = layout("shapes.fixrec", "Path", "--format", "svg");
  const left = (name) => Number(stdout.match(new RegExp(`x="(\\d+)".*<title>${name}`))[1]);
  const [x, y, bits, rest] = ["start.x", "start.y", ".bits", "rest"].map(left);
  expect([bits - x, rest - x]).toEqual([2 * (y - x), 3.5 * (y - x)]);
});

test.each(["text", "json", "svg"])("%s stays small for huge and deep records", (format) => {
  const { status, stdout } = layout("huge.fixrec", "Huge", "--format", format);
  expect(status).toBe(0);
  expect(stdout).toContain(`${2 ** 22 + 8_000_000}`);
  expect(stdout.length).toBeLessThan(50_000);
});

test("a record that is unknown or not named gets the choices", () => {
  expect(layout("shapes.fixrec", "Pont")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Did you mean `Point`?"),
  });
  expect(layout("shapes.fixrec", "--format", "json")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Point, Path, Step"),
  });
});

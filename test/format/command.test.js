import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fixrec, root, scratch } from "../support/project.js";

const MESSY = "// é\nrecord A{a:u8}";
const TIDY = "// é\nrecord A {\n  a: u8;\n}\n";
const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

function fmt(files, ...options) {
  const cwd = scratch(files);
  const result = fixrec(["fmt", ".", ...options], { cwd });
  return { ...result, read: (name) => fs.readFileSync(path.join(cwd, name)) };
}

test("--check lists what would change, and writes nothing", () => {
  const { status, stderr, read } = fmt({ "a ü.fixrec": MESSY, "b.fixrec": TIDY }, "--check");
  expect(stderr).toBe("Not formatted: a ü.fixrec\n1 file already formatted\n");
  expect([status, String(read("a ü.fixrec"))]).toEqual([1, MESSY]);
});

test("a file with a syntax error stays, however many errors came before it", () => {
  const broken = "record A{a u8}";
  const { status, stderr, read } = fmt({
    "a.fixrec": `record A {${"a:;".repeat(2000)}}`,
    "b.fixrec": broken,
    "c.fixrec": MESSY,
  });
  expect(stderr).toContain("b.fixrec:1:12");
  expect(stderr).toContain("Left b.fixrec as it is, since it has a syntax error");
  expect([status, String(read("b.fixrec")), String(read("c.fixrec"))]).toEqual([1, broken, TIDY]);
});

test("CRLF stays, and UTF-16 becomes UTF-8 only in a file that changes", () => {
  const { status, read } = fmt({
    "a.fixrec": crlf(MESSY),
    "b.fixrec": utf16(crlf(MESSY)),
    "c.fixrec": utf16(crlf(TIDY)),
  });
  expect(status).toBe(0);
  expect([String(read("a.fixrec")), String(read("b.fixrec"))]).toEqual([crlf(TIDY), crlf(TIDY)]);
  expect(read("c.fixrec")).toEqual(utf16(crlf(TIDY)));
});

test("the project's own schemas are formatted", () => {
  const { status, stderr } = fixrec(["fmt", "schemas", "examples", "--check"], { cwd: root });
  expect(status, stderr).toBe(0);
});

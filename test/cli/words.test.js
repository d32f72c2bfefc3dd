// The calls that yargs, left alone, would misread.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fixrec, scratch } from "../support/project.js";

const SCHEMA = "record A { a: u8; }";
const run = (line, options) => fixrec(line.split(" ").filter(Boolean), options);

test.each([
  ["", "unpack, completion"],
  ["generat", "Did you mean `generate`?"],
  ["xyzzy", "unknown command `xyzzy`; name a command: generate"],
  ["generate a.fixrec", "--out is required"],
  ["generate a.fixrec --out a --out b", "--out is given more than once"],
  ["generate a.fixrec --out -- b", "--out needs a value"],
  ["generate a.fixrec --out a --version 2", "unknown option `--version`"],
  ["check a.fixrec --formt json", "unknown option `--formt`. Did you mean `--format`?"],
  ["check a.fixrec --format xml", '--format must be one of text, json, not "xml"'],
  ["fmt a.fixrec --check=yes", '--check takes no value, not "yes"'],
  ["fmt a.fixrec --no-check", "unknown option `--no-check`"],
  ["info a.rec --file b --file c", "unknown option `--file`"],
  ["get a.rec", "too few arguments: expected <file> <index>, found 1 of 2"],
  ["get a.rec 0 -- -x", "too many arguments: -x"],
  ["get a.rec -1", 'the index must be a whole number from 0 to 2^53 - 1, not "-1"'],
  ["pack a.rec -", "found `-`"],
  ["layout a.fixrec A --record B", "not both"],
  ["export a.bin --raw", "--schema"],
  ["export a.bin --raw --schema a.fixrec --count 1.5", "--count must be a whole number"],
])("`fixrec %s` is a wrong call", (line, message) => {
  const { status, stdout, stderr } = run(line);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(message);
  expect(stderr).toMatch(/^fixrec: .*\nSee `fixrec.* --help`\.\n$/);
});

test("an empty argument, as from an unset variable, is a wrong call", () => {
  expect(fixrec(["check", ""])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("empty"),
  });
});

test("a path stays as it is written, also after `--`", () => {
  const folders = ["1e3", "007", "-", "true", "--format", "-h", "help"];
  const cwd = scratch(Object.fromEntries(folders.map((name) => [`${name}/a.fixrec`, SCHEMA])));
  const checked = (line) => run(`check ${line}`, { cwd }).stderr;
  expect(checked("1e3 007 - true help")).toBe("No errors in 5 schemas\n");
  expect(checked("007 -- --format -h")).toBe("No errors in 3 schemas\n");
  expect(run("fmt --check true", { cwd }).stderr).toBe("Not formatted: true/a.fixrec\n");
});

test("a value after `=` keeps its quotes and dashes", () => {
  const cwd = scratch({ "-a.fixrec": SCHEMA, "t.csv": "a\n1\n2\n3\n" });
  expect(run("import t.csv --schema=-a.fixrec --out='x=y'", { cwd }).status).toBe(0);
  expect(fs.existsSync(path.join(cwd, "'x=y'"))).toBe(true);
  expect(run("export 'x=y' --start=0x1 --count 01", { cwd }).stdout).toBe('{"a":2}\n');
});

test("layout takes a record's name as the other commands do", () => {
  const cwd = scratch({ "a.fixrec": `${SCHEMA} record B { b: u16; }` });
  for (const name of ["B", "--record B"])
    expect(run(`layout a.fixrec ${name}`, { cwd }).stdout).toMatch(/^record B: 2 bytes/);
});

test.each([
  [["gen"], "generate"],
  [["generate", "--ou"], "--out"],
  [["generate", "s", "--target", ""], "python"],
  [["import", "t.csv", "--date-order", "m"], "mdy"],
  [["info", "a.rec", "--format", "j"], "json"],
])("the shell completes %j with %s", (words, offered) => {
  const env = { ...process.env, SHELL: "/bin/bash" };
  const { stdout } = fixrec(["--get-yargs-completions", "fixrec", ...words], { env });
  expect(stdout.split("\n")).toContain(offered);
});

test.each([[["check", ""]], [["generate", "s", "--out", ""]]])(
  "the shell is left to complete %j with a file's name",
  (words) => {
    const completions = fixrec(["--get-yargs-completions", "fixrec", ...words]);
    expect(completions).toMatchObject({ status: 0, stdout: "", stderr: "" });
  },
);

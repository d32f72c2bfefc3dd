// What each command's output may replace.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { cliPath, fixrec, scratch, write } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";

function project() {
  const cwd = scratch({
    "s.fixrec": "version 1; record Row { id: u8; }",
    "other.fixrec": "record Other { id: u8; }",
    "other.fixrec.lock": '{ "format": 1 }',
    "1.csv": "id\n1\n",
    "2.csv": "id\n2\n",
  });
  const run = (line, input = "") => fixrec(line.split(" "), { cwd, input });
  for (const id of [1, 2]) run(`import ${id}.csv --schema s.fixrec --out ${id}.rec`);
  const bytesOf = (name) => fs.readFileSync(path.join(cwd, name));
  function expectSpared(name, line, message, input) {
    const before = bytesOf(name);
    expect(run(line, input)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(bytesOf(name).equals(before)).toBe(true);
  }
  return { cwd, run, bytesOf, expectSpared };
}

describe("a schema or a lock file is never an output", () => {
  const { cwd, expectSpared } = project();
  fs.symlinkSync("other.fixrec", path.join(cwd, "link"));
  test.each([
    "export 1.rec --force --out",
    "import 1.csv --schema s.fixrec --force --out",
    "import 1.csv --schema s.fixrec --raw --append --out",
    "pack 1.rec --force",
    "unpack 1.rec",
  ])("%s", (line) => {
    for (const name of ["other.fixrec.lock", "link"])
      expectSpared(name, `${line} ${name}`, "never an output");
  });
});

test("export replaces a record file only with --force, and never its input", () => {
  const { cwd, run, bytesOf, expectSpared } = project();
  write(cwd, "damaged.csv", bytesOf("2.rec").fill(0, 0, 8));
  expectSpared("2.rec", "export 1.rec --out 2.rec", "--force");
  expectSpared("damaged.csv", "export 1.rec --out damaged.csv", "--force");
  expectSpared("1.rec", "export 1.rec --out 1.rec --force", "the input");
  for (const out of ["2.rec --force", "2.csv"])
    expect(run(`export 1.rec --out ${out}`).status).toBe(0);
  expect([bytesOf("2.rec"), bytesOf("2.csv")].map(String)).toEqual(['{"id":1}\n', "id\n1\n"]);
});

test.each([
  ["pack 1.rec nowhere/a.rec", "nowhere/a.rec: no such file"],
  ["unpack 1.rec .", ".: illegal operation on a directory"],
])("%s names the output that cannot be written", (line, message) => {
  expect(project().run(line).stderr).toContain(`fixrec: ${message}`);
});

describeWithTool(["python3"], "pack onto another record file", (python) => {
  const AT_TERMINAL =
    "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
  test.each([
    ["2.rec", "n\n", true, 2],
    ["2.rec", "\n", true, 2],
    ["2.rec", "y\n", true, 1],
    ["2.rec --force", "", false, 1],
    ["1.rec", "", false, 1],
  ])("at a terminal: %s, answering %j", (out, input, asks, id) => {
    const { cwd, run } = project();
    const call = ["-c", AT_TERMINAL, process.execPath, cliPath, "pack", "1.rec", ...out.split(" ")];
    const { status, stdout } = spawnSync(python, call, { cwd, input, encoding: "utf8" });
    expect([status, stdout.includes("Replace it?")]).toEqual([id === 1 ? 0 : 1, asks]);
    expect(run(`export ${out.split(" ")[0]}`).stdout).toBe(`{"id":${id}}\n`);
  });

  test("in a script it does not ask", () => {
    const { run } = project();
    expect(run("pack 1.rec 2.rec").status).toBe(0);
    expect(run("export 2.rec").stdout).toBe('{"id":1}\n');
  });
});

describe("an input with no text", () => {
  const { cwd, run, expectSpared } = project();
  const texts = {
    "a.json": "",
    "b.json": "\uFEFF \r\n",
    download: "",
    "a.jsonl": "",
    "c.json": "[]",
  };
  for (const [name, text] of Object.entries(texts)) write(cwd, name, text);

  test.each(["a.json", "b.json", "download", "-", "- --format json"])(
    "%s replaces nothing",
    (text) => {
      const line = `import ${text} --schema s.fixrec --out`;
      expectSpared("1.rec", `${line} 1.rec --force`, "has no text", "\n");
      expect(run(`${line} 1.rec --append`)).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/warning: .*no text/),
      });
    },
  );

  test.each(["a.jsonl", "- --format jsonl", "c.json"])("%s is no records", (text) => {
    expect(run(`import ${text} --schema s.fixrec --out 2.rec --force`)).toMatchObject({
      status: 0,
      stderr: "2.rec: wrote 0 records\n",
    });
  });
});

test("migrate --drop takes a list, and warns of a name that it does not drop", () => {
  const { cwd, run, expectSpared } = project();
  write(cwd, "new.fixrec", "record Row { n: u8 = 7; }");
  expectSpared("1.rec", "migrate 1.rec --schema new.fixrec", "--drop id ");
  expect(run("migrate 1.rec --schema new.fixrec --drop id,").status).toBe(2);
  expect(run("migrate 1.rec --schema new.fixrec --drop id,fax")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: .*`fax`/),
  });
  expect(run("export 1.rec").stdout).toBe('{"n":7}\n');
});

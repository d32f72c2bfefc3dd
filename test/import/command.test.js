import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { cliPath, fixrec, hex, scratch } from "../support/project.js";

const SCHEMA = "record Row { n: u16; tag: string(2); }";
const LINE = '{"n":258,"tag":"abc"}\n';
const IMPORT = ["import", "--schema", "s.fixrec"];

function project(files = {}) {
  const cwd = scratch({ "s.fixrec": SCHEMA, "a.jsonl": LINE, ...files });
  const read = (name) => fs.readFileSync(path.join(cwd, name));
  return {
    cwd,
    read,
    run: (words, input) => fixrec([...IMPORT, ...words.split(" ")], { cwd, input }),
    contents: () => fs.readdirSync(cwd).map((name) => [name, hex(read(name))]),
  };
}

describe("fixrec import", () => {
  test("creates, appends from a pipe, and replaces only by force", () => {
    const { cwd, run } = project();
    expect(run("a.jsonl --out o").stderr).toBe(
      "warning: Row.tag: cut 1 value to fit string(2)\no: wrote 1 record\n",
    );
    expect(run("- --out o --append", "tag;n\nx;7\n").stderr).toBe("o: appended 1 record\n");
    expect(run("a.jsonl --out o").stderr).toMatch(/already exists: --force/);
    expect(fixrec(["export", "o"], { cwd }).stdout).toBe(
      '{"n":258,"tag":"ab"}\n{"n":7,"tag":"x"}\n',
    );
    expect(run("a.jsonl --out o --raw --append").stderr).toMatch(/without --raw/);
    expect(run("a.jsonl --out o --force").status).toBe(0);
  });

  test("appends raw records, only after whole ones", () => {
    const { run, read } = project({ whole: "ABCD", part: "ABCDE" });
    run("a.jsonl --out whole --raw --append");
    expect(hex(read("whole"))).toBe("4142434402016162");
    expect(run("a.jsonl --out part --raw --append").stderr).toMatch(
      /part: 1 byte left over after 1 Row record of 4 bytes\. .*truncate the file to 4 bytes/,
    );
  });

  test.each(["e.csv", "e.tsv"])("an empty %s lacks its header", (name) => {
    expect(project({ [name]: "" }).run(`${name} --out o`).stderr).toMatch(/it is empty; expected/);
  });

  test("does not take a folder on standard input for no records", () => {
    const { cwd, contents } = project({ o: "ABCD" });
    const before = contents();
    const folder = fs.openSync(cwd);
    const stdio = [folder, "pipe", "pipe"];
    const result = fixrec([...IMPORT, "-", "--out", "o", "--force"], { cwd, stdio });
    fs.closeSync(folder);
    expect(result.stderr).toBe(
      "fixrec: standard input: expected a file or a pipe, found a folder\n",
    );
    expect(contents()).toEqual(before);
  });

  test.each(["a.jsonl", "s.fixrec"])("never replaces %s", (input) => {
    const { run, contents } = project();
    const before = contents();
    expect(run(`a.jsonl --out ./${input} --force`).stderr).toMatch(/would replace the input/);
    expect(contents()).toEqual(before);
  });

  test.each(["--append --force", "--encoding nope", "--delimiter ab"])("refuses %s", (flags) => {
    expect(project().run(`a.jsonl --out o ${flags}`).status).toBe(2);
  });

  test.each(["--force", "--append", "--raw --append"])(
    "leaves the output as it was after a late fault and after Ctrl-C, with %s",
    async (flags) => {
      const { cwd, run, contents } = project();
      run(`a.jsonl --out o ${flags}`);
      const before = contents();
      const failed = run(`- --out o ${flags}`, `${LINE.repeat(70_000)}{"n":-1,"tag":""}`);
      expect(failed.stderr).toMatch(/standard input: line 70001: Row.n: .*-1/);
      expect(contents()).toEqual(before);

      const sizeOf = (name) => fs.statSync(path.join(cwd, name), { throwIfNoEntry: false })?.size;
      const hasGrown = () => fs.readdirSync(cwd).some((name) => sizeOf(name) > 100_000);
      const words = [cliPath, ...IMPORT, "-", "--out", "o", ...flags.split(" ")];
      const child = spawn(process.execPath, words, { cwd });
      const exit = once(child, "exit");
      child.stdin.end(LINE.repeat(500_000));
      while (child.exitCode === null && !hasGrown()) await setTimeout(5);
      child.kill("SIGINT");
      expect(await exit).toEqual([null, "SIGINT"]);
      expect(contents()).toEqual(before);
    },
  );
});

// The printed script, in a real shell.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { cliPath, fixrec, scratch } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";

const scriptFor = (SHELL) =>
  fixrec(["completion"], { env: { ...process.env, SHELL, ZSH_NAME: "" } }).stdout;

test("zsh gets a script of its own", () => {
  expect(scriptFor("/bin/zsh")).toContain("#compdef fixrec");
});

describeWithTool(["bash"], "completion in bash", (bash) => {
  test.each([
    ["gen", ["generate"]],
    ["generate schemas --wa", ["--watch"]],
    ["fmt --ch", ["--check"]],
    ["generate schemas --target j", ["js", "java"]],
    ["generate schemas --out ''", [""]],
  ])("fixrec %s", (line, expected) => {
    const session = `fixrec() { "$NODE" "$CLI" "$@"; }
      ${scriptFor(bash)}
      COMP_WORDS=(fixrec ${line}); COMP_CWORD=${line.split(" ").length}
      _fixrec_yargs_completions; echo "\${COMPREPLY[@]}"`;
    const env = { PATH: process.env.PATH, SHELL: bash, NODE: process.execPath, CLI: cliPath };
    const options = { cwd: scratch(), env, encoding: "utf8" };
    const { stdout, stderr } = spawnSync(bash, ["--norc", "-c", session], options);
    expect({ words: stdout.trim().split(" "), stderr }).toEqual({ words: expected, stderr: "" });
  });
});

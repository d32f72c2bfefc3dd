// Tests that need a program which npm does not install.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";

/**
 * A `describe` whose body gets the full path of the first of `commands` that is on PATH.
 * Without one, the run says what it left out; with CI=true it fails.
 */
export function describeWithTool(commands, title, defineTests) {
  const tool = commands.map(findOnPath).find(Boolean);
  if (tool) return describe(title, () => defineTests(withoutLauncher(tool)));
  test(`"${title}" is left out only outside CI`, () => {
    const notice = `Left out "${title}": it needs ${commands.join(" or ")} on PATH.`;
    expect(process.env.CI, notice).not.toBe("true");
    // Not `console`, whose output a reporter may hide for a test that passes.
    process.stderr.write(`\n${notice}\n`);
  });
}

/** A `python3` on PATH is often a script of pyenv's, which is far slower to start than Python. */
function withoutLauncher(tool) {
  if (path.basename(tool) !== "python3") return tool;
  const args = ["-c", "import sys; print(sys.executable)"];
  return execFileSync(tool, args, { encoding: "utf8" }).trim();
}

function findOnPath(command) {
  const name = process.platform === "win32" ? `${command}.exe` : command;
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  return folders.map((folder) => path.resolve(folder, name)).find(isExecutable);
}

function isExecutable(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

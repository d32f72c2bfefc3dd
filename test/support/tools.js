// Tests that need a program which npm does not install.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";

/**
 * A `describe` whose body gets the full path of the first of `commands` that is on PATH.
 * Without one, the run says what it left out; with CI=true it fails.
 */
export function describeWithTool(commands, title, defineTests) {
  const tool = commands.map(findOnPath).find(Boolean);
  if (tool) return describe(title, () => defineTests(tool));
  test(`"${title}" is left out only outside CI`, () => {
    const notice = `Left out "${title}": it needs ${commands.join(" or ")} on PATH.`;
    expect(process.env.CI, notice).not.toBe("true");
    // Not `console`, whose output a reporter may hide for a test that passes.
    process.stderr.write(`\n${notice}\n`);
  });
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

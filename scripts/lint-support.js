// Checks the back ends' support files, which users get as they are, with their languages' own tools.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const emit = path.join(import.meta.dirname, "../compiler/emit");
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-lint-"));

const CHECKS = [
  ["python", "mypy", "--strict", "--python-version=3.10", `--cache-dir=${scratch}`],
  ["python", "flake8", "--max-line-length=100"],
  ["java", "javac", "-Xlint:all", "-Werror", "-d", scratch],
];

function passes([language, command, ...flags]) {
  const folder = path.join(emit, language, "support");
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => /\.(java|py)$/.test(name))
    .map((name) => path.join(folder, name));
  const { status, error } = spawnSync(command, [...flags, ...files], { stdio: "inherit" });
  if (error?.code !== "ENOENT") return status === 0;
  // As in the tests, a missing tool is a failure only in CI.
  console.error(`Left out a check of the support files: it needs ${command} on PATH.`);
  return process.env.CI !== "true";
}

const failed = CHECKS.filter((check) => !passes(check));
fs.rmSync(scratch, { recursive: true });
if (failed.length > 0) process.exitCode = 1;

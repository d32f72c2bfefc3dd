// What the tests of C share: generating headers, and running a program under strict warnings and sanitizers.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { scratch, write } from "../support/project.js";

const WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wshadow", "-Wconversion"];
const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
export const COMPILE_TIME = 120_000;
export const fixture = (name) => fs.readFileSync(path.join(import.meta.dirname, name), "utf8");

/** A folder with the schemas and their headers. */
export async function headersOf(schemas) {
  const folder = scratch(schemas);
  await generate(folder, { out: folder, target: "c" });
  return folder;
}

export function compileAndRun(compiler, flags, folder, source, input) {
  const program = path.join(folder, "main");
  const file = write(folder, "main.c", source);
  execFileSync(compiler, [...WARNINGS, ...SANITIZERS, ...flags, file, "-o", program, "-lm"]);
  // Nothing allocates, and the leak checker cannot run in some containers.
  const env = { ...process.env, ASAN_OPTIONS: "detect_leaks=0" };
  return execFileSync(program, { input, env, encoding: "utf8", maxBuffer: 2 ** 28 });
}

export const COMPILERS = [
  // Without the macro, C takes the path for a host of any byte order.
  { command: "gcc", flags: ["-std=c11", "-U__BYTE_ORDER__"] },
  { command: "g++", flags: ["-std=c++17", "-x", "c++"] },
];

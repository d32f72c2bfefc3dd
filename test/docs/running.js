// Runs the manual's programs and commands.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { buildSync } from "esbuild";
import { generate } from "fixrec/compiler";
import { expect } from "vitest";
import { fixrec, write } from "../support/project.js";

/** An expression whose comment is its value, such as `v1.size; // 14`. */
const CLAIM = /^(?!const )(.+); \/\/ (-?\d+|"[^"]*"|[[{].*[\]}])$/gm;

/** Saves a schema in `folder`, and generates it into `generated`. */
export async function addSchema(folder, { file, code }) {
  await generate(write(folder, file, code), { out: path.join(folder, "generated") });
  return folder;
}

/** Runs the parts as one program in `folder`, with its claims as assertions. Gives its output. */
export function run(folder, ...parts) {
  const body = parts.join("\n").replace(CLAIM, "assert.deepStrictEqual($1, $2);");
  const main = write(folder, "main.ts", `import assert from "node:assert";\n${body}`);
  const outfile = path.join(folder, "main.mjs");
  buildSync({ entryPoints: [main], outfile, bundle: true, format: "esm", packages: "external" });
  const result = spawnSync(process.execPath, [outfile], { cwd: folder, encoding: "utf8" });
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return result.stdout;
}

const PROGRAMS = {
  fixrec,
  node: (args, options) => spawnSync(process.execPath, args, options),
};

/**
 * Runs each line in `folder`, and gives all that they printed. `programs` adds commands, each as a
 * function from arguments and `spawnSync`'s options to its result.
 */
export function runCommands(folder, script, programs = {}) {
  let output = "";
  for (const line of script.trim().split("\n")) {
    const words = line.replace(/^npx |#.*/g, "").match(/"[^"]*"|\S+/g);
    const [name, ...args] = words.map((word) => word.replaceAll('"', ""));
    const result = { ...PROGRAMS, ...programs }[name](args, { cwd: folder, encoding: "utf8" });
    expect(result, line).toMatchObject({ status: 0 });
    output += result.stderr + result.stdout;
  }
  return output;
}

/**
 * Follows blocks in order, as a reader does: it saves each one that names a file, and runs each
 * script. Any other block has to be the end of what the script before it printed.
 */
export function follow(folder, blocks, programs) {
  let output = "";
  for (const { file, language, code } of blocks) {
    if (file) write(folder, file, code);
    else if (language === "sh") output = runCommands(folder, code, programs);
    else expect(output.slice(-code.length)).toBe(code);
  }
}

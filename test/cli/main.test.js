import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, root, scratch, write } from "../support/project.js";

const GOOD = "record A { a: u8; }";
const BAD = "record A {\n  a: long;\n}";

test("--version is the package's", () => {
  const { version } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
  expect(fixrec(["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test.each(["generate", "check", "layout", "info", "get", "verify", "export", "migrate"])(
  "%s --help has an example",
  (command) => {
    const { status, stdout } = fixrec([command, "--help"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`Examples:\n.*\n  fixrec ${command} `));
  },
);

test("only commands that read a schema load a heavy library", () => {
  const cwd = scratch({
    "a.fixrec": GOOD,
    // The hook sees what is imported, and the cache what is required.
    "register.mjs": `import { createRequire, register } from "node:module";
      register("./hook.mjs", import.meta.url);
      process.on("exit", () => {
        const required = Object.keys(createRequire(import.meta.url).cache);
        if (required.some((file) => file.endsWith("ts-morph.js"))) console.error("loads ts-morph");
      });`,
    "hook.mjs": `import fs from "node:fs";
      export function resolve(name, context, next) {
        const [library] = name.split("/");
        if (/^(chevrotain|ts-morph|prettier)$/.test(library)) fs.writeSync(2, "loads " + library + "\\n");
        return next(name, context);
      }`,
  });
  const hook = pathToFileURL(path.join(cwd, "register.mjs"));
  const env = { ...process.env, NODE_OPTIONS: `--import=${hook}` };
  const loadedBy = (...args) => new Set(fixrec(args, { cwd, env }).stderr.match(/(?<=loads ).*/g));
  expect(loadedBy("--help")).toEqual(new Set());
  const { R } = layoutsOf("record R { n: u8; }");
  const file = RecordFile.create(path.join(cwd, "a.rec"), codecFromLayout(R));
  file.append({ n: 1 });
  file.close();
  for (const line of ["info a.rec", "get a.rec 0", "verify a.rec", "export a.rec"]) {
    expect(fixrec(line.split(" "), { cwd, env })).toMatchObject({ status: 0, stderr: "" });
  }
  expect(loadedBy("check", "a.fixrec")).toEqual(new Set(["chevrotain"]));
  expect(loadedBy("generate", "a.fixrec", "--out", "out")).toEqual(
    new Set(["chevrotain", "ts-morph", "prettier"]),
  );
});

test("check reports mistakes as plain text on standard error, or as JSON", () => {
  const cwd = scratch({ "bad.fixrec": BAD, "good.fixrec": GOOD });
  expect(fixrec(["check", "good.fixrec"], { cwd })).toMatchObject({ status: 0, stdout: "" });
  const text = fixrec(["check", "."], { cwd });
  expect(text).toMatchObject({ status: 1, stdout: "" });
  expect(text.stderr).toMatch(/^bad\.fixrec:2:6: error /);
  const json = fixrec(["check", ".", "--format", "json"], { cwd });
  expect(json).toMatchObject({ status: 1, stderr: "" });
  expect(JSON.parse(json.stdout)).toMatchObject([{ path: "bad.fixrec", line: 2, column: 6 }]);
});

test("colour needs a terminal, and NO_COLOR holds", () => {
  const cwd = scratch({ "bad.fixrec": BAD, "tty.cjs": "process.stderr.isTTY = true;" });
  const isColoured = (env) => fixrec(["check", "."], { cwd, env }).stderr.includes("\x1b[");
  const terminal = { NODE_OPTIONS: "--require ./tty.cjs" };
  expect([{}, terminal, { ...terminal, NO_COLOR: "1" }].map(isColoured)).toEqual([
    false,
    true,
    false,
  ]);
});

test("generate writes nothing if any schema has an error", () => {
  const cwd = scratch({ "bad.fixrec": BAD, "good.fixrec": GOOD });
  expect(fixrec(["generate", ".", "--out", "out"], { cwd }).status).toBe(1);
  expect(fs.existsSync(path.join(cwd, "out"))).toBe(false);
});

test("generate --check fails on stale output, and leaves it", { timeout: 60_000 }, () => {
  const cwd = scratch({ "a.fixrec": GOOD });
  const generate = (...flags) =>
    fixrec(["generate", "a.fixrec", "--out", "out", ...flags], { cwd });
  expect(generate()).toMatchObject({ status: 0, stdout: "", stderr: "Wrote out/a.ts\n" });
  expect(generate("--check").status).toBe(0);
  const file = write(cwd, "out/a.ts", "// edited");
  expect(generate("--check")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Stale: out/a.ts"),
  });
  expect(fs.readFileSync(file, "utf8")).toBe("// edited");
});

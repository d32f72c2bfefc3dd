// The tarball that `npm pack` makes, used from projects outside the checkout.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { root, write } from "../support/project.js";

const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
const home = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-package-"));
const app = path.join(home, "app");
const installed = path.join(app, "node_modules/fixrec");
const tarball = `${manifest.name}-${manifest.version}.tgz`;
const entryPoints = Object.entries(manifest.exports)
  .filter(([, file]) => file.endsWith(".js"))
  .map(([entry, file]) => ({ specifier: path.posix.join("fixrec", entry), file }));

const SCHEMA = "record Point { x: i16; label: string(4); }";
const ROUND_TRIP = `
  import { deserializePoint, serializePoint } from "./point.js";
  const bytes = serializePoint({ x: -2, label: "hi" });
  console.log(JSON.stringify([[...bytes], deserializePoint(bytes)]));`;
const ROUND_TRIP_RESULT = [[0xfe, 0xff, 0x68, 0x69, 0, 0], { x: -2, label: "hi" }];

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  expect(status, error?.message ?? stdout + stderr).toBe(0);
  return stdout;
}

const npm = (cwd, ...args) => run(cwd, "npm", ...args, "--ignore-scripts", "--offline");
const evaluate = (cwd, code) =>
  JSON.parse(run(cwd, process.execPath, "--input-type=module", "--eval", code));

function generatePoint(out, ...flags) {
  const bin = path.join(app, "node_modules/.bin/fixrec");
  run(app, bin, "generate", "point.fixrec", "--out", out, ...flags);
}

function project(name) {
  return path.dirname(write(home, `${name}/package.json`, '{ "type": "module" }'));
}

function unpackInto(folder) {
  const destination = path.join(folder, "node_modules/fixrec");
  fs.mkdirSync(destination, { recursive: true });
  run(home, "tar", "-xzf", tarball, "--strip-components=1", "-C", destination);
}

/** Stands in for a download. Only declared dependencies are there, so an undeclared one fails. */
function linkDependencies(folder, ...extras) {
  for (const name of [...Object.keys(manifest.dependencies), ...extras]) {
    const link = path.join(folder, "node_modules", name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(root, "node_modules", name), link);
  }
}

/** With no types of Node's, and with the package's own declarations checked too. */
function typeCheck(folder, ...files) {
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: [] };
  write(folder, "tsconfig.json", JSON.stringify({ compilerOptions, files }));
  run(folder, process.execPath, path.join(root, "node_modules/typescript/bin/tsc"));
}

beforeAll(() => {
  // Scripts are off, because `prepare` would rebuild dist/ under the other tests.
  npm(root, "pack", "--pack-destination", home);
  unpackInto(project("app"));
  npm(app, "rebuild", "fixrec");
  linkDependencies(app);
  write(app, "point.fixrec", SCHEMA);
});
afterAll(() => fs.rmSync(home, { recursive: true, force: true }));

test("the package holds the build, the docs and the licence, and no tests", () => {
  const files = fs.readdirSync(installed, { recursive: true });
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "README.md", "dist", "docs"]));
  expect(files.filter((file) => /^(test|examples)\b|\.tsbuildinfo$/.test(file))).toEqual([]);
});

test("every entry point loads, and has its declarations", () => {
  for (const { specifier, file } of entryPoints) {
    const count = `console.log(Object.keys(await import("${specifier}")).length)`;
    expect(evaluate(app, count), specifier).toBeGreaterThan(0);
    expect(fs.existsSync(path.join(installed, file.replace(/js$/, "d.ts"))), specifier).toBe(true);
  }
});

test("CommonJS can require every entry point, and gets what `import` gives", () => {
  for (const { specifier } of entryPoints) {
    const script = `
      const required = require("${specifier}");
      import("${specifier}").then((imported) =>
        console.log(Object.keys(imported).every((name) => required[name] === imported[name])));`;
    expect(run(app, process.execPath, "--eval", script), specifier).toBe("true\n");
  }
});

test("publint finds nothing", () => {
  run(home, path.join(root, "node_modules/.bin/publint"), "run", tarball, "--strict");
});

test("the declarations resolve under each of TypeScript's module resolutions", () => {
  // Every Node.js that the package supports can require an ES module.
  const flags = ["--no-definitely-typed", "--ignore-rules", "cjs-resolves-to-esm"];
  run(home, path.join(root, "node_modules/.bin/attw"), tarball, ...flags);
});

test("the command generates code that needs none of the compiler's dependencies", () => {
  const folder = project("runtime-only");
  unpackInto(folder);
  generatePoint(folder, "--target", "js");
  expect(evaluate(folder, ROUND_TRIP)).toEqual(ROUND_TRIP_RESULT);
});

test("CommonJS can require generated JavaScript whose folder is marked as ES modules", () => {
  const folder = path.dirname(write(app, "common/package.json", '{ "type": "commonjs" }'));
  write(folder, "generated/package.json", '{ "type": "module" }');
  generatePoint("common/generated", "--target", "js");
  const program = ROUND_TRIP.replace(
    /import (.*) from .*/,
    'const $1 = require("./generated/point.js");',
  );
  const main = write(folder, "main.js", program);
  expect(JSON.parse(run(folder, process.execPath, main))).toEqual(ROUND_TRIP_RESULT);
});

test("a typed program compiles against the package, and runs", () => {
  generatePoint(".");
  const program = `
    import { type Codec, codecFromLayout, pooledBytes } from "fixrec";
    import { compile, type CompileResult } from "fixrec/compiler";
    import { Point } from "./point.js";

    const result: CompileResult = compile("point.fixrec");
    const codec: Codec<Point> = codecFromLayout<Point>(result.schemas[0].layouts.Point);
    const bytes: Uint8Array<ArrayBuffer> = Point.serialize({ x: -2, label: "hi" }, pooledBytes(6));
    // @ts-expect-error The fields are typed, and not \`any\`.
    Point.deserialize(bytes).x satisfies string;
    console.log(JSON.stringify([[...bytes], codec.deserialize(bytes)]));`;
  write(app, "main.ts", program);
  typeCheck(app, "main.ts");
  expect(evaluate(app, 'import "./main.js"')).toEqual(ROUND_TRIP_RESULT);
});

test("--standalone JavaScript runs where fixrec is not installed", () => {
  const folder = project("standalone-js");
  generatePoint(folder, "--standalone", "--target", "js");
  expect(evaluate(folder, ROUND_TRIP)).toEqual(ROUND_TRIP_RESULT);
  typeCheck(folder, "point.d.ts");
});

test("--standalone TypeScript compiles and runs where fixrec is not installed", () => {
  const folder = project("standalone-ts");
  generatePoint(folder, "--standalone");
  typeCheck(folder, "point.ts");
  expect(evaluate(folder, ROUND_TRIP)).toEqual(ROUND_TRIP_RESULT);
});

test("a plug-in and its types work in a project that has only that bundler", () => {
  const folder = project("bundled");
  unpackInto(folder);
  linkDependencies(folder, "esbuild");
  write(folder, "point.fixrec", SCHEMA);
  write(folder, "main.js", ROUND_TRIP.replace("point.js", "point.fixrec"));
  const script = `
    import { build } from "esbuild";
    import fixrec from "fixrec/esbuild";
    await build({ entryPoints: ["main.js"], bundle: true, outdir: "out", plugins: [fixrec()] });`;
  write(folder, "build.ts", script);
  typeCheck(folder, "build.ts");
  run(folder, process.execPath, "build.js");
  expect(evaluate(folder, 'import "./out/main.js"')).toEqual(ROUND_TRIP_RESULT);
});

// The tarball that `npm pack` makes, used from projects outside the checkout.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { publint } from "publint";
import { afterAll, beforeAll, expect, test } from "vitest";
import { brokenLinksOf } from "../docs/links.js";
import { write } from "../support/project.js";
import {
  checkDeclarations,
  copyCheckout,
  evaluate,
  link,
  manifest,
  npm,
  packFixrec,
  run,
  typeCheck,
  unpack,
} from "./packing.js";

const home = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-package-"));
const app = path.join(home, "app");
const installed = path.join(app, "node_modules/fixrec");
let clone, tarball;
const entryPoints = Object.entries(manifest.exports)
  .filter(([, file]) => file.endsWith(".js"))
  .map(([entry, file]) => ({ specifier: path.posix.join("fixrec", entry), file }));

const STALE_OUTPUTS = ["dist/runtime/gone.js", "dist/compiler/moved/away.d.ts"];
const EXAMPLE_LEFTOVERS = [
  "examples/chess/generated/chess.js",
  "examples/project/node_modules/a/index.js",
  "examples/project/package-lock.json",
];

const SCHEMA = "record Point { x: i16; label: string(4); }";
const ROUND_TRIP = `
  import { deserializePoint, serializePoint } from "./point.js";
  const bytes = serializePoint({ x: -2, label: "hi" });
  console.log(JSON.stringify([[...bytes], deserializePoint(bytes)]));`;
const ROUND_TRIP_RESULT = [[0xfe, 0xff, 0x68, 0x69, 0, 0], { x: -2, label: "hi" }];

function generatePoint(out, ...flags) {
  const bin = path.join(app, "node_modules/.bin/fixrec");
  run(app, bin, "generate", "point.fixrec", "--out", out, ...flags);
}

function project(name) {
  return path.dirname(write(home, `${name}/package.json`, '{ "type": "module" }'));
}

const unpackInto = (folder) => unpack(tarball, folder, "fixrec");

/** Stands in for a download. Only declared dependencies are there, so an undeclared one fails. */
function linkDependencies(folder, ...extras) {
  for (const name of [...Object.keys(manifest.dependencies), ...extras]) link(folder, name);
}

beforeAll(() => {
  clone = copyCheckout(home);
  for (const file of [...STALE_OUTPUTS, ...EXAMPLE_LEFTOVERS]) write(clone, file, "");
  tarball = packFixrec(clone, home);
  unpackInto(project("app"));
  npm(app, "rebuild", "fixrec");
  linkDependencies(app);
  write(app, "point.fixrec", SCHEMA);
});
afterAll(() => fs.rmSync(home, { recursive: true, force: true }));

test("the package holds the build, the docs and the licence, and no tests", () => {
  const files = fs.readdirSync(installed, { recursive: true });
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "README.md", "dist", "docs"]));
  expect(files.filter((file) => /^test\b|\.tsbuildinfo$/.test(file))).toEqual([]);
  expect(files.filter((file) => EXAMPLE_LEFTOVERS.includes(file))).toEqual([]);
});

test("the build removes the outputs whose source is gone, and no others", () => {
  const outputsIn = (folder) => fs.readdirSync(path.join(folder, "dist"), { recursive: true });
  const sources = ["compiler", "runtime", "tools"].flatMap((top) =>
    fs.readdirSync(path.join(clone, top), { recursive: true }).map((file) => `${top}/${file}`),
  );
  const expected = sources
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => [file.replace(/ts$/, "js"), file.replace(/ts$/, "d.ts")]);
  const outputs = outputsIn(installed).filter((file) => /\.[jt]s$/.test(file));
  expect(outputs.sort()).toEqual([...expected, "compiler/cli/main.js"].sort());
  expect(outputsIn(clone)).not.toContain("compiler/moved");
});

test("every link in the installed pages leads somewhere", () => {
  const pages = fs
    .readdirSync(installed, { recursive: true })
    .filter((file) => file.endsWith(".md"));
  expect(pages).toContain("docs/examples.md");
  for (const page of pages) expect(brokenLinksOf(path.join(installed, page)), page).toEqual([]);
});

test("the two paths that release 0.1.0 gave to editors work, and are not in the source", () => {
  const main = "node_modules/fixrec/dist/compiler/cli/main.js";
  expect(run(app, process.execPath, main, "--version")).toBe(`${manifest.version}\n`);
  const grammarIn = (top) =>
    fs.readFileSync(path.join(installed, top, "editor/fixrec.tmLanguage.json"), "utf8");
  expect(grammarIn("compiler")).toBe(grammarIn("tools"));
  expect(fs.existsSync(path.join(clone, "compiler/editor"))).toBe(false);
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

test("publint finds nothing but the entry points of fixrec-runtime", async () => {
  const { buffer } = new Uint8Array(fs.readFileSync(tarball));
  const { messages } = await publint({ pack: { tarball: buffer }, level: "warning" });
  // That manifest needs its `exports` once it is packed alone. Inside fixrec, nothing reads them.
  expect(messages).toMatchObject([
    { code: "NESTED_PACKAGE_JSON_FIELD_IGNORED", args: { field: "exports" } },
  ]);
  expect(JSON.stringify(messages[0].args)).toContain("dist/runtime/package.json");
});

test("the declarations resolve under each of TypeScript's module resolutions", () => {
  checkDeclarations(tarball);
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

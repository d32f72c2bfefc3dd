// The package fixrec-runtime, packed from an installed fixrec, and bundles that are made from it.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { generate } from "fixrec/compiler";
import { rollup } from "rollup";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import webpack from "webpack";
import { brokenLinksOf } from "../docs/links.js";
import { root, write } from "../support/project.js";
import {
  checkDeclarations,
  copyCheckout,
  evaluate,
  link,
  manifest,
  pack,
  packFixrec,
  run,
  typeCheck,
  unpack,
} from "./packing.js";

const ADD_ON = "fs-native-extensions";
const home = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-runtime-"));
const project = (name) => path.dirname(write(home, `${name}/package.json`, '{ "type": "module" }'));
const [service, both] = [project("service"), project("both")];
let tarball, installed;

/** Prints a record that it wrote and what a second writer is told, or else the first error. */
const WRITER = `
  import { RecordFile } from "fixrec-runtime/node";
  import { Row } from "./row.js";
  try {
    const file = RecordFile.create("a.rec", Row, { overwrite: true });
    console.log(file.get(file.append({ id: 127 })).id);
    try {
      RecordFile.open("a.rec", Row, { write: true });
    } catch (error) {
      console.log(error.code);
    }
    file.close();
  } catch (error) {
    console.log(error.code, error.message);
  }`;

beforeAll(async () => {
  const fixrec = unpack(packFixrec(copyCheckout(home), home), both, "fixrec");
  tarball = pack(home, path.join(fixrec, "dist/runtime"));
  const schema = write(home, "row.fixrec", "record Row { id: u32; }");
  for (const out of [service, both]) {
    installed = unpack(tarball, out, "fixrec-runtime");
    await generate(schema, { out, target: "js", runtime: "fixrec-runtime" });
    write(out, "main.js", WRITER);
  }
  link(service, ADD_ON);
});
afterAll(() => fs.rmSync(home, { recursive: true, force: true }));

test("the package has fixrec's version and licence, and needs only the optional add-on", () => {
  const own = JSON.parse(fs.readFileSync(path.join(installed, "package.json"), "utf8"));
  const { version, license, engines } = manifest;
  expect(own).toMatchObject({ name: "fixrec-runtime", version, license, engines });
  expect(Object.keys(own.exports)).toEqual([".", "./codegen", "./node", "./package.json"]);
  expect(Object.keys(own).filter((key) => /dependencies/i.test(key))).toEqual([
    "optionalDependencies",
  ]);
  expect(own.optionalDependencies).toEqual({ [ADD_ON]: manifest.optionalDependencies[ADD_ON] });
  expect(brokenLinksOf(path.join(installed, "README.md"))).toEqual([]);
});

test("publint finds nothing", () => {
  run(home, path.join(root, "node_modules/.bin/publint"), "run", tarball, "--strict");
});

test("the declarations resolve under each of TypeScript's module resolutions", () => {
  checkDeclarations(tarball);
});

test("a service without fixrec writes a file under the lock", () => {
  expect(run(service, process.execPath, "main.js")).toBe("127\nlocked\n");
});

test("the codecs, errors and types of one package work with the other", () => {
  const program = `
    /// <reference lib="esnext.disposable" />
    import { deserializeTagged, FixrecError, serializeTagged } from "fixrec";
    import { RecordFile } from "fixrec/node";
    import { Row } from "./row.js";

    const file = RecordFile.create("mixed.rec", Row, { lock: false });
    const results: unknown[] = [file.get(file.append({ id: 1 })), deserializeTagged(Row, serializeTagged(Row, { id: 2 }))];
    file.close();
    try {
      Row.serialize({ id: -1 });
    } catch (error) {
      const { name, path } = error as FixrecError;
      results.push(name, path);
    }
    console.log(JSON.stringify(results));`;
  write(both, "mixed.ts", program);
  typeCheck(both, "mixed.ts");
  expect(evaluate(both, 'import "./mixed.js"')).toEqual([
    { id: 1 },
    { id: 2 },
    "FixrecError",
    "Row.id",
  ]);
});

test.each(["fixrec", "fixrec-runtime"])("a bundler drops what is unused of %s", (name) => {
  const stdin = { contents: `import { Peer } from "${name}";`, resolveDir: both };
  const { outputFiles } = esbuild.buildSync({ stdin, bundle: true, format: "esm", write: false });
  expect(outputFiles[0].text).toBe("");
});

const BUNDLERS = {
  async esbuild(entry, outfile, format) {
    const options = { entryPoints: [entry], bundle: true, platform: "node", format, outfile };
    expect((await esbuild.build(options)).warnings).toEqual([]);
  },
  async rollup(input, file, format) {
    const resolveId = (id) => (id.startsWith("fixrec") ? createRequire(input).resolve(id) : null);
    const bundle = await rollup({ input, external: /^node:/, plugins: [{ resolveId }] });
    await bundle.write({ file, format });
  },
  async webpack(entry, file, format) {
    const module = format === "esm";
    const stats = await promisify(webpack)({
      entry,
      mode: "production",
      target: "node20",
      optimization: { minimize: false },
      experiments: { outputModule: module },
      output: { path: path.dirname(file), filename: path.basename(file), module },
    });
    expect(stats.toString("errors-warnings")).toBe("webpack compiled successfully");
  },
};

describe.each(Object.keys(BUNDLERS))("a bundle from %s", (bundler) => {
  test.each(["cjs", "esm"])(
    "in %s locks with the add-on beside it, or says how to ship it",
    async (format) => {
      // The project that builds the bundle has no add-on, like a build machine that is gone.
      const shipped = path.join(home, `${bundler}-${format}`);
      const bundle = path.join(shipped, format === "cjs" ? "main.cjs" : "main.mjs");
      await BUNDLERS[bundler](path.join(both, "main.js"), bundle, format);
      // The working folder has the add-on, and must not be searched.
      expect(run(service, process.execPath, bundle)).toMatch(
        /^read-only .*not found: run `npm install fs-native-extensions`.*lock: false/,
      );
      link(shipped, ADD_ON);
      const command = path.join(home, `${bundler}-${format}-command`);
      fs.symlinkSync(bundle, command);
      expect(run(home, process.execPath, command)).toBe("127\nlocked\n");
    },
  );
});

test("an add-on that was copied without its dependencies is named as incomplete", () => {
  const folder = project("incomplete");
  const copy = path.join(folder, "node_modules", ADD_ON);
  fs.cpSync(path.join(root, "node_modules", ADD_ON), copy, { recursive: true, dereference: true });
  const outfile = path.join(folder, "main.cjs");
  esbuild.buildSync({
    entryPoints: [path.join(both, "main.js")],
    bundle: true,
    platform: "node",
    outfile,
  });
  expect(run(folder, process.execPath, outfile)).toMatch(
    /lacks a package.*npm install.*lock: false/,
  );
});

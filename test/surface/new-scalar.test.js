// A type that is added to the layout has to be a compile error wherever it is not handled.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "../support/project.js";

const PLACES = [
  "runtime/layout/scalars.ts",
  "runtime/layout/scalar-access.ts",
  "runtime/layout/link-scalars.ts",
  "compiler/emit/typescript/",
  "compiler/emit/java/",
  "compiler/emit/c/",
  "compiler/emit/python/",
  "tools/data/import/",
  "tools/data/export/",
];

test("a new kind of scalar fails to compile in the interpreter, each back end and the tools", () => {
  const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const host = ts.createCompilerHost(options);
  host.readFile = (file) =>
    fs
      .readFileSync(file, "utf8")
      .replace("export type ScalarType =", '$& | { readonly kind: "colour" }');
  const program = ts.createProgram(fileNames, options, host);
  const failsIn = (place) =>
    fileNames
      .filter((file) => file.startsWith(path.join(root, place)))
      .some((file) => program.getSemanticDiagnostics(program.getSourceFile(file)).length > 0);
  expect(PLACES.filter((place) => !failsIn(place))).toEqual([]);
  expect(failsIn("runtime/buffer/")).toBe(false);
});

import path from "node:path";
import { ESLint, Linter } from "eslint";
import { expect, test } from "vitest";
import { noImportCycles } from "../../scripts/no-import-cycles.js";
import { root, scratch } from "../support/project.js";

const eslint = new ESLint({ cwd: root });

test.each([
  ["compiler/emit/c/a.ts", "../../../tools/cli/main.js", false],
  ["compiler/emit/a.ts", "../syntax/tree.js", false],
  ["compiler/emit/java/helpers/a.ts", "../../../pipeline.js", false],
  ["compiler/emit/java/helpers/a.ts", "../syntax.js", true],
  ["compiler/emit/c/a.ts", "prettier", false],
  ["compiler/emit/typescript/a.ts", "prettier", true],
  ["compiler/history/a.ts", "../emit/back-end.js", false],
  ["compiler/syntax/a.ts", "../check/model.js", false],
  ["compiler/a.ts", "../tools/cli/run.js", false],
  ["compiler/check/a.ts", "../layout/notes.js", false],
  ["compiler/history/a.ts", "../source/files.js", false],
  ["compiler/history/a.ts", "../source/schema-path.js", true],
  ["tools/cli/a.ts", "chevrotain", false],
  ["tools/data/import/a.ts", "../../../compiler/pipeline.js", false],
  ["tools/data/import/a.ts", "../../../runtime/layout/shape.js", false],
  ["tools/data/import/a.ts", "../../../runtime/internal/values.js", true],
  ["tools/data/a.ts", "../cli/run.js", false],
  ["runtime/file/a.ts", "node:fs", false],
  ["runtime/node/a.ts", "../../compiler/index.js", false],
])("%s may import %s: %s", async (file, imported, isAllowed) => {
  const name = "no-restricted-imports";
  const rules = { [name]: (await eslint.calculateConfigForFile(file)).rules[name] };
  const faults = new Linter().verify(`import "${imported}";`, { rules });
  expect(faults.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : [name]);
});

test("a circle of imports is refused, also one through types", () => {
  const cwd = scratch({
    "b.ts": 'import type { A } from "./c.js";',
    "c.ts": 'export * from "./a.js";',
  });
  const config = {
    files: ["*.ts"],
    plugins: { local: { rules: { cycles: noImportCycles } } },
    rules: { "local/cycles": "error" },
  };
  const faultsIn = (name) =>
    new Linter({ cwd }).verify('import "./b.js";', config, path.join(cwd, name));
  expect(faultsIn("a.ts")).toMatchObject([
    { message: expect.stringContaining("b.ts → c.ts → a.ts") },
  ]);
  expect(faultsIn("d.ts")).toEqual([]);
});

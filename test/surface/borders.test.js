import { ESLint, Linter } from "eslint";
import { expect, test } from "vitest";
import { root } from "../support/project.js";

const eslint = new ESLint({ cwd: root });

test.each([
  ["compiler/emit/c/a.ts", "../../cli/main.js", false],
  ["compiler/emit/a.ts", "../syntax/tree.js", false],
  ["compiler/emit/java/helpers/a.ts", "../../../pipeline.js", false],
  ["compiler/emit/java/helpers/a.ts", "../syntax.js", true],
  ["compiler/emit/c/a.ts", "prettier", false],
  ["compiler/emit/typescript/a.ts", "prettier", true],
  ["compiler/history/a.ts", "../emit/back-end.js", false],
  ["compiler/syntax/a.ts", "../check/model.js", false],
  ["compiler/a.ts", "./cli/run.js", false],
  ["compiler/cli/a.ts", "chevrotain", false],
  ["runtime/file/a.ts", "node:fs", false],
  ["runtime/node/a.ts", "../../compiler/index.js", false],
])("%s may import %s: %s", async (file, imported, isAllowed) => {
  const name = "no-restricted-imports";
  const rules = { [name]: (await eslint.calculateConfigForFile(file)).rules[name] };
  const faults = new Linter().verify(`import "${imported}";`, { rules });
  expect(faults.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : [name]);
});

import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { format } from "../../dist/compiler/emit/typescript/print.js";
import { fixrec, scratch } from "../support/project.js";

const SCHEMA = { "a.fixrec": "record A { a: u8; }" };

test("--runtime names the package that code and declarations import", () => {
  const cwd = scratch(SCHEMA);
  const args = "generate a.fixrec --out out --target js --runtime @acme/fixrec-runtime";
  expect(fixrec(args.split(" "), { cwd }).status).toBe(0);
  for (const name of ["a.js", "a.d.ts"]) {
    const text = fs.readFileSync(path.join(cwd, "out", name), "utf8");
    expect(text.match(/^import .*/gm)).toEqual([
      'import * as $ from "@acme/fixrec-runtime/codegen";',
    ]);
  }
});

test.each([
  [{ runtime: 'x"; alert("' }, /must be the name of a package/],
  [{ runtime: "fixrec-runtime/codegen" }, /must be the name of a package/],
  [{ runtime: "../runtime" }, /must be the name of a package/],
  [{ runtime: "fixrec-runtime", target: "c" }, /goes with \S*target\S* ts or js, not c/],
  [{ runtime: "fixrec-runtime", standalone: true }, /cannot go with .*standalone/],
])("%j is refused", async (options, message) => {
  const cwd = scratch(SCHEMA);
  const flags = Object.entries(options).map(([key, value]) =>
    value === true ? `--${key}` : `--${key}=${value}`,
  );
  expect(fixrec(["generate", ".", "--out", "out", ...flags], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  await expect(generate(cwd, { out: path.join(cwd, "out"), ...options })).rejects.toThrow(message);
  expect(fs.readdirSync(cwd)).toEqual(["a.fixrec"]);
});

test("a module that is formatted in batches is laid out as a whole one", async () => {
  const records = Array.from({ length: 20 }, (_, i) => `record R${i} { a: u8; b: [u16; ..3]; }`);
  const cwd = scratch({ "a.fixrec": records.join("\n") });
  const { changed } = await generate(cwd, { out: path.join(cwd, "out") });
  const text = fs.readFileSync(changed[0], "utf8");
  expect(await format(text, "a.ts")).toBe(text);
  expect(text.match(/^export const R\d+/gm)).toHaveLength(20);
  expect(text).not.toMatch(/^\};?\n(?!\n|$(?![^]))/m);
});

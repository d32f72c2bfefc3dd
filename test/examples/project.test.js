import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { commitAll, root, scratch } from "../support/project.js";

test("the example project builds and runs, and its check catches what is stale", () => {
  const cwd = scratch();
  const filter = (file) => !["generated", "node_modules"].includes(path.basename(file));
  fs.cpSync(path.join(root, "examples/project"), cwd, { recursive: true, filter });
  // What `npm install` makes of a `file:` dependency.
  fs.mkdirSync(path.join(cwd, "node_modules/.bin"), { recursive: true });
  fs.symlinkSync(root, path.join(cwd, "node_modules/fixrec"));
  const launcher = '#!/bin/sh\nexec node node_modules/fixrec/dist/tools/cli/main.js "$@"\n';
  fs.writeFileSync(path.join(cwd, "node_modules/.bin/fixrec"), launcher, { mode: 0o755 });
  const run = (script) => spawnSync("npm", ["run", "--silent", script], { cwd, encoding: "utf8" });
  const failure = (text) => ({ status: 1, stderr: expect.stringContaining(text) });
  const schema = path.join(cwd, "schemas/trade.fixrec");

  commitAll(cwd, "schemas");

  const built = run("build");
  expect(built.status).toBe(0);
  expect(built.stderr).not.toContain(".lock");
  expect(run("start").stdout).toBe(`${4 + 1 + 4} bytes: sell at 19.99\n`);
  expect(run("check").status).toBe(0);

  const shipped = fs.readFileSync(schema, "utf8");
  fs.writeFileSync(schema, shipped.replace("u32", "u64"));
  expect(spawnSync("npm", ["run", "build", "--", "--amend"], { cwd }).status).toBe(0);
  expect(run("check")).toMatchObject(failure("FX618"));
  fs.writeFileSync(schema, shipped);
  expect(spawnSync("npm", ["run", "build", "--", "--amend"], { cwd }).status).toBe(0);

  fs.appendFileSync(schema, "record Quote{bid:u32}");
  expect(run("check")).toMatchObject(failure("Not formatted: schemas/trade.fixrec"));
  expect(run("format").status).toBe(0);
  expect(run("check")).toMatchObject(failure("Stale: schemas/trade.fixrec.lock"));
});

// One small schema's output, kept whole so that a change to it shows in review.
// `npx vitest run test/codecs/golden --update` refreshes the files.
import fs from "node:fs";
import path from "node:path";
import { compile, generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { root, scratch } from "../support/project.js";

const golden = (name) => path.join(root, "test/golden", name);

test("the layout", async () => {
  const { Event } = compile(golden("order.fixrec")).schemas[0].layouts;
  await expect(`${JSON.stringify(Event, null, 2)}\n`).toMatchFileSnapshot(golden("order.json"));
});

test.each([
  ["ts", ["order.ts"]],
  ["js", ["order.d.ts", "order.js"]],
])("the target %s", async (target, names) => {
  const out = scratch();
  await generate(golden("order.fixrec"), { out, target });
  expect(fs.readdirSync(out).sort()).toEqual(names);
  for (const name of names) {
    await expect(fs.readFileSync(path.join(out, name), "utf8")).toMatchFileSnapshot(golden(name));
  }
});

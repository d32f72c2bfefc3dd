// Follows the guides from top to bottom. Only downloads have stand-ins.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { link, manifest, npm, unpack } from "../package/packing.js";
import { fixrec, root, scratch, write } from "../support/project.js";
import { blocksOf, schemasOf, snippet, textOf } from "./manual.js";
import { addSchema, follow, run, runCommands } from "./running.js";

const GIT_SETTINGS = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
const git = (args, options) =>
  spawnSync("git", [...GIT_SETTINGS.flatMap((setting) => ["-c", setting]), ...args], options);

test("getting started", () => {
  const page = "docs/getting-started.md";
  // A scratch folder can import fixrec already, so it needs only git of the first block.
  const [, table, ...steps] = blocksOf(page);
  const folder = scratch({ "customers.csv": table.code });
  runCommands(folder, "git init -b main", { git });
  follow(folder, steps, { git });

  const added = spawnSync(process.execPath, ["add.js"], { cwd: folder, encoding: "utf8" });
  expect(added.stderr).toContain("FixrecError: Customer.fullName");

  write(folder, "customer.fixrec", schemasOf(page).at(-1).code.replace("u32", "u64"));
  for (const line of snippet(page, "Check it in CI", "sh").trim().split("\n"))
    expect(fixrec(line.split(" ").slice(2), { cwd: folder }), line).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/FX604[^]*`version 3;`/),
    });
});

test("deploying", () => {
  // Outside the checkout, a program finds only the packages that the guide installs.
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-deploying-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  write(folder, "package.json", '{ "type": "module" }');
  const addOn = "fs-native-extensions";
  const npmCommands = {
    "pack ./node_modules/fixrec/dist/runtime": () =>
      npm(folder, "pack", path.join(root, "dist/runtime")),
    "install ./fixrec-runtime-*.tgz": () => {
      unpack(`fixrec-runtime-${manifest.version}.tgz`, folder, "fixrec-runtime");
      link(folder, addOn);
    },
    [`install --prefix out ${addOn}@${manifest.optionalDependencies[addOn]}`]: () =>
      link(path.join(folder, "out"), addOn),
  };
  follow(folder, blocksOf("docs/deploying.md"), {
    esbuild: (args, options) =>
      spawnSync(path.join(root, "node_modules/.bin/esbuild"), args, options),
    npm: (args) => {
      npmCommands[args.join(" ")]();
      return { status: 0, stdout: "", stderr: "" };
    },
  });

  expect(runCommands(folder, "node main.js")).toBe("Stored sample 0\n");
  for (const name of ["node_modules", "generated"])
    fs.rmSync(path.join(folder, name), { recursive: true });
  expect(runCommands(folder, "node out/main.cjs")).toBe("Stored sample 1\n");
});

test("upgrading: old code works beside the new, and again after each way back", async () => {
  const page = "docs/upgrading.md";
  const [schema] = schemasOf(page);
  const [oldRecord] = /record Order \{.*?\}/.exec(textOf(page));
  const oldCode = schema.code.replace("version 2", "version 1").replace(/^record.*/m, oldRecord);
  const folder = await addSchema(scratch(), { ...schema, code: oldCode });
  fs.renameSync(path.join(folder, "generated"), path.join(folder, "old"));
  await addSchema(folder, schema);

  const old = 'import * as old from "./old/order.js";';
  const imports = `${old}
    import { atVersion } from "fixrec";
    import { RecordFile } from "fixrec/node";
    import { Order } from "./generated/order.js";`;
  const oldWriterSees = (...ids) => `
    const reopened = RecordFile.open("orders.rec", old.Order, { write: true });
    assert.deepStrictEqual([...reopened], [${ids}].map((id) => ({ id, item: "pencil" })));
    reopened.close();`;

  const [writing, connecting] = blocksOf(page).filter(({ heading }) => heading.startsWith("2."));
  run(
    folder,
    `${old}
    import { connect, deserializeTagged } from "fixrec";
    import { Shop } from "./generated/order.js";
    RecordFile.create("orders.rec", old.Order).close();`,
    writing.code,
    oldWriterSees(7),
    `assert.deepStrictEqual(deserializeTagged(old.Order, message), { id: 7, item: "pencil" });
    assert.deepStrictEqual(deserializeTagged(Order, message), order);
    assert.throws(() => OrderV1.serialize({ ...order, gift: true }), { code: "invalid-value" });
    assert.throws(() => deserializeTagged(old.Order, serializeTagged(Order, order)), { code: "incompatible" });

    const [there, back] = [new TransformStream(), new TransformStream()];
    const socket = { readable: back.readable, writable: there.writable };
    const other = connect(Shop, { readable: there.readable, writable: back.writable });`,
    connecting.code,
    "await Promise.all([channel.close(), (await other).close()]);",
  );

  runCommands(folder, snippet(page, "3. Switch the data", "sh"));
  run(
    folder,
    imports,
    `const file = RecordFile.open("orders.rec", Order, { write: true });
    file.append({ id: 8, item: "pencil", gift: true });
    file.close();`,
    snippet(page, "Going back"),
    oldWriterSees(7, 8),
  );

  runCommands(folder, snippet(page, "Going back", "sh"));
  run(folder, imports, oldWriterSees(7));
});

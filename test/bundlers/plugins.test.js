import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { generate } from "fixrec/compiler";
import vitePlugin from "fixrec/vite";
import { build, createServer } from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { root, scratch, write } from "../support/project.js";
import { bundlers, viteConfig } from "./bundlers.js";

const PRICE = "común/price list.fixrec";
const priceOf = (type) => `
type Cents = ${type} @custom("./cents.js");
record Price { amount: Cents; }`;
const TRADE = `import { Price } from "./${PRICE}";
record Trade { id: u8; price: Price; }`;
const FILES = {
  "package.json": '{ "type": "module" }',
  "trade.fixrec": TRADE,
  [PRICE]: priceOf("u16"),
  "común/cents.js": `
    export const toWire = (text) => Number(text) * 100;
    export const fromWire = (cents) => String(cents / 100);`,
  "main.js": `
    import { deserializeTrade, serializeTrade } from "./trade.fixrec";
    const bytes = serializeTrade({ id: 7, price: { amount: "3" } });
    console.log(bytes.join(" "), deserializeTrade(bytes).price.amount);`,
};
// 300 cents are 1 × 256 + 44.
const NARROW = "7 44 1 3\n";
const WIDE = "7 44 1 0 0 3\n";
const UNKNOWN_TYPE = /price list\.fixrec:2:14: error FX\d+: .*Nothing/;

/** Watchers drop a change that comes hard on the heels of another. */
const WATCHER_REST_MS = 200;

function project(changes = {}) {
  const folder = path.join(scratch(), "my café 日本");
  for (const [name, text] of Object.entries({ ...FILES, ...changes })) write(folder, name, text);
  fs.mkdirSync(path.join(folder, "node_modules"), { recursive: true });
  fs.symlinkSync(root, path.join(folder, "node_modules/fixrec"), "junction");
  return folder;
}

const run = (cwd) =>
  execFileSync(process.execPath, ["out/main.js"], { cwd, encoding: "utf8", stdio: "pipe" });
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 100 });
const locksIn = (folder) => fs.readdirSync(folder).filter((name) => name.includes("lock"));
const versioned = (version) => ({ "trade.fixrec": `version ${version};\n${TRADE}` });

describe.each(Object.entries(bundlers))("%s", (_, bundler) => {
  test("a bundle with an imported schema and a custom type runs", async () => {
    const folder = project();
    await bundler.build(folder, { types: false });
    expect(run(folder)).toBe(NARROW);
    expect(fs.existsSync(path.join(folder, "trade.d.fixrec.ts"))).toBe(false);
  });

  test("`runtime` names the package that modules and declarations import", async () => {
    const folder = project();
    await expect(async () => bundler.build(folder, { runtime: "a b" })).rejects.toThrow(
      /name of a package/,
    );
    fs.renameSync(
      path.join(folder, "node_modules/fixrec"),
      path.join(folder, "node_modules/fixrec-runtime"),
    );
    await bundler.build(folder, { runtime: "fixrec-runtime" });
    expect(run(folder)).toBe(NARROW);
    const textOf = (name) => fs.readFileSync(path.join(folder, name), "utf8");
    expect(textOf("trade.d.fixrec.ts")).toContain('from "fixrec-runtime/codegen"');
    expect(textOf("out/main.js")).not.toContain('"fixrec/codegen"');
  });

  test("an extension may be in capitals", async () => {
    const folder = project({
      "PRICE.FIXREC": "record Price { amount: u16; }",
      "trade.fixrec": TRADE.replace(PRICE, "PRICE.FIXREC"),
      "main.js": FILES["main.js"].replace('"3"', "300"),
    });
    await bundler.build(folder);
    expect(run(folder)).toBe("7 44 1 300\n");
    expect(fs.existsSync(path.join(folder, "PRICE.d.FIXREC.ts"))).toBe(true);
  });

  test("a mistake is the bundler's error, with no others in its wake", async () => {
    const error = await bundler.build(project({ [PRICE]: priceOf("Nothing") })).catch((e) => e);
    expect(error.message).toMatch(UNKNOWN_TYPE);
    expect(error.message).not.toContain("serializeTrade");
  });

  test("only a production build fails on a stale lock, and none writes it", async () => {
    const folder = project(versioned(1));
    await expect(bundler.build(folder)).rejects.toThrow("FX610");
    expect(locksIn(folder)).toEqual([]);

    await generate(path.join(folder, "trade.fixrec"), { out: scratch() });
    const readLock = () => fs.readFileSync(path.join(folder, locksIn(folder)[0]), "utf8");
    const recorded = readLock();
    await bundler.build(folder);

    write(folder, "trade.fixrec", versioned(2)["trade.fixrec"]);
    await expect(bundler.build(folder)).rejects.toThrow("FX610");
    await bundler.build(folder, { production: false });
    expect(readLock()).toBe(recorded);
  });

  test("watch mode follows an imported schema through mistakes, and needs no lock", async () => {
    const folder = project(versioned(1));
    let latest;
    onTestFinished(await bundler.watch(folder, (errors) => (latest = errors || run(folder))));
    const expectOutput = (output) => eventually(() => expect(latest).toBe(output));
    await expectOutput(NARROW);
    write(folder, PRICE, priceOf("u32"));
    await expectOutput(WIDE);
    write(folder, PRICE, priceOf("Nothing"));
    await eventually(() => expect(latest).toMatch(UNKNOWN_TYPE));
    await sleep(WATCHER_REST_MS);
    write(folder, PRICE, priceOf("u16"));
    await expectOutput(NARROW);
    expect(locksIn(folder)).toEqual([]);
  });
});

describe("a worker imports a schema", () => {
  const workerProject = () =>
    project({
      "worker.js": FILES["main.js"],
      "main.js": 'new Worker(new URL("./worker.js", import.meta.url), { type: "module" });',
    });
  function runWorker(folder, pattern) {
    const out = path.join(folder, "out");
    const file = fs.readdirSync(out, { recursive: true }).find((name) => pattern.test(name));
    const code = `var self = globalThis; self.location = "file:///"; self.importScripts = () => {};
      ${fs.readFileSync(path.join(out, file), "utf8")}`;
    return execFileSync(process.execPath, ["--input-type=commonjs"], {
      input: code,
      encoding: "utf8",
    });
  }

  test("in a Vite build, which keeps the user's own worker plug-ins", async () => {
    const folder = workerProject();
    const transform = (code) => code.replace("id: 7", "id: 8");
    const worker = { plugins: () => [{ name: "own", transform }, vitePlugin()] };
    await bundlers.vite.build(folder, { types: false });
    expect(runWorker(folder, /worker.*\.js$/)).toBe(NARROW);
    expect(fs.existsSync(path.join(folder, "trade.d.fixrec.ts"))).toBe(false);
    await build({ ...viteConfig(folder), worker });
    expect(runWorker(folder, /worker.*\.js$/)).toBe(NARROW.replace("7", "8"));
  });

  test("in Vite, where only a production build fails on a stale lock", async () => {
    const folder = workerProject();
    write(folder, "trade.fixrec", versioned(1)["trade.fixrec"]);
    await expect(bundlers.vite.build(folder)).rejects.toThrow("FX610");
    await build({ ...viteConfig(folder), mode: "development" });
    expect(runWorker(folder, /worker.*\.js$/)).toBe(NARROW);
  });

  test("in a webpack build", async () => {
    const folder = workerProject();
    await bundlers.webpack.build(folder);
    expect(runWorker(folder, /^\d+\.js$/)).toBe(NARROW);
  });
});

test("Vite's development mode needs no lock", async () => {
  const folder = project(versioned(1));
  await build({ ...viteConfig(folder), mode: "development" });
  expect(run(folder)).toBe(NARROW);
});

test("Vite's server reloads when a missing schema appears, and follows its changes", async () => {
  const folder = project(versioned(1));
  fs.rmSync(path.join(folder, PRICE));
  const server = await createServer({
    ...viteConfig(folder),
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  const send = vi.spyOn(server.environments.client.hot, "send");
  const expectSize = (size) =>
    eventually(async () =>
      expect((await server.ssrLoadModule("/trade.fixrec")).Trade.size).toBe(size),
    );

  await expect(server.transformRequest("/trade.fixrec")).rejects.toThrow(/trade\.fixrec:2:/);
  await eventually(() =>
    expect(server.watcher.getWatched()).toHaveProperty([path.join(folder, "común")]),
  );
  // The watcher lists a folder just before it listens to it, so it may miss the first write.
  await eventually(() => {
    if (send.mock.calls.length === 0) write(folder, PRICE, priceOf("u16"));
    expect(send).toHaveBeenCalledWith({ type: "full-reload" });
  });
  expect((await server.transformRequest("/trade.fixrec")).code).toContain("serializeTrade");
  await expectSize(3);
  await sleep(WATCHER_REST_MS);
  write(folder, PRICE, priceOf("u32"));
  await expectSize(5);
  expect(locksIn(folder)).toEqual([]);
});

test("Vite's server loads a schema from a package, and leaves `?raw` alone", async () => {
  const folder = project({ "node_modules/lib/a.fixrec": "record A { a: u8; }" });
  const server = await createServer({
    ...viteConfig(folder),
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  const codeOf = async (url) => (await server.transformRequest(url)).code;
  expect(await codeOf("/node_modules/lib/a.fixrec?v=1a2b3c4d")).toContain("serializeA");
  expect(await codeOf("/trade.fixrec?raw")).toContain("record Trade {");
});

test("TypeScript sees the types, also those of a custom type in TypeScript", async () => {
  const folder = project({
    "común/cents.ts": `
      export const toWire = (text: string): number => Number(text) * 100;
      export const fromWire = (cents: number): string => String(cents / 100);`,
    "typed.ts": `
      import { serializeTrade } from "./trade.fixrec";
      serializeTrade({ id: 7, price: { amount: "3" } });
      // @ts-expect-error The amount is text.
      serializeTrade({ id: 7, price: { amount: 3 } });`,
  });
  fs.rmSync(path.join(folder, "común/cents.js"));
  await bundlers.vite.build(folder);
  expect(run(folder)).toBe(NARROW);
  const compilerOptions = {
    allowArbitraryExtensions: true,
    strict: true,
    noEmit: true,
    skipDefaultLibCheck: true,
    module: "preserve",
    types: [],
  };
  write(folder, "tsconfig.json", JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

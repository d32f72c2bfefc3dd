import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cliPath, fixrec, scratch, write } from "../support/project.js";

const record = (field, name = "A") => `record ${name} { ${field}: u8; }`;
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

/** A running `generate --watch`, once it has given its first report. */
async function watching(files, input = "s", out = "out") {
  const cwd = scratch(files);
  const args = [cliPath, "generate", input, "--out", out, "--watch"];
  const child = spawn(process.execPath, args, { cwd });
  const closed = once(child, "close");
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  const at = (name) => path.join(cwd, name);
  const session = {
    at,
    log: "",
    read: (name) => fs.readFileSync(at(name), "utf8"),
    save: (name, text) => write(cwd, name, text),
    writes: (name, text) => until(() => expect(session.read(name)).toContain(text)),
    async reports(text) {
      await until(() => expect(session.log).toContain(text));
      session.log = "";
    },
    /** Twice, since the first edit could be seen by a build that was due anyway. */
    async follows(schema, output, save = session.save) {
      for (let i = 0; i < 2; i++) {
        const field = `edit${edits++}x`;
        save(schema, record(field));
        await session.writes(output, field);
      }
    },
  };
  let edits = 0;
  child.stderr.setEncoding("utf8").on("data", (text) => (session.log += text));
  await until(() => expect(session.log).toContain("Watching for changes."));
  return session;
}

test("follows an import that appears outside the input, with spaces and non-ASCII letters", async () => {
  const main = 'import { A } from "../größe 日本/a b/ü.fixrec"; record B { a: A; }';
  const w = await watching({ "my é/b.fixrec": main }, "my é/b.fixrec");
  await w.reports("no such file");
  await w.follows("größe 日本/a b/ü.fixrec", "out/größe 日本/a b/ü.ts");
});

test("finds new files and folders, and an input folder that was replaced", async () => {
  const w = await watching({ "s/a.fixrec": record("first") });
  await w.follows("s/b.fixrec", "out/b.ts");
  await w.follows("s/new/deep/c.fixrec", "out/new/deep/c.ts");
  fs.rmSync(w.at("s/new"), { recursive: true });
  await w.follows("s/new/deep/c.fixrec", "out/new/deep/c.ts");
  fs.cpSync(w.at("s"), w.at("copy"), { recursive: true });
  fs.renameSync(w.at("s"), w.at("old"));
  fs.renameSync(w.at("copy"), w.at("s"));
  await w.follows("s/a.fixrec", "out/a.ts");
  await w.follows("s/d.fixrec", "out/d.ts");
  fs.rmSync(w.at("s"), { recursive: true });
  await w.reports("The last good output stays");
  await w.follows("s/e.fixrec", "out/e.ts");
});

test("keeps the last good output through a mistake and a deletion, and follows renames", async () => {
  const w = await watching({ "a.fixrec": record("first") }, "a.fixrec");
  const good = w.read("out/a.ts");
  w.save("a.fixrec", "record A { half: [u8");
  await w.reports("a.fixrec:1:");
  fs.rmSync(w.at("a.fixrec"));
  await w.reports("no such file");
  expect(w.read("out/a.ts")).toBe(good);
  const byRename = (name, text) => fs.renameSync(w.save("draft.tmp", text), w.at(name));
  await w.follows("a.fixrec", "out/a.ts", byRename);
  await w.follows("a.fixrec", "out/a.ts");
});

test("never writes the lock, but heeds one that appears", async () => {
  const w = await watching({ "s/a.fixrec": `version 1; ${record("first")}` });
  await w.reports("a.fixrec.lock is stale");
  expect(fs.readdirSync(w.at("s"))).toEqual(["a.fixrec"]);
  expect(fixrec(["generate", w.at("s"), "--out", w.at("other")]).status).toBe(0);
  const lock = w.read("s/a.fixrec.lock");
  w.save("s/a.fixrec", "version 1; record A { first: u16; }");
  await w.reports("FX604");
  w.save("s/a.fixrec", "version 2; record A { first: u8; second: u8 = 1; }");
  await w.writes("out/a.ts", "second");
  await w.reports("a.fixrec.lock is stale");
  expect(w.read("s/a.fixrec.lock")).toBe(lock);
});

test("reports once for each edit when its output lies in the watched folder", async () => {
  const w = await watching({ "a.fixrec": record("first") }, ".", "out");
  await w.follows("a.fixrec", "out/a.ts");
  w.save("a.fixrec", "record");
  await until(() => expect(w.log).toContain("The last good output stays. Watching"));
  expect(w.log.match(/Wrote|Watching/g).join(" ")).toBe(`${"Wrote Watching ".repeat(3)}Watching`);
});

test("--watch does not go with --check", () => {
  const { status, stderr } = fixrec(["generate", "s", "--out", "out", "--watch", "--check"]);
  expect(status).toBe(2);
  expect(stderr).toContain("cannot go with --check");
});

test("says that it cannot watch a path with a backslash", () => {
  const cwd = scratch({ "a\\b/c.fixrec": record("first") });
  const args = ["generate", ".", "--out", "out", "--watch"];
  const { status, stderr } = fixrec(args, { cwd, timeout: 20_000 });
  expect([status, stderr]).toEqual([1, expect.stringContaining("a\\b/c.fixrec: cannot watch")]);
});

test("ends with the cause when the system has no watches left", () => {
  const cwd = scratch({
    "a.fixrec": record("first"),
    "full.cjs": `require("node:fs").watch = (path) => {
        throw Object.assign(new Error("no watches left"), { code: "ENOSPC", syscall: "watch", path });
      };
      require("node:module").syncBuiltinESMExports();`,
  });
  const env = { ...process.env, NODE_OPTIONS: "--require ./full.cjs" };
  const args = ["generate", ".", "--out", "out", "--watch"];
  const { status, stderr } = fixrec(args, { cwd, env, timeout: 20_000 });
  expect([status, stderr]).toEqual([1, expect.stringContaining("no watches left (ENOSPC)")]);
});

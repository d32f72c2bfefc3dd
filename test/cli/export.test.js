import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import { cliPath, fixrec, scratch } from "../support/project.js";

const RAW = ["--raw", "--schema", "row.fixrec"];

/** Five bytes each, so that records straddle every read. */
function rows(count) {
  const bytes = Buffer.alloc(count * 5);
  for (let i = 0; i < count; i++) bytes.writeUInt32LE(i, i * 5);
  return bytes;
}

const lines = (from, to) =>
  Array.from({ length: to - from }, (_, i) => `{"n":${from + i},"state":"ok"}\n`).join("");

function project(data) {
  const cwd = scratch({
    "state.fixrec": "enum State : u8 { ok }",
    "row.fixrec": 'import { State } from "./state.fixrec"; record Row { n: u32; state: State; }',
    "rows.bin": data,
  });
  return {
    cwd,
    fromFile: (...flags) => fixrec(["export", "rows.bin", ...RAW, ...flags], { cwd }),
    fromPipe: (...flags) => fixrec(["export", "-", ...RAW, ...flags], { cwd, input: data }),
    start: (...flags) =>
      spawn(process.execPath, [cliPath, "export", "-", ...RAW, ...flags], { cwd }),
    read: (name) => fs.readFileSync(path.join(cwd, name), "utf8"),
  };
}

test.each(["fromFile", "fromPipe"])("%s: all records, or a range", (source) => {
  const run = project(rows(120_000))[source];
  expect(run()).toMatchObject({ status: 0, stdout: lines(0, 120_000), stderr: "" });
  expect(run("--offset", 500_000, "--count", 3).stdout).toBe(lines(100_000, 100_003));
  expect(run("--count", 0)).toMatchObject({ status: 0, stdout: "" });
});

test.each(["fromFile", "fromPipe"])("%s: a length that does not fit is refused", (source) => {
  const run = project(rows(3).subarray(0, 13))[source];
  const refusal = (text) => ({ status: 1, stderr: expect.stringContaining(text) });
  expect(run()).toMatchObject(refusal("3 bytes left over after 2 Row records"));
  expect(run("--count", 3)).toMatchObject(refusal("holds only 2 Row records"));
  expect(run("--offset", 14)).toMatchObject(refusal("past its end, as it has 13 bytes"));
  expect(run("--count", 2)).toMatchObject({ status: 0, stdout: lines(0, 2) });
});

test("a bad record is named, after the records before it, and spoils no --out", () => {
  const data = rows(60_000);
  data[59_000 * 5 + 4] = 9;
  const { cwd, fromFile, read } = project(data);
  expect(fromFile()).toMatchObject({
    status: 1,
    stdout: lines(0, 59_000),
    stderr: expect.stringMatching(/^fixrec: rows\.bin: Row\.state: .*9 \(in record 59000\)\n$/),
  });
  expect(fromFile("--count", 2, "--out", "out")).toMatchObject({ status: 0, stdout: "" });
  expect(fromFile("--out", "out").status).toBe(1);
  expect(read("out")).toBe(lines(0, 2));
  expect(fs.readdirSync(cwd).sort()).toEqual(["out", "row.fixrec", "rows.bin", "state.fixrec"]);
});

test.each(["./rows.bin", "link", "row.fixrec", "state.fixrec"])("--out spares %s", (out) => {
  const { cwd, fromFile, read } = project(rows(2));
  fs.symlinkSync("rows.bin", path.join(cwd, "link"));
  const before = read(out);
  expect(fromFile("--out", out).stderr).toContain("would replace the input");
  expect(read(out)).toBe(before);
});

test("the system's errors name the user's file", () => {
  const { cwd, fromFile } = project(rows(1));
  expect(fromFile("--out", "no/out")).toMatchObject({
    status: 1,
    stderr: "fixrec: no/out: no such file or directory (ENOENT)\n",
  });
  expect(fixrec(["export", "none.bin", ...RAW, "--out", "out"], { cwd }).stderr).toBe(
    "fixrec: none.bin: no such file or directory (ENOENT)\n",
  );
});

test("a failed write to a named pipe names it", async () => {
  const { cwd, start } = project("");
  execFileSync("mkfifo", ["pipe"], { cwd });
  const child = start("--out", "pipe");
  // The child may go before it has taken all of its input.
  child.stdin.on("error", () => {}).end(rows(100_000));
  await (await fs.promises.open(path.join(cwd, "pipe"))).close();
  expect((await child.stderr.toArray()).join("")).toMatch(/^fixrec: pipe: .*EPIPE/);
});

test("an endless input streams, and ends quietly when the reader goes", async () => {
  const child = project("").start();
  const chunk = rows(10_000);
  const feeding = pipeline(function* () {
    for (;;) yield chunk;
  }, child.stdin);
  child.stdout.once("data", () => child.stdout.destroy());
  const [[status], errors] = await Promise.all([
    once(child, "close"),
    child.stderr.toArray(),
    expect(feeding).rejects.toThrow(),
  ]);
  expect({ status, errors }).toEqual({ status: 0, errors: [] });
});

test("an interrupted export leaves no file", async () => {
  const { cwd, start } = project("");
  const before = fs.readdirSync(cwd);
  const child = start("--out", "out");
  await expect.poll(() => fs.readdirSync(cwd), { timeout: 10_000 }).not.toEqual(before);
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([null, "SIGINT"]);
  expect(fs.readdirSync(cwd)).toEqual(before);
});

import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { RecordFile } from "fixrec/node";
import { expect, onTestFinished, test, vi } from "vitest";
import { fileOf, opened } from "../files/files.js";
import { cliPath, fixrec, generated, scratch } from "../support/project.js";

const folder = scratch();
const { Row: Old } = await generated("version 1; record Row { n: u16; s: string(..); }", folder);
const { Row: New } = await generated(
  "version 2; record Row { n: u32; s: string(..); more: u8 = 0; }",
  folder,
);
const schema = path.join(folder, "schema.fixrec");
const row = (n) => ({ n, s: `s${n}`, more: n });
const append = (name, codec, ...numbers) =>
  opened(name, codec, (file) => file.appendAll(numbers.map(row)), { write: true });

function follow(name, ...args) {
  const child = spawn(process.execPath, [cliPath, "export", name, "--follow", ...args]);
  const run = { child, stdout: "", stderr: "", ended: once(child, "close") };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (s) => (run[stream] += s));
  onTestFinished(() => child.kill() && run.ended);
  run.prints = (text) => vi.waitFor(() => expect(run.stdout).toContain(text), 30_000);
  return run;
}

test.each([
  [[], '{"n":1,"s":"s1"}\n{"n":2,"s":"s2"}\n{"n":3,"s":"s3","more":3}\n', /^$/],
  [["--format", "csv"], "n,s\n1,s1\n2,s2\n3,s3\n", /^warning: .*keeps its columns.*\n$/],
  [["--format", "csv", "--schema", schema], "n,s,more\n1,s1,0\n2,s2,0\n3,s3,3\n", /^$/],
])("follows through a compaction and a migration, case %#", async (args, stdout, stderr) => {
  const name = fileOf(Old, [row(0), row(1)]);
  const run = follow(name, "--start", "1", "--count", "3", ...args);
  await run.prints("s1");
  RecordFile.compact(name);
  append(name, Old, 2);
  await run.prints("s2");
  RecordFile.migrate(name, New);
  append(name, New, 3, 4);
  expect(await run.ended).toEqual([0, null]);
  expect(run).toMatchObject({ stdout, stderr: expect.stringMatching(stderr) });
});

test("a shorter file is an error, and a closed pipe is a quiet end", async () => {
  const names = [0, 1].map(() => fileOf(Old, [row(0), row(1)]));
  const [replaced, piped] = names.map((name) => follow(name));
  await Promise.all([replaced.prints("s1"), piped.prints("s1")]);
  RecordFile.create(names[0], Old, { overwrite: true }).close();
  piped.child.stdout.destroy();
  await once(piped.child.stdout, "close");
  append(names[1], Old, 2);
  expect([(await replaced.ended)[0], (await piped.ended)[0], piped.stderr]).toEqual([1, 0, ""]);
  expect(replaced.stderr).toMatch(/file.rec: the file was replaced by a shorter one/);
});

test.each(["--format=parquet", "--raw", "--salvage", "--out=a.csv"])("refuses %s", (flag) => {
  expect(fixrec(["export", "a.rec", "--follow", flag])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--follow"),
  });
});

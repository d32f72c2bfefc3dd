import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { cliPath, fixrec, scratch } from "../support/project.js";

const SCHEMA = "enum State : u8 { ok } record Row { n: u32; state: State; }";
const { Row: layout } = layoutsOf(SCHEMA);
const Row = codecFromLayout(layout);
/** Two pages of header, and two of layout. */
const DATA_OFFSET = 4 * 4096;
const STRIDE = 9;

const indexes = (count) => Array.from({ length: count }, (_, n) => n);
const lines = (numbers) => numbers.map((n) => `{"n":${n},"state":"ok"}\n`).join("");

function project(count, options) {
  const cwd = scratch({
    "wide.fixrec": `enum State : u8 { ok } record Other { x: u8; }
      record Line @was(Row) { n: u64; state: State; extra: u8 = 7; }`,
    "narrow.fixrec": "record Row { n: u32; }",
  });
  const file = path.join(cwd, "rows.rec");
  const writer = RecordFile.create(file, Row, options);
  for (let n = 0; n < count; n++) writer.append({ n, state: "ok" });
  writer.close();
  const flip = (positions) => {
    const bytes = fs.readFileSync(file);
    for (const position of positions) bytes[position] ^= 0x40;
    fs.writeFileSync(file, bytes);
  };
  return { cwd, file, flip, run: (line) => fixrec(line.split(" "), { cwd }) };
}

const refusal = (text) => ({ status: 1, stderr: expect.stringContaining(text) });

test("a sound file is read without a schema", () => {
  const { run } = project(60_000);
  expect(JSON.parse(run("info rows.rec --format json").stdout)).toMatchObject({
    count: 60_000,
    dataOffset: DATA_OFFSET,
    stride: STRIDE,
    recordSize: 5,
    checksums: true,
    layout,
  });
  expect(run("get rows.rec 126").stdout).toBe(lines([126]));
  expect(run("get rows.rec 60000")).toMatchObject(refusal("from 0 to 59999"));
  expect(run("verify rows.rec")).toMatchObject({ status: 0, stdout: "ok, 60000 records\n" });
  expect(run("export rows.rec")).toMatchObject({ stdout: lines(indexes(60_000)), stderr: "" });
  expect(run("export rows.rec --schema wide.fixrec --start 59999 --count 5").stdout).toBe(
    '{"n":"59999","state":"ok","extra":7}\n',
  );
  expect(run("export wide.fixrec")).toMatchObject(refusal("`fixrec import`. To read bare records"));
});

test.each(["export rows.rec --raw", "import rows.rec --format raw --out copy.rec --force"])(
  "%s warns that it takes the header for records, unless an offset skips that",
  (command) => {
    const { run } = project(1);
    const call = `${command} --schema narrow.fixrec --count 1`;
    const warning = expect.stringContaining("warning: rows.rec is a record file");
    expect(run(call)).toMatchObject({ status: 0, stderr: warning });
    expect(run(`${call} --offset ${DATA_OFFSET}`).stderr).not.toEqual(warning);
  },
);

test("damage is listed, and the sound records are salvaged", () => {
  const { file, flip, run } = project(100);
  const damaged = [7, 8, 9, 50];
  flip([20, 3 * 4096 + 1, ...damaged.map((index) => DATA_OFFSET + index * STRIDE)]);
  expect(run("export rows.rec")).toMatchObject({
    ...refusal("record 7"),
    stdout: lines(indexes(7)),
  });
  fs.truncateSync(file, DATA_OFFSET + 90 * STRIDE + 3);
  const faults = expect.stringMatching(
    /header's copy.*layout's copy.*90 of its 100.*records 7-9 .*record 50 /s,
  );
  expect(run("verify rows.rec")).toMatchObject({
    status: 1,
    stdout: "damaged, 86 of 100 records sound\n",
    stderr: faults,
  });
  expect(run("export rows.rec --salvage")).toMatchObject({
    status: 0,
    stdout: lines(indexes(90).filter((n) => !damaged.includes(n))),
    stderr: faults,
  });
});

test("verify finds records that do not decode, and keeps its list short", () => {
  const { flip, run } = project(100, { checksums: false });
  flip(indexes(50).map((n) => DATA_OFFSET + 2 * n * 5 + 4));
  const { status, stderr } = run("verify rows.rec");
  expect(status).toBe(1);
  expect(stderr.match(/Row\.state/g)).toHaveLength(20);
  expect(stderr).toContain("and 30 more records");
});

test("nothing replaces a file that a writer has open", () => {
  const { cwd, file, run } = project(3);
  fs.copyFileSync(file, path.join(cwd, "copy.rec"));
  const writer = RecordFile.open(file, Row, { write: true });
  expect(run("export copy.rec --out rows.rec")).toMatchObject(refusal("another writer"));
  expect(run("migrate rows.rec --schema wide.fixrec")).toMatchObject(refusal("another writer"));
  writer.close();
  expect(run("export rows.rec --out rows.rec")).toMatchObject(refusal("would replace the input"));
  expect(fs.readFileSync(file)).toEqual(fs.readFileSync(path.join(cwd, "copy.rec")));
});

test("migrate drops a field only when it is allowed to", () => {
  const { run } = project(2);
  const migrate = "migrate rows.rec --schema narrow.fixrec";
  expect(run(migrate)).toMatchObject(refusal("--allow-loss"));
  expect(run(`${migrate} --allow-loss --no-lock`).status).toBe(0);
  expect(run("export rows.rec").stdout).toBe('{"n":0}\n{"n":1}\n');
});

test("an interrupted migration leaves the folder as it was", async () => {
  const { cwd, file } = project(3_000_000);
  const [names, bytes] = [fs.readdirSync(cwd), fs.readFileSync(file)];
  const args = [cliPath, "migrate", "rows.rec", "--schema", "wide.fixrec"];
  const child = spawn(process.execPath, args, { cwd });
  const watcher = fs.watch(cwd);
  await once(watcher, "change");
  watcher.close();
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([null, "SIGINT"]);
  expect(fs.readdirSync(cwd)).toEqual(names);
  expect(fs.readFileSync(file).equals(bytes)).toBe(true);
});

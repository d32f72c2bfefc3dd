// `check --against`, in real repositories.
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, onTestFinished, test } from "vitest";
import { commitAll, fixrec, scratch, write } from "../support/project.js";
import { LockProject, record } from "./lock-project.js";

const TWO = record("b: u16 @was(a); vat: u8 = 19;");

async function shipped() {
  const project = await LockProject.of(record("a: u8;"), TWO);
  commitAll(project.folder);
  return project;
}

/** Run from another repository, since the ref belongs to the schema's. */
const check = (input, ref = "main", options = {}) =>
  fixrec(["check", input, "--strict", "--against", ref], options);
const passes = (text = "") => ({ status: 0, stderr: expect.stringMatching(text) });
const fails = (text) => ({ status: 1, stderr: expect.stringMatching(text) });

function move(project, stem, names = ["", ".lock"]) {
  fs.mkdirSync(path.dirname(path.join(project.folder, stem)), { recursive: true });
  for (const end of names)
    fs.renameSync(project.schema + end, path.join(project.folder, `${stem}.fixrec${end}`));
  return path.join(project.folder, `${stem}.fixrec`);
}

test("a new type, a new version and a retired one pass", async () => {
  const project = await shipped();
  await project.edit(2, `${TWO} record New { n: u8; }`).generate();
  await project.edit(3, record("b: u32 @was(a); vat: u8 = 19;")).generate();
  expect(
    check(project.schema, "main", { env: { ...process.env, GIT_DIR: "elsewhere" } }),
  ).toMatchObject(passes());
  expect(check(project.retire(1).folder)).toMatchObject(passes("retired version 1"));
});

test("an amended version fails, also after a later one and after a move", async () => {
  const project = await shipped();
  const amended = record("b: u32 @was(a); vat: u8 = 19;");
  await project.edit(2, amended).generate({ amend: true });
  await project.edit(3, amended).generate();
  const failure = fails(/FX618: version 2[^]*R.b changes its type from u16 to u32/);
  expect(check(project.schema)).toMatchObject(failure);
  expect(check(path.dirname(move(project, "elsewhere/t")))).toMatchObject(failure);
});

test("a default that old data needs fails in a shipped version, and is named in a later one", async () => {
  const project = await shipped();
  const lock = fs.readFileSync(project.lockPath);
  await project.edit(2, TWO.replace("19", "21")).generate();
  expect(check(project.schema)).toMatchObject(fails("version 1 reads R.vat as 21, not 19"));
  fs.writeFileSync(project.lockPath, lock);
  await project.edit(3, TWO.replace("19", "21")).generate();
  expect(check(project.schema)).toMatchObject(passes("version 1 reads R.vat as 21, not 19"));
});

test("a deleted lock fails, also when it has been started afresh or its schema is gone", async () => {
  const project = await shipped();
  fs.rmSync(project.lockPath);
  expect(check(project.schema)).toMatchObject(fails("s.fixrec.lock.*FX617"));
  await project.generate();
  expect(check(project.schema)).toMatchObject(fails(/FX620[^]*R\.a/));
  for (const file of [project.schema, project.lockPath]) fs.rmSync(file);
  const other = write(project.folder, "other.fixrec", "record Other { n: u8; }");
  for (const input of [project.folder, other]) expect(check(input)).toMatchObject(fails("FX617"));
});

test("taking back the last shipped version fails", async () => {
  const project = await shipped();
  await project.retire(2).edit(1, record("a: u8;")).generate();
  expect(check(project.schema)).toMatchObject(fails("FX619.*version 2"));
});

test("a lock that moves with its schema is not gone, and one that stays behind is", async () => {
  const [whole, parted] = [await shipped(), await shipped()];
  move(whole, "sub dir/ü");
  expect(check(whole.folder)).toMatchObject(passes("moved from .*s.fixrec.lock"));
  const schema = move(parted, "t", [""]);
  expect(check(parted.folder)).toMatchObject(fails("FX617"));
  await generate(schema, { out: scratch(), target: "c" });
  expect(check(parted.folder)).toMatchObject(fails("FX617"));
});

test("a lock can outlive its schema, and other folders' locks play no part", async () => {
  const project = await shipped();
  fs.rmSync(project.schema);
  const other = write(project.folder, "other/o.fixrec", "record Other { n: u8; }");
  expect(check(project.folder)).toMatchObject(passes());
  fs.rmSync(project.lockPath);
  expect(check(other)).toMatchObject(passes());
});

test("a ref or a repository that is missing fails, with the cause", async () => {
  const project = await shipped();
  expect(check(project.schema, "mian")).toMatchObject(fails("`mian`.*no such commit"));
  const outside = fs.mkdtempSync(path.join(tmpdir(), "fixrec-"));
  onTestFinished(() => fs.rmSync(outside, { recursive: true }));
  const env = { ...process.env, GIT_CEILING_DIRECTORIES: tmpdir(), LC_ALL: "C" };
  expect(check(write(outside, "s.fixrec", record()), "main", { env })).toMatchObject(
    fails("not a git repository"),
  );
  expect(check(project.schema, "main", { env: { PATH: "" } })).toMatchObject(
    fails("git cannot be run"),
  );
});

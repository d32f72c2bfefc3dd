// When the lock is written, and when it is left alone.
import fs from "node:fs";
import { build } from "esbuild";
import { atVersion } from "fixrec";
import { describe, expect, test } from "vitest";
import { fixrec, generated, hex, scratch, write } from "../support/project.js";
import { LockProject, record } from "./lock-project.js";

async function expectRefused(project, code, message, options) {
  const before = project.files();
  await expect(project.generate(options)).rejects.toMatchObject({
    diagnostics: [{ code, message: expect.stringMatching(message) }],
  });
  expect(project.files()).toEqual(before);
}

test("a draft has no lock, and cannot stand beside one", async () => {
  const project = new LockProject();
  await project.edit(0, record()).generate();
  expect(fs.existsSync(project.lockPath)).toBe(false);
  await project.edit(1, record()).generate();
  await expectRefused(project.edit(0, record()), "FX602", "s.fixrec.lock");
});

test("a second generate changes nothing", async () => {
  const project = await LockProject.of(record("a: u8; b: f32;"), record("c: u16 @was(a);"));
  expect((await project.generate()).changed).toEqual([]);
});

test("a lower version is refused until the higher one's entry is deleted", async () => {
  const project = await LockProject.of(record("x: u8;"), record());
  await expectRefused(project.edit(1, record("x: u8;")), "FX603", "1 is lower .* 2");
  await project.retire(2).generate();
  expect(project.lock().formerNames).toEqual([]);
});

test("a forgotten version lists what changed", async () => {
  const project = await LockProject.of(`${record("a: u8; b: u8;")} record Old { n: u8; }`);
  project.edit(1, record("a: u16; c: bool;"));
  await expectRefused(project, "FX604", "version 1");
  const [problem] = project.problems();
  const changes = [
    "record Old is gone",
    "R.c is new",
    "R.b is gone",
    "R.a changes its type from u8 to u16",
  ];
  for (const text of [...changes, "version 2;", "--amend"]) expect(problem).toContain(text);
});

test("a type that another swallows by @was is gone", async () => {
  const project = await LockProject.of("record A { n: u8; } record B { n: u8; }");
  await expectRefused(project.edit(1, "record A @was(B) { n: u8; }"), "FX604", "B is gone");
});

test("a removed type can come back, and answers to the versions that still have it", async () => {
  const project = await LockProject.of(`${record()} record Old { n: u16; }`, record());
  await expectRefused(project.edit(3, `${record()} record Old { n: u8; }`), "FX605", "version 1");
  expect(project.retire(1).problems()).toEqual([]);
});

describe("a type that comes back", () => {
  const beside = (type) => `${record()} record ${type}`;
  const whole = beside("Old { a: u8; b: u8; }");
  const without = beside("Old { a: u8; }");

  test.each([
    ["a field", without, [{ in: "Old", name: "b", goneIn: 3 }], "Old { a: u8; b: u8 = 0; }"],
    [
      "a field's name",
      beside("Old { a: u8; c: u8 @was(b); }"),
      [{ in: "Old", name: "b", goneIn: 3, became: "c" }],
      "Old { a: u8; b: u8 = 0; c: u8; }",
    ],
    [
      "its own name",
      beside("New @was(Old) { a: u8; b: u8; }"),
      [{ name: "Old", goneIn: 3, became: "New" }],
      "Old { a: u8; } record New { a: u8; b: u8; }",
    ],
  ])("without %s reserves that name", async (_, third, formerNames, fourth) => {
    const project = await LockProject.of(whole, record(), third);
    expect(project.lock().formerNames).toEqual(formerNames);
    await expectRefused(project.retire(1).edit(4, beside(fourth)), "FX606", "version 3");
  });

  test("can get a forgotten field back by --amend", async () => {
    const project = await LockProject.of(whole, record(), without);
    await project.edit(3, whole).generate({ amend: true });
    expect(project.lock().formerNames).toEqual([]);
  });
});

describe("amend", () => {
  test("replaces today's entry, and still answers to the earlier ones", async () => {
    const project = await LockProject.of(record("x: u16;"), record("x: u64;"));
    const first = project.lock().versions[1];
    await expectRefused(project.edit(2, record("x: u8;")), "FX605", "version 1", { amend: true });
    await project.edit(2, record("x: u32;")).generate({ amend: true });
    expect(project.lock().versions[1]).toEqual(first);
    expect(project.lock().versions[2].types.R.size).toBe(12);
  });

  const renamed = record("b: u8 @was(a);");
  test.each([
    ["a removal", record(), renamed],
    ["a rename", record("c: u8 @was(a, b);"), renamed],
    ["a rename, for another", record("c: u8 @was(a, b);"), record("d: u8 @was(a, b);")],
    ["a type's rename", "record S @was(R) { id: u64; }", "record T @was(R) { id: u64; }"],
  ])("undoes %s without a trace", async (_, mistake, meant) => {
    const project = await LockProject.of(record("a: u8;"), renamed, mistake);
    await project.edit(3, meant).generate({ amend: true });
    expect(project.lock()).toEqual((await LockProject.of(record("a: u8;"), renamed, meant)).lock());
  });
});

test.each([
  ["a default", 1, record("x: u8 = 1;")],
  ["a new type", 1, `${record("x: u8;")} record New { n: u8; }`],
  ["a new version", 2, record("x: u8;")],
])("%s leaves the lock stale until generate", async (_, version, body) => {
  const project = (await LockProject.of(record("x: u8;"))).edit(version, body);
  const before = project.files();
  expect((await project.generate({ check: true })).changed).toContain(project.lockPath);
  expect(project.files()).toEqual(before);
  await project.generate();
  expect((await project.generate({ check: true })).changed).toEqual([]);
});

test("the commands `check` and `generate --check` write no lock", () => {
  const project = new LockProject().edit(1, record());
  expect(fixrec(["check", project.schema]).status).toBe(0);
  expect(fixrec(["generate", project.schema, "--out", project.out, "--check"]).status).toBe(1);
  expect(Object.keys(project.files())).toEqual([project.schema]);
});

test.each([
  [
    "merge markers",
    (text) => `<<<<<<< ours\n${text}=======\n${text}>>>>>>> theirs\n`,
    "merge markers",
  ],
  ["its end cut off", (text) => text.slice(0, 200), "not JSON"],
  ["nothing in it", () => "", "not JSON"],
  ["no object", () => "null", "an object"],
  ["an edited layout", (text) => text.replace('"id"', '"key"'), "versions.1.fingerprints.R"],
  ["an edited key", (text) => text.replaceAll('"R":', '"S":'), "versions.1.fingerprints.S"],
  ["a version twice", (text) => text.replace('"1": {', '"1": {}, "1": {'), 'key "1" twice'],
  ["a type twice", (text) => text.replace('"R":', '"\\u0052": "}", "R":'), 'key "R" twice'],
  ["an unknown format", (text) => text.replace('"format": 1', '"format": 3'), "format"],
])("a lock with %s is never overwritten", async (_, damage, message) => {
  const project = await LockProject.of(record());
  fs.writeFileSync(project.lockPath, damage(fs.readFileSync(project.lockPath, "utf8")));
  await expectRefused(project.edit(2, record()), "FX601", message, { amend: true });
});

test.each(["utf8", "utf16le"])(
  "a %s lock with a byte-order mark and CRLF reads the same",
  async (encoding) => {
    const project = await LockProject.of(record("x: u16;"));
    const text = fs.readFileSync(project.lockPath, "utf8");
    fs.writeFileSync(project.lockPath, `\uFEFF${text.replaceAll("\n", "\r\n")}`, encoding);
    expect((await project.generate()).changed).toEqual([]);
    await expectRefused(project.edit(2, record("x: u8;")), "FX605", "version 1");
  },
);

test("no version is recorded if the output cannot be written", async () => {
  const project = new LockProject().edit(1, record());
  write(project.folder, "out", "a file where the folder should be");
  await expect(project.generate()).rejects.toThrow();
  expect(fs.existsSync(project.lockPath)).toBe(false);
});

test("history stays out of a bundle that imports only functions", async () => {
  const { out } = await LockProject.of(record("bygone: u8;"), record());
  const bundleOf = async (names) => {
    const stdin = { contents: `export { ${names} } from "./s.js";`, resolveDir: out };
    return (await build({ stdin, bundle: true, format: "esm", write: false })).outputFiles[0].text;
  };
  expect(await bundleOf("R")).toContain("bygone");
  expect(await bundleOf("serializeR, deserializeR")).not.toContain("bygone");
});

test("byte order and defaults of every kind survive the lock", async () => {
  const fields = String.raw`
    a: i16 = -2; b: u64 = 18446744073709551615; c: f32 = 1.5; d: f64 = -0.0; e: bool = true;
    f: string(4) = "é\n" @pad(space); g: bytes(2) = "beef"; h: date = "1970-01-03";
    i: timestamp = "1970-01-01T00:00:01.000Z"; j: decimal(4, 2) = "2.58"; k: E = two;
    l: [u16; 2] = 3; m: u16? = 4; n: [u8; ..1]; bits u16 { o: bit = true; p: u15 = 1; }
    q: uuid = "00112233-4455-6677-8899-aabbccddeeff";`;
  const schema = (version, fields) =>
    `version ${version}; endian big; enum E : u16 { one = 1, two } ${record(fields)}`;
  const folder = scratch();
  await generated(schema(1, fields), folder);
  const { R } = await generated(schema(2), folder);
  expect(hex(atVersion(R, 1).serialize({ id: 1n }))).toBe(
    [
      "0000000000000001 fffe ffffffffffffffff 3fc00000 8000000000000000 01 c3a90a20 beef 00000002",
      "00000000000003e8 00000102 0002 00030003 010004 0000 0003 00112233445566778899aabbccddeeff",
    ]
      .join("")
      .replaceAll(" ", ""),
  );
});

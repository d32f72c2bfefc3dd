// What a change of version could lose from a file, and how the program is told.
import fs from "node:fs";
import path from "node:path";
import { atVersion, RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test, vi } from "vitest";
import { fixrec, generated, scratch } from "../support/project.js";
import { failure, fileOf, newPath, opened, recordsIn } from "./files.js";

const rowOf = async (text, folder) => (await generated(text, folder)).Row;

function expectStays(name, action, error) {
  const before = fs.readFileSync(name);
  expect(action).toThrow(error);
  expect(fs.readFileSync(name).equals(before)).toBe(true);
}

describe("drop", async () => {
  const Old = await rowOf(`record Place { city: u8; zip: u8; }
    record Row { id: u8; fax: u8; home: Place; others: [Place; ..2]; note: string(4); }`);
  const newText = (size) => `record Place { city: u8; }
    record Row { id: u8; house: Place @was(home); others: [Place; ..2]; note: string(${size}); }`;
  const [New, Shorter] = [await rowOf(newText(4)), await rowOf(newText(1))];
  const oldFile = () =>
    fileOf(Old, [{ id: 1, fax: 2, home: { city: 3, zip: 4 }, others: [], note: "ab" }]);

  test.each([
    "fax Place.zip",
    "Row.fax zip",
    "fax home.zip others.zip",
    "fax Row.house.zip others.zip",
  ])("%s covers the loss", (names) => {
    const name = oldFile();
    RecordFile.migrate(name, New, { drop: names.split(" ") });
    expect(recordsIn(name, New)).toEqual([{ id: 1, house: { city: 3 }, others: [], note: "ab" }]);
  });

  test.each([
    [[], /would drop Row\.fax, Place\.zip;.* --drop fax,Place\.zip .*--allow-loss/],
    [["fax"], /would drop Place\.zip;.* --drop fax,Place\.zip /],
    [["fax", "home.zip"], /would drop Place\.zip;/],
    [["faks", "zip"], /would drop Row\.fax; `faks` is listed.* --drop zip,fax /],
  ])("%j does not", (drop, message) => {
    const name = oldFile();
    expectStays(
      name,
      () => RecordFile.migrate(name, New, { drop }),
      failure("incompatible", message),
    );
  });

  test("lets no string be cut, and has to be a list", () => {
    const name = oldFile();
    const migrate = (drop) => () => RecordFile.migrate(name, Shorter, { drop });
    expectStays(name, migrate(["fax", "zip"]), failure("invalid-value", "Row.note"));
    expectStays(name, migrate("fax"), failure("invalid-value", "array of field names"));
  });

  test("warns of a name that is kept, unless the file is migrated already", () => {
    const warnings = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const name = oldFile();
    for (let run = 0; run < 2; run++) RecordFile.migrate(name, New, { drop: ["fax", "zip", "id"] });
    expect(warnings.mock.calls).toEqual([[expect.stringContaining("`id`"), "FixrecWarning"]]);
    warnings.mockRestore();
  });
});

describe("migration stops at a value that the new type cannot read", () => {
  test.each([
    ["u64", "u64 @number", [1n, 2n ** 53n + 1n]],
    ["[i64; ..2]", "[i64; ..3] @number", [[], [1n, -(2n ** 60n)]]],
  ])("%s to %s", async (from, to, values) => {
    const name = fileOf(
      await rowOf(`record Row { a: ${from}; }`),
      values.map((a) => ({ a })),
    );
    const folder = scratch();
    const New = await rowOf(`record Row { a: ${to}; }`, folder);
    expectStays(
      name,
      () => RecordFile.migrate(name, New, { allowLoss: true }),
      expect.objectContaining({ index: 1 }),
    );
    const run = fixrec([
      "migrate",
      name,
      "--schema",
      path.join(folder, "schema.fixrec"),
      "--allow-loss",
    ]);
    expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(/Row\.a.*record 1/) });
  });

  test("invalid text under @strict", async () => {
    const name = fileOf(await rowOf("record Row { a: string(2); }"), [{ a: "ab" }], {
      checksums: false,
    });
    fs.writeFileSync(name, fs.readFileSync(name).fill(0xff, fs.statSync(name).size - 1));
    const schema = path.join(
      scratch({ "s.fixrec": "record Row { a: string(4) @strict; }" }),
      "s.fixrec",
    );
    expect(fixrec(["migrate", name, "--schema", schema])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("UTF-8"),
    });
  });
});

describe("a file of a retired version", () => {
  /** Records two versions, retires the first, and drops the second's `@was`. */
  async function retired(first, second, value) {
    const folder = scratch();
    const schema = path.join(folder, "schema.fixrec");
    const name = fileOf(await rowOf(`version 1; ${first}`, folder), [value]);
    const Recorded = await rowOf(`version 2; ${second}`, folder);
    const lock = JSON.parse(fs.readFileSync(`${schema}.lock`));
    delete lock.versions[1];
    fs.writeFileSync(`${schema}.lock`, JSON.stringify(lock));
    const Row = await rowOf(`version 2; ${second.replace(/@was\(\w+\)/g, "")}`, folder);
    return { name, Row, Recorded, run: (...args) => fixrec([...args, name, "--schema", schema]) };
  }

  test.each([
    ["record Row { price: u32; }", "record Row { cost: u64? @was(price); }", { price: 500 }],
    [
      "record In { price: u8; } record Row { a: In; }",
      "record In { cost: u8 = 0 @was(price); } record Row { a: In; }",
      { a: { price: 5 } },
    ],
    [
      "record A { n: u8; } record Row { price: A; }",
      "record B @was(A) { n: u8 = 0; } record Row { cost: B @was(price); }",
      { price: { n: 5 } },
    ],
  ])("never gives a renamed field's default: %s", async (...versions) => {
    const { name, Row, run } = await retired(...versions);
    const error = failure("incompatible", /@was\(price\)/);
    expect(() => RecordFile.open(name, Row)).toThrow(error);
    await expect(RecordReader.open(fs.readFileSync(name), Row)).rejects.toThrow(error);
    expectStays(name, () => RecordFile.migrate(name, Row, { allowLoss: true }), error);
    for (const call of [["export"], ["migrate", "--allow-loss"]])
      expect(run(...call)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("@was(price)"),
      });
  });

  test.each([
    ["id: u8; fax: u8; tier: u8 = 7;", { id: 1, fax: 2, tier: 7 }],
    ["id: u8;", { id: 1 }],
    ['id: u8; note: string(2) = "";', { id: 1, note: "" }],
  ])("opens where nothing can have been renamed: %s", async (fields, expected) => {
    const { name, Row } = await retired(
      "record Row { id: u8; fax: u8; }",
      `record Row { ${fields} }`,
      { id: 1, fax: 2 },
    );
    expect(recordsIn(name, Row)).toEqual([expected]);
  });

  test("opens once a field is known to be removed: by the history, the lock or `drop`", async () => {
    const { name, Row, Recorded, run } = await retired(
      "record Row { fax: u8; }",
      "record Row { tier: u8 = 7; }",
      { fax: 2 },
    );
    expect(recordsIn(name, Recorded)).toEqual([{ tier: 7 }]);
    expect(recordsIn(name, Row)).toEqual([{ tier: 7 }]);
    const bare = { ...Row, $removed: undefined };
    expect(() => RecordFile.open(name, bare)).toThrow(failure("incompatible", /drop/));
    expect(opened(name, bare, (file) => [...file], { drop: ["fax"] })).toEqual([{ tier: 7 }]);
    expect(run("export").stdout).toBe('{"tier":7}\n');
    expect(run("migrate", "--allow-loss").status).toBe(0);
  });
});

describe("allowLoss: false", async () => {
  const folder = scratch();
  const Old = await rowOf("version 1; record Row { key: string(2); rate: f32; }", folder);
  const New = await rowOf(
    "version 2; record Row { key: string(4); rate: f64; once: bool = false; }",
    folder,
  );
  const fits = { key: "ab", rate: 0.5, once: false };
  const exact = { allowLoss: false };

  test.each([
    ["key", "abc"],
    ["rate", 0.1],
  ])("refuses to read a newer %s in part", async (field, value) => {
    const name = fileOf(New, [fits, { ...fits, [field]: value }]);
    const error = failure("invalid-value", "", { path: `Row.${field}`, index: 1 });
    expect(recordsIn(name, Old)).toHaveLength(2);
    opened(
      name,
      Old,
      (file) => {
        expect(file.get(0)).toEqual({ key: "ab", rate: 0.5 });
        for (const read of [
          () => file.get(1),
          () => [...file],
          () => [...file.views()],
          () => file.column("rate"),
          () => file.search("key", "b"),
        ])
          expect(read).toThrow(error);
      },
      exact,
    );
    await expect(
      (await RecordReader.open(fs.readFileSync(name), Old, exact)).get(1),
    ).rejects.toThrow(error);
  });

  test("refuses to write an older version without a value", () => {
    const file = RecordFile.create(newPath(), atVersion(New, 1), exact);
    file.append(fits);
    expect(() => file.append({ ...fits, once: true })).toThrow(
      failure("invalid-value", "Row.once"),
    );
    expect(() => file.set(0, { ...fits, key: "abc" })).toThrow(failure("invalid-value", "Row.key"));
    expect([...file]).toEqual([fits]);
    file.close();
  });
});

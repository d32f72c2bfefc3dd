// Whatever writes a file anew knows its keys: migrating, compacting, packing and backing up.
import fs from "node:fs";
import path from "node:path";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test, vi } from "vitest";
import { collected, failure, fileOf, newPath, opened, repacked, saved } from "../files/files.js";
import { fixrec, generated, scratch, write } from "../support/project.js";
import { storedIndexOf, withDamageAt, withSpills } from "./stored-index.js";

const schemaOf = (email, city, more = "") =>
  `record User { email: string(24) @strict ${email}; city: string(8)? ${city}; ${more} }`;
const codecOf = async (...parts) => (await generated(schemaOf(...parts))).User;
const Plain = await codecOf("", "");
const Keyed = await codecOf("@unique", "@index");
const Loose = await codecOf("@index", "@index");
const Tailed = await codecOf("@unique", "@index", "note: string(..) @index;");

const user = (i) => ({ email: `u${i}@x.org`, city: i % 3 ? `c${i % 7}` : null, note: `n${i % 5}` });
const users = (count) => Array.from({ length: count }, (_, i) => user(i));
const formatOf = (name) => fs.readFileSync(name).readUInt32LE(8);
const found = (file, query) => Array.from(file.find(query), ({ index }) => index);

function expectAnswers(name, codec, values) {
  const where = (matches) => values.flatMap((value, i) => (matches(value) ? i : []));
  opened(name, codec, (file) => {
    expect(values.map(({ email }) => file.indexOf({ email }))).toEqual(where(() => true));
    for (const city of [null, "c3", "moved"])
      expect(found(file, { city })).toEqual(where((value) => value.city === city));
    if (codec === Tailed)
      expect(found(file, { note: "n2" })).toEqual(where(({ note }) => note === "n2"));
  });
}

/** Gives a file of several commits, with changed keys and a few records that no run has. */
function usedFile(codec) {
  const values = users(3000);
  const name = fileOf(codec, values.slice(0, 2000));
  const edit = (file) => {
    for (let i = 0; i < 2000; i += 9)
      file.set(i, (values[i] = { ...user(i), email: `new${i}`, city: "moved" }));
    file.appendAll(values.slice(2000, 2995));
    file.commit();
    file.appendAll(values.slice(2995));
  };
  opened(name, codec, edit, { write: true });
  return { name, values };
}

function expectRefusal(name, action, error) {
  const before = fs.readFileSync(name);
  expect(action).toThrow(error);
  expect(fs.readFileSync(name).equals(before)).toBe(true);
  expect(fs.readdirSync(path.dirname(name))).toEqual(["file.rec"]);
}

describe("a migration", () => {
  test("gives a file of the same fingerprint its keys, and then leaves it alone", () => {
    const name = fileOf(Plain, users(2000));
    RecordFile.migrate(name, Keyed);
    expectAnswers(name, Keyed, users(2000));
    const { ino } = fs.statSync(name);
    RecordFile.migrate(name, Keyed);
    expect(fs.statSync(name).ino).toBe(ino);
  });

  test("drops keys only with allowLoss, and then goes back to format 1", () => {
    const name = fileOf(Keyed, users(50));
    expectRefusal(
      name,
      () => RecordFile.migrate(name, Plain, { drop: ["email"] }),
      failure("incompatible", /@unique\(email\) and @index\(city\).*allowLoss/),
    );
    RecordFile.migrate(name, Plain, { allowLoss: true });
    expect(formatOf(name)).toBe(1);
    expect(fs.readFileSync(name).equals(fs.readFileSync(fileOf(Plain, users(50))))).toBe(true);
  });

  test("says whether allowing the loss of a key could lose anything else", async () => {
    const name = fileOf(Keyed, users(5));
    const Wider = await codecOf("", "", "age: u8 = 0;");
    const refusal = (text) => failure("incompatible", text);
    expect(() => RecordFile.migrate(name, Plain)).toThrow(refusal("nothing else can be lost"));
    expect(() => RecordFile.migrate(name, Wider)).toThrow(refusal("every other loss too"));
  });

  test("lets a key become unique, and the reverse only with allowLoss", () => {
    const name = fileOf(Loose, users(50));
    RecordFile.migrate(name, Keyed);
    const repeat = () => opened(name, Plain, (file) => file.append(user(1)), { write: true });
    expect(repeat).toThrow(failure("invalid-value", "", { index: 1 }));
    expectRefusal(name, () => RecordFile.migrate(name, Loose), failure("incompatible", "@unique"));
    RecordFile.migrate(name, Loose, { allowLoss: true });
    expect(repeat()).toBe(50);
  });

  test("stops at a repeated unique key, and names both records", () => {
    const name = fileOf(Plain, [...users(1500), user(17)]);
    expectRefusal(
      name,
      () => RecordFile.migrate(name, Keyed, { allowLoss: true }),
      failure("invalid-value", /User\.email: record 1500 .* record 17$/, { path: "User.email" }),
    );
  });

  test("lets the nulls of a unique key repeat", async () => {
    const Unique = await codecOf("", "@unique");
    const name = fileOf(Plain, users(8));
    RecordFile.migrate(name, Unique);
    expect(opened(name, Unique, (file) => found(file, { city: null }))).toEqual([0, 3, 6]);
  });

  test("stops at keys that only the cutting of a string makes equal", async () => {
    const { User: Long } = await generated("record User { email: string(24); }");
    const { User } = await generated("record User { email: string(2) @unique; }");
    const name = fileOf(Long, users(20));
    expectRefusal(
      name,
      () => RecordFile.migrate(name, User, { allowLoss: true }),
      failure("invalid-value", "record 10 .* record 1$"),
    );
  });

  test("names the record whose key is too large", async () => {
    const Unkeyed = await codecOf("", "", "note: string(..);");
    const name = fileOf(Unkeyed, [...users(3), { ...user(3), note: "x".repeat(1025) }]);
    expectRefusal(
      name,
      () => RecordFile.migrate(name, Tailed),
      failure("invalid-value", /record 3/, { path: "User.note", index: 3 }),
    );
  });

  test("follows a field that is renamed and changed", async () => {
    const { User } = await generated(
      "record User { city: string(8)? @index; mail: string(..) @was(email) @unique; }",
    );
    const name = fileOf(Keyed, users(700));
    RecordFile.migrate(name, User);
    expect(opened(name, User, (file) => file.indexOf({ mail: user(600).email }))).toBe(600);
  });

  test("works from the command line", () => {
    const name = fileOf(Plain, users(50));
    const migrate = (text, ...flags) =>
      fixrec(["migrate", name, "--schema", write(scratch(), "user.fixrec", text), ...flags]);
    expect(migrate(schemaOf("@unique", "@index")).stderr).toMatch("migrated 50 records");
    expectAnswers(name, Keyed, users(50));
    expect(migrate(schemaOf("@unique", "@unique"))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching("record 8 .* record 1\\b"),
    });
    expect(migrate(schemaOf("", "")).stderr).toMatch("--allow-loss");
    expect(migrate(schemaOf("", ""), "--allow-loss").status).toBe(0);
    expect(formatOf(name)).toBe(1);
  });
});

describe.each([
  ["keys alone", Keyed],
  ["keys and tails", Tailed],
])("with %s", (_, codec) => {
  const { name: original, values } = usedFile(codec);
  const bytes = fs.readFileSync(original);
  const { section, runs } = storedIndexOf(original);
  const damages = [
    ["a node", withDamageAt(bytes, runs[0][0].position + 5)],
    ["the list of runs", withDamageAt(bytes, section.listPosition)],
  ];

  test("compacting leaves one run for each key", () => {
    const name = saved(bytes);
    RecordFile.compact(name);
    expectAnswers(name, codec, values);
    expect(storedIndexOf(name).runs.map(({ length }) => length)).toEqual(runs.map(() => 1));
    expect(fs.statSync(name).size).toBeLessThan(bytes.length);
  });

  test.each(damages)("compacting, packing and unpacking mend damage in %s", (_, damaged) => {
    const name = saved(damaged);
    expect(() => expectAnswers(name, codec, values)).toThrow(failure("corrupt", "compact"));
    expectAnswers(repacked(name, "zeros"), codec, values);
    expectAnswers(repacked(name), codec, values);
    RecordFile.compact(name);
    expectAnswers(name, codec, values);
  });

  test("only a migration mends lost definitions, and nothing drops them in silence", () => {
    const name = saved(withDamageAt(bytes, section.keysPosition, section.keysCopyPosition));
    expectRefusal(name, () => RecordFile.compact(name), failure("corrupt", "migrate"));
    expect(() => repacked(name, "zeros")).toThrow(failure("corrupt", "migrate"));
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    RecordFile.migrate(name, codec);
    expect(warn.mock.calls[0][0]).toMatch("keys were lost");
    warn.mockRestore();
    expectAnswers(name, codec, values);
  });

  test("a backup has the keys of the last commit", () => {
    const copy = newPath();
    const backUp = (file) => {
      file.set(0, user(9999));
      file.backup(copy);
    };
    opened(saved(bytes), codec, backUp, { write: true });
    expectAnswers(copy, codec, values);
  });

  test.each(["none", "zeros", "deflate"])("a file packed with %s keeps its keys", async (how) => {
    const packed = repacked(original, how);
    expectAnswers(packed, codec, values);
    const reader = await RecordReader.open(fs.readFileSync(packed), codec);
    const matches = await collected(reader.find({ email: "new900" }));
    expect(matches).toEqual([{ index: 900, value: await reader.get(900) }]);
    const unpacked = repacked(repacked(packed, "zeros"));
    expectAnswers(unpacked, codec, values);
    expect(() =>
      opened(unpacked, codec, (file) => file.append(values[1]), { write: true }),
    ).toThrow(failure("invalid-value", "", { index: 1 }));
  });

  test.each(["zeros", undefined])("an index that outgrows memory wastes no room (%s)", (how) => {
    const spilled = fs.readFileSync(withSpills(() => repacked(original, how)));
    expect(spilled.equals(fs.readFileSync(repacked(original, how)))).toBe(true);
  });

  test.each([0, 1])("a file of %i records packs and unpacks", (count) => {
    const packed = repacked(fileOf(codec, users(count)), "deflate");
    for (const name of [packed, repacked(packed)]) expectAnswers(name, codec, users(count));
  });
});

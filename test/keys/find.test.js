// Finding by key in a RecordFile, held against plain arrays.
import { readFileSync, writeFileSync } from "node:fs";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, it, onTestFinished } from "vitest";
import { IndexWriter } from "../../dist/runtime/node/index-writer.js";
import { failure, newPath } from "../files/files.js";
import { layoutsOf } from "../support/layouts.js";
import { generated, scratch } from "../support/project.js";

const KEYS = [{ fields: ["email"], unique: true }, { fields: ["city", "age"] }];
const codecOf = (email, $keys = KEYS) => ({
  ...codecFromLayout(layoutsOf(`record User { email: ${email}; city: u16; age: u8; }`).User),
  $keys,
});
const user = (n, city = n % 7) => ({ email: `u${(n * 7919) % 100003}@é.org`, city, age: n % 5 });
const users = (count, first = 0) => Array.from({ length: count }, (_, n) => user(first + n));
const indexes = (found) => Array.from(found, ({ index }) => index);

function expectToMatch(file, records) {
  expect(file.length).toBe(records.length);
  const entries = records.map((value, index) => ({ index, value }));
  const sorted = entries.toSorted(
    (a, b) => a.value.city - b.value.city || a.value.age - b.value.age,
  );
  expect(indexes(file.find({ city: {} }))).toEqual(indexes(sorted));
  expect([...file.find({ city: 3, age: { from: 1, to: 4 } }, { reverse: true })]).toEqual(
    sorted.filter(({ value }) => value.city === 3 && value.age >= 1 && value.age < 4).reverse(),
  );
  expect(records.map(({ email }) => file.indexOf({ email }))).toEqual(indexes(entries));
  expect(file.indexOf({ email: "nobody" })).toBe(-1);
}

describe.each(["string(24)", "string(..)"])("a file whose unique key is a %s", (email) => {
  const User = codecOf(email);
  function created(records) {
    const path = newPath();
    const file = RecordFile.create(path, User);
    onTestFinished(() => file.close());
    file.appendAll(records);
    file.commit();
    return { path, file };
  }
  function opened(path, codec = User) {
    const reader = RecordFile.open(path, codec);
    onTestFinished(() => reader.close());
    return reader;
  }
  function spillEarly() {
    const { memoryBytes } = IndexWriter;
    IndexWriter.memoryBytes = 2000;
    onTestFinished(() => void (IndexWriter.memoryBytes = memoryBytes));
  }

  it.each([false, true])("finds through changes and commits (little memory: %s)", (spills) => {
    if (spills) spillEarly();
    const records = [];
    const { path, file } = created(records);
    let next = 0;
    for (const count of [3000, 1, 1, 300, 300, 300, 300, 2, 0]) {
      records.push(...users(count, next));
      file.appendAll(users(count, next));
      next += count;
      for (const index of count === 1 ? [] : [5, records.length - 1])
        file.set(index, (records[index] = user(next++)));
      expectToMatch(file, records);
      file.commit();
      expectToMatch(opened(path), records);
    }
  });

  it("refuses a repeated key, and changes nothing", () => {
    const { path, file } = created(users(400));
    file.append(user(400));
    for (const index of [17, 400]) {
      const refusal = failure("invalid-value", "", { path: "User.email", index });
      expect(() => file.append(user(index))).toThrow(refusal);
      expect(() => file.set(3, user(index))).toThrow(refusal);
    }
    file.set(17, user(17));
    file.close();
    const twin = created(users(400));
    twin.file.append(user(400));
    twin.file.set(17, user(17));
    twin.file.close();
    expect(readFileSync(path).equals(readFileSync(twin.path))).toBe(true);
  });

  it("frees the keys of what `rollback` and a failed `appendAll` drop", () => {
    spillEarly();
    const { path, file } = created(users(10));
    file.append(user(10));
    expect(() => file.appendAll([...users(500, 11), user(20)])).toThrow(failure("invalid-value"));
    expectToMatch(file, users(11));
    file.appendAll(users(500, 11).reverse());
    file.rollback();
    expectToMatch(file, users(10));
    file.appendAll(users(500, 10));
    file.commit();
    expectToMatch(opened(path), users(510));
  });

  it("lets a loop append, roll back and refresh", () => {
    spillEarly();
    const { path, file } = created(users(70));
    const expected = indexes(file.find({ city: 2 }));
    const reader = opened(path);
    let next = 70;
    const visit = (source, act) =>
      Array.from(source.find({ city: 2 }), ({ index }) => (act(), index));
    expect(visit(reader, () => reader.refresh())).toEqual(expected);
    expect(visit(file, () => file.append(user(next++, 2)))).toEqual(expected);
    file.appendAll(users(500, next));
    expect(visit(file, () => file.rollback())).toEqual(expected);
  });

  it("gives a reader no record that has stopped matching", () => {
    const { path, file } = created(users(21));
    const reader = opened(path);
    file.set(9, user(9, 6));
    file.append(user(21, 2));
    file.commit();
    expect(indexes(reader.find({ city: 2 }))).toEqual([16, 2]);
  });

  it("keeps up the file's keys for a writer whose schema has none", () => {
    const { path, file } = created(users(5));
    file.close();
    const writer = RecordFile.open(path, codecOf(email, []), { write: true });
    expect(() => writer.append(user(1))).toThrow(failure("invalid-value", "", { index: 1 }));
    writer.appendAll(users(300, 5));
    writer.close();
    expectToMatch(opened(path), users(305));
  });

  it("is incompatible with a key that it lacks", () => {
    const { path, file } = created(users(5));
    file.close();
    const Wider = codecOf(email, [...KEYS, { fields: ["age"] }]);
    const refusal = failure("incompatible", /age.*migrate/);
    expect(() => RecordFile.open(path, Wider, { write: true })).toThrow(refusal);
    expect(() => opened(path, Wider).find({ age: 1 })).toThrow(refusal);
    expect(opened(path, Wider).indexOf({ city: 4 })).toBe(4);
    expect(() => opened(path).find({ age: 1 })).toThrow(/Add @index\(age\)/);
  });

  it("lets `set` replace a damaged record that no run covers", () => {
    const { path, file } = created(users(5));
    file.append({ ...user(5), email: "damaged" });
    file.close();
    const bytes = readFileSync(path);
    bytes[bytes.indexOf("damaged")] ^= 1;
    writeFileSync(path, bytes);
    expect(() => opened(path).indexOf({ city: 1 })).toThrow(failure("corrupt", "", { index: 5 }));
    const writer = RecordFile.open(path, User, { write: true });
    writer.set(5, user(5));
    writer.close();
    expectToMatch(opened(path), users(6));
  });
});

it("follows changes to a unique key that is asked for often, and gives all of its nulls", () => {
  const file = RecordFile.create(newPath(), codecOf("string(24)?"));
  onTestFinished(() => file.close());
  const records = users(500);
  file.appendAll([...records, { ...user(0), email: null }, { ...user(1), email: null }]);
  file.commit();
  file.append(user(502));
  const holders = (n) => indexes(file.find({ email: user(n).email }));
  expect(records.flatMap((_, n) => holders(n))).toEqual([...records.keys()]);
  expect(indexes(file.find({ email: null }))).toEqual([500, 501]);
  file.rollback();
  file.set(7, user(600));
  file.set(8, user(7));
  expect([7, 8, 502, 600].map(holders)).toEqual([[8], [], [], [7]]);
});

it("a file of another version names the side that is behind", async () => {
  const folder = scratch();
  const one = await generated("version 1; record Row { id: u16 @unique; }", folder);
  const two = await generated("version 2; record Row { id: u32 @unique; }", folder);
  for (const [stored, known, advice] of [
    [one.Row, two.Row, /migrate it first/],
    [two.Row, one.Row, /upgrade this program/],
  ]) {
    const file = newPath();
    RecordFile.create(file, stored).close();
    const reader = RecordFile.open(file, known);
    expect(() => reader.indexOf({ id: 1 })).toThrow(advice);
    expect(() => RecordFile.open(file, known, { write: true })).toThrow(advice);
    reader.close();
  }
});

import fs from "node:fs";
import path from "node:path";
import { atVersion, RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { generated, scratch } from "../support/project.js";
import { collected, failure, fileOf, opened, recordsIn } from "./files.js";

const folder = scratch();
const itemOf = async (text, where) => (await generated(text, where)).Item;
const Old = await itemOf("version 1; record Item { id: u16; name: string(4) }", folder);
const New = await itemOf(
  "version 2; record Item { stock: i32 = -7; title: string(8) @was(name); id: u32 }",
  folder,
);
const Tailed = await itemOf(
  "version 3; record Item { stock: i32 = -7; title: string(..) @was(name); id: u32; tags: [u8; ..] }",
  folder,
);
const olds = [1, 5, 9].map((id) => ({ id, name: `n${id}` }));
const news = olds.map(({ id, name }) => ({ stock: -7, title: name, id }));
const taileds = news.map((item) => ({ ...item, tags: [] }));

describe.each([
  ["an older", Old, olds, New, news, Uint32Array],
  ["a newer", New, news, Old, olds, Uint16Array],
  ["a fixed", Old, olds, Tailed, taileds, Uint32Array],
  ["a tailed", Tailed, taileds, New, news, Uint32Array],
])("a file of %s layout", (_, Stored, stored, Known, known, Ids) => {
  const name = fileOf(Stored, stored);

  test("reads in every way as today's type", async () => {
    opened(name, Known, (file) => {
      expect([file.get(2), ...file]).toEqual([known[2], ...known]);
      expect(Array.from(file.views(1), ({ id }) => id)).toEqual([5, 9]);
      expect(file.column("id")).toStrictEqual(Ids.of(1, 5, 9));
      expect([file.search("id", 5), file.search("id", 6)]).toEqual([1, 2]);
    });
    expect(await collected(await RecordReader.open(fs.readFileSync(name), Known))).toEqual(known);
  });

  test("cannot be written", () => {
    expect(() => RecordFile.open(name, Known, { write: true })).toThrow(
      failure("incompatible", "migrate"),
    );
  });
});

test("atVersion writes a file for an older program", () => {
  const name = fileOf(atVersion(New, 1), news);
  expect(opened(name, Old, (file) => [...file], { write: true })).toEqual(olds);
});

test("a value that the older type cannot hold names its record", () => {
  opened(fileOf(New, [news[0], { ...news[1], id: 70000 }]), Old, (file) => {
    const error = expect.objectContaining({ path: "Item.id", index: 1 });
    expect(() => file.get(1)).toThrow(error);
    expect(() => file.column("id")).toThrow(error);
    expect(file.get(0)).toEqual(olds[0]);
  });
});

test("a file of an unrelated type is refused at open", async () => {
  const Other = await itemOf("record Item { id: uuid }");
  expect(() => RecordFile.open(fileOf(Old, olds), Other)).toThrow(failure("incompatible", "id"));
});

describe("migrate", () => {
  test.each([
    [true, 4],
    [false, 0],
  ])("keeps the records, and checksums: %s", (checksums, extra) => {
    const name = fileOf(Old, olds, { checksums });
    RecordFile.migrate(name, New);
    expect(opened(name, New, (file) => [...file], { write: true })).toEqual(news);
    expect(fs.readFileSync(name).readUInt32LE(44)).toBe(New.size + extra);
  });

  test("leaves a file alone that has the layout already", () => {
    const name = fileOf(New, news);
    const { ino } = fs.statSync(name);
    RecordFile.migrate(name, New);
    expect(fs.statSync(name).ino).toBe(ino);
  });

  function expectRefusal(name, codec, options, error) {
    const before = fs.readFileSync(name);
    expect(() => RecordFile.migrate(name, codec, options)).toThrow(error);
    expect(fs.readFileSync(name).equals(before)).toBe(true);
    expect(fs.readdirSync(path.dirname(name))).toEqual([path.basename(name)]);
  }

  test.each([
    ["drop a field", "id: u16", { id: 5 }, /name.*allowLoss/],
    ["cut a string", "id: u16; name: string(1)", { id: 5, name: "n" }, /name.*allowLoss/],
  ])("needs allowLoss to %s", async (_, fields, second, message) => {
    const Less = await itemOf(`record Item { ${fields} }`);
    const name = fileOf(Old, olds);
    expectRefusal(name, Less, {}, message);
    RecordFile.migrate(name, Less, { allowLoss: true });
    expect(recordsIn(name, Less)[1]).toEqual(second);
  });

  test("narrows a field whose values all fit, and never wraps a number", async () => {
    const Narrow = await itemOf("record Item { id: u8; name: string(2) }");
    const name = fileOf(Old, olds);
    RecordFile.migrate(name, Narrow);
    expect(recordsIn(name, Narrow)).toEqual(olds);
    const large = fileOf(Old, [olds[0], { id: 256, name: "" }]);
    expectRefusal(large, Narrow, { allowLoss: true }, expect.objectContaining({ index: 1 }));
  });

  test.each([true, false])("goes to format 2 and back, with checksums: %s", (checksums) => {
    const name = fileOf(New, news, { checksums });
    const before = fs.readFileSync(name);
    RecordFile.migrate(name, Tailed);
    expect(fs.readFileSync(name).readUInt32LE(8)).toBe(2);
    expect(recordsIn(name, Tailed)).toEqual(taileds);
    RecordFile.migrate(name, New, { allowLoss: true });
    expect(fs.readFileSync(name).equals(before)).toBe(true);
  });

  test("needs allowLoss to cut a tail to a fixed size", async () => {
    const [Long, Short] = await Promise.all(
      ["..", 4].map((size) => itemOf(`record Item { id: u16; name: string(${size}) }`)),
    );
    const name = fileOf(Long, [...olds, { id: 2, name: "too long" }]);
    expectRefusal(name, Short, {}, expect.objectContaining({ index: 3 }));
    RecordFile.migrate(name, Short, { allowLoss: true });
    expect(recordsIn(name, Short)).toEqual([...olds, { id: 2, name: "too " }]);
  });

  test("stops at a damaged record", () => {
    const name = fileOf(Old, olds);
    fs.writeFileSync(name, fs.readFileSync(name).fill(0, fs.statSync(name).size - 4));
    expectRefusal(name, New, { allowLoss: true }, failure("corrupt", "", { index: 2 }));
  });
});

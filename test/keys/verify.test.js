// `fixrec verify` holds each index against the records.
import fs from "node:fs";
import { crc32 } from "node:zlib";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { indexFaultsOf } from "../../dist/runtime/node/index-check.js";
import { openStoredFile } from "../../dist/tools/data/stored-file.js";
import { fileOf, opened, repacked, saved, withHeader } from "../files/files.js";
import { fixrec, generated } from "../support/project.js";
import { storedIndexOf, withDamageAt } from "./stored-index.js";

const { User } = await generated(
  "record User { id: string(8)? @strict @unique; city: string(..) @index; }",
);
const user = (i) => ({ id: i % 10 ? `id${i}` : null, city: `c${i % 7}` });
const users = (count) => Array.from({ length: count }, (_, i) => user(i));

function faultsOf(name, meanwhile = () => {}) {
  const file = openStoredFile(name, { salvage: true });
  try {
    meanwhile();
    return indexFaultsOf(file, () => {});
  } finally {
    file.handle.close();
  }
}

/** Gives a file with several runs, removals, and records that no run has. */
function usedFile() {
  const name = fileOf(User, users(2000));
  const edit = (file) => {
    for (let i = 0; i < 2000; i += 9) file.set(i, { id: `new${i}`, city: "moved" });
    file.commit();
    file.append(user(2001));
  };
  opened(name, User, edit, { write: true });
  return name;
}

/** Gives a file without checksums, in whose records one id has turned into another. */
function withChangedId(from, to) {
  const bytes = fs.readFileSync(fileOf(User, users(900), { checksums: false }));
  bytes.write(to, bytes.indexOf(`${from}\0`));
  return saved(bytes);
}

test("a sound index passes, also when it is packed or empty", () => {
  const name = usedFile();
  expect(fixrec(["verify", name])).toMatchObject({ status: 0, stdout: "ok, 2001 records\n" });
  expect(faultsOf(repacked(name, "deflate"))).toEqual([]);
  expect(faultsOf(fileOf(User, []))).toEqual([]);
});

test("damage anywhere in a run or in the list of runs is found", () => {
  const name = usedFile();
  const bytes = fs.readFileSync(name);
  const { runs, section } = storedIndexOf(name);
  const places = runs
    .flat()
    .flatMap(({ position, size }) => [0, size >> 1, size - 1].map((offset) => position + offset));
  expect(runs.flat().length).toBeGreaterThan(2);
  for (const position of [...places, section.listPosition])
    expect(faultsOf(saved(withDamageAt(bytes, position)))).toEqual([
      expect.stringMatching("the index is damaged.*compact"),
    ]);
});

test("a record that its index lacks is named, and compacting mends that", () => {
  const name = withChangedId("id123", "xx123");
  expect(fixrec(["verify", name])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching("^damaged, 900 of 900 records sound"),
    stderr: expect.stringMatching(/@unique\(id\): .* does not find record 123;/),
  });
  RecordFile.compact(name);
  expect(faultsOf(name)).toEqual([]);
});

test("a repeated unique key is found, though the index has both records", async () => {
  const { Row } = await generated("record Row { a: u8 @index; }");
  const name = fileOf(Row, [{ a: 1 }, { a: 2 }, { a: 1 }]);
  const { keysPosition, keysCopyPosition } = storedIndexOf(name).section;
  const text = Buffer.from('[{"fields":["a"],"unique":true}]');
  const original = fs.readFileSync(name);
  // The only commit wrote the second pair of headers.
  original.copy(original, 0, 4096, 8192);
  const crafted = withHeader(original, (bytes) => {
    const sectionAt = 128 + bytes.readUInt32LE(96) - 48;
    for (const position of [keysPosition, keysCopyPosition]) bytes.set(text, position);
    bytes.writeUInt32LE(text.length, sectionAt + 24);
    bytes.writeUInt32LE(crc32(text), sectionAt + 28);
  });
  expect(faultsOf(saved(crafted))).toEqual(["@unique(a): records 0 and 2 have the same key"]);
});

test("a damaged record is no fault of the index, before or after it is replaced", () => {
  const bytes = fs.readFileSync(fileOf(User, users(900)));
  const name = saved(withDamageAt(bytes, bytes.indexOf("id123\0")));
  expect(faultsOf(name)).toEqual([]);
  const replace = (file) => {
    file.set(123, user(5001));
    file.append(user(123));
  };
  opened(name, User, replace, { write: true });
  expect(faultsOf(name)).toEqual([]);
});

test("a writer's commit during the check is no fault, and hides none", () => {
  const moveKey = (file) => {
    file.set(1, user(5001));
    file.set(2, user(1));
  };
  const whileWriting = (name) => faultsOf(name, () => opened(name, User, moveKey, { write: true }));
  expect(whileWriting(usedFile())).toEqual([]);
  expect(whileWriting(withChangedId("id123", "xx123"))).toEqual([
    expect.stringMatching("does not find record 123;"),
  ]);
});

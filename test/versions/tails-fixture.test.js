// The fixture stands for what users have stored. Never regenerate it: if this fails, fix the product.
import fs from "node:fs";
import path from "node:path";
import { atVersion, deserializeTagged, RecordReader, serializeTagged } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { readByTheBook } from "../files/by-the-book.js";
import { collected, opened, recordsIn, saved } from "../files/files.js";
import { generated, hex, root, scratch, unhex } from "../support/project.js";

const read = (name) => fs.readFileSync(path.join(root, "test/fixtures/tails-and-calls", name));
const lock = read("notes.fixrec.lock");
const folder = scratch({ "schema.fixrec.lock": lock });
const { Note } = await generated(read("notes.fixrec"), folder);

const EMPTY = { id: 7, title: "", text: "", marks: [], photo: null, parent: null };
/** The bytes were worked out by hand from docs/language.md: the fixed part, a size and the tail. */
const FIRST = {
  version: 1,
  fingerprint: "eceb6b55fe1586e3",
  value: { ...EMPTY, id: 258, title: "Hi", text: "é!", marks: [1, 2] },
  bytes: "0201 48690000 0000000003000000 0300000002000000  05000000  c3a921 0102",
};
const SECOND = {
  version: 2,
  fingerprint: "fe781ba930473ca9",
  value: { id: 70000, title: "Yo", text: "a", marks: [258], photo: Uint8Array.of(255), parent: 3 },
  bytes:
    "70110100 0000000002000000 0200000001000000 0300000001000000 010500000001000000 0103000000" +
    "  06000000  596f 61 0201 ff",
};

test("a lock with tails and calls is still current", () => {
  expect(fs.readFileSync(path.join(folder, "schema.fixrec.lock"))).toEqual(lock);
});

test.each([FIRST, SECOND])("version $version reads and writes its stored bytes", (stored) => {
  const codec = atVersion(Note, stored.version);
  const [bytes, tagged] = [unhex(stored.bytes), unhex(stored.fingerprint + stored.bytes)];
  expect(codec.deserialize(bytes)).toEqual(stored.value);
  expect(deserializeTagged(Note, tagged)).toEqual(stored.value);
  expect(hex(codec.serialize(stored.value))).toBe(hex(bytes));
  expect(hex(serializeTagged(codec, stored.value))).toBe(hex(tagged));
});

test("an older file with tails, a key and no checksums is read and migrated", async () => {
  const bytes = read("v1-no-checksums.rec");
  expect(hex(readByTheBook(bytes).records[0])).toBe(hex(unhex(FIRST.bytes)));
  expect(await collected(await RecordReader.open(bytes, Note))).toEqual([FIRST.value, EMPTY]);
  const name = saved(bytes);
  RecordFile.migrate(name, Note);
  expect(recordsIn(name, Note)).toEqual([FIRST.value, EMPTY]);
  expect(opened(name, Note, (file) => file.indexOf({ id: 7 }))).toBe(1);
});

import fs from "node:fs";
import path from "node:path";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { generated, hex, root } from "../support/project.js";
import { readByTheBook } from "./by-the-book.js";
import {
  bytesOf,
  collected,
  opened,
  recordsIn,
  POST,
  post,
  posts,
  repacked,
  saved,
  TRADE,
  trade,
  trades,
} from "./files.js";

const { Trade, Aligned, Long, Post } = await generated(`${TRADE}
  ${POST}
  record Aligned @aligned { n: u8; wide: f64 }
  record Long { text: string(301) }
`);

test.each([
  ["checksums", Trade, trades(3), {}, 22],
  ["no checksums", Trade, trades(3), { checksums: false }, 18],
  ["an aligned record", Aligned, [1, 2].map((n) => ({ n, wide: n / 3 })), {}, 24],
  ["a long record", Long, [{ text: "é".repeat(150) }, { text: "" }], {}, 305],
  ["tails in many extents", Post, posts(700), {}, 40],
  ["tails and no checksums", Post, posts(70), { checksums: false }, 36],
])("a stranger reads a file with %s", async (_, codec, values, options, stride) => {
  const bytes = bytesOf(codec, values, options);
  const found = readByTheBook(bytes);
  expect(found).toMatchObject({ version: codec.sizeOf ? 2 : 1, layout: codec.layout, stride });
  expect(found.records.map(hex)).toEqual(values.map((value) => hex(codec.serialize(value))));
  expect(await collected(await RecordReader.open(bytes, codec))).toEqual(values);
});

const fixtureBytes = (name) => fs.readFileSync(path.join(root, "test/fixtures/files", name));
/** These fill extents of two sizes, and one of them has replaced a record. */
const POST_NUMBERS = [...Array(420).keys()].with(1, 71);

// Users have files like these, so they are never made again. A journal was copied in mid-commit.
test.each([
  ["trades.rec", Trade, trade, [0, 1, 2, 3, 4], 0],
  ["trades-journal.rec", Trade, trade, [0, 71, 2, 73, 4, 5], 2],
  ["posts.rec", Post, post, POST_NUMBERS, 0],
  ["posts-journal.rec", Post, post, [...POST_NUMBERS.with(0, 901).with(300, 902), 903], 2],
])(
  "the fixture %s stays readable and writable",
  async (fixture, codec, make, numbers, journalCount) => {
    const bytes = fixtureBytes(fixture);
    const expected = numbers.map(make);
    const found = readByTheBook(bytes);
    expect(found.journalCount).toBe(journalCount);
    expect(found.records.map(hex)).toEqual(expected.map((value) => hex(codec.serialize(value))));
    expect(await collected(await RecordReader.open(bytes, codec))).toEqual(expected);
    const name = saved(bytes);
    expect(recordsIn(name, codec)).toEqual(expected);
    opened(name, codec, (file) => file.append(make(9)), { write: true });
    expect(recordsIn(name, codec)).toEqual([...expected, make(9)]);
    expect(readByTheBook(fs.readFileSync(name)).journalCount).toBe(0);
  },
);

test.each(["zeros", "deflate"])(
  "the fixture of posts packed with %s stays readable",
  async (compression) => {
    const bytes = fixtureBytes(`posts-${compression}.rec`);
    const expected = POST_NUMBERS.map(post);
    expect(await collected(await RecordReader.open(bytes, Post))).toEqual(expected);
    expect(recordsIn(saved(bytes), Post)).toEqual(expected);
    expect(recordsIn(repacked(saved(bytes)), Post)).toEqual(expected);
  },
);

test("compacting gives back the bytes that the directory calls unused", () => {
  const name = saved(fixtureBytes("posts.rec"));
  const before = readByTheBook(fs.readFileSync(name));
  expect(before.unusedBytes).toBe(Post.sizeOf(post(1)) - Post.size - 4);
  RecordFile.compact(name);
  expect(readByTheBook(fs.readFileSync(name))).toMatchObject({
    records: before.records,
    unusedBytes: 0,
  });
  expect(fs.statSync(name).size).toBe(fixtureBytes("posts.rec").length - before.unusedBytes);
});

import fs from "node:fs";
import { FixrecError, RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { generated, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { readByTheBook, slotChecksum } from "./by-the-book.js";
import {
  bytesOf,
  collected,
  failure,
  opened,
  outcomesIn,
  POST,
  post,
  posts,
  recordsIn,
  repacked,
  saved,
  withHeader,
  withLost,
} from "./files.js";

const { Post } = await generated(POST);
const records = posts(60);
const written = bytesOf(Post, records);
/** The first commit is on the second page, and forging starts from the first. */
const sound = withHeader(written, (bytes) => bytes.copy(bytes, 0, 4096, 8192));
const packed = fs.readFileSync(repacked(saved(sound), "deflate"));
const { places, tails } = readByTheBook(sound);
const [END, UNUSED, TAIL_INDEX, EXTENT_COUNT, EXTENTS] = [128, 136, 144, 152, 160];

/** Fails the running test if it asks for a large array of bytes, even one that it never touches. */
function forbidLargeArrays() {
  let largest = 0;
  const construct = (Type, values) => {
    if (typeof values[0] === "number") largest = Math.max(largest, values[0]);
    return new Type(...values);
  };
  for (const name of ["Uint8Array", "ArrayBuffer"])
    vi.stubGlobal(name, new Proxy(globalThis[name], { construct }));
  onTestFinished(() => {
    vi.unstubAllGlobals();
    expect(largest).toBeGreaterThan(0);
    expect(largest).toBeLessThanOrEqual(2 ** 21);
  });
}

async function expectLost(bytes, index) {
  const name = saved(bytes);
  const error = failure("corrupt", `record ${index} .*tail`, { index });
  for (const cacheBytes of [0, 2 ** 20])
    expect(outcomesIn(name, Post, { cacheBytes })).toEqual(withLost(records, [index]));
  expect(() => recordsIn(name, Post)).toThrow(error);
  expect(opened(name, Post, (file) => file.column("id"))).toHaveLength(records.length);
  const reader = await RecordReader.open(bytes, Post);
  await expect(reader.get(index)).rejects.toEqual(error);
  await expect(collected(reader)).rejects.toEqual(error);
  expect(await collected(reader.scan(index + 1))).toEqual(records.slice(index + 1));

  expect(() => RecordFile.compact(name)).toThrow(error);
  expect(() => repacked(name, "zeros")).toThrow(error);
  expect(fs.readFileSync(name).equals(bytes)).toBe(true);
  opened(name, Post, (file) => file.set(index, records[index]), { write: true });
  RecordFile.compact(name);
  expect(recordsIn(name, Post)).toEqual(records);
}

test("a damaged tail costs its own record, and `set` mends it", () =>
  expectLost(Buffer.from(sound).fill(0, ...tails[5]), 5));

test.each([
  ["4 GiB", tails[5][0], 2 ** 32 - 1],
  ["256 MiB", tails[5][0], 2 ** 28],
  ["nothing", tails[5][0], 0],
  ["the header", 0, 100],
  ["another tail", tails[9][0], tails[9][1] - tails[9][0]],
  ["the last byte and one more", sound.length - 1, 2],
  ["a position of 2^53", 2n ** 53n, 10],
  ["the last position of all", 2n ** 64n - 1n, 2 ** 28],
])("a forged reference to %s costs its own record", (_, position, size) => {
  forbidLargeArrays();
  const bytes = Buffer.from(sound);
  const at = places[5] + Post.size;
  bytes.writeBigUInt64LE(BigInt(position), at);
  bytes.writeUInt32LE(size, at + 8);
  bytes.writeUInt32LE(slotChecksum(bytes, places[5], Post.size + 16, 5), at + 16);
  return expectLost(bytes, 5);
});

const withNumber = (at, value, file = sound) =>
  withHeader(file, (bytes) => bytes.writeBigUInt64LE(BigInt(value), at));
const zeroed = (...pages) =>
  pages.reduce(
    (bytes, page) => bytes.fill(0, page * 4096, (page + 1) * 4096),
    Buffer.from(written),
  );

test.each([
  ["cut off", sound.subarray(0, -1)],
  ["cut off", withNumber(END, 2 ** 50)],
  ["end is impossible", withNumber(END, 2n ** 63n)],
  ["unused bytes is impossible", withNumber(UNUSED, 2 ** 40)],
  ["directory is impossible", withNumber(EXTENT_COUNT, 2 ** 31)],
  ["extents is impossible", withNumber(EXTENTS, 0)],
  ["extents is impossible", withNumber(EXTENTS + 8, places[0])],
  ["extents is impossible", withNumber(EXTENTS + 8, 2 ** 40)],
  ["extents is impossible", withNumber(24, 2 ** 40)],
  ["index of tails is impossible", withNumber(END, 2 ** 40, packed)],
  ["index of tails is impossible", withNumber(TAIL_INDEX, 0, packed)],
  ["three copies of the header", zeroed(1, 2, 3)],
  ["all copies of the header", withHeader(sound, (bytes) => bytes.writeUInt32LE(2 ** 31, 96))],
])("is refused and left alone: %s", (text, bytes) => {
  forbidLargeArrays();
  const name = saved(bytes);
  for (const write of [false, true])
    expect(() => RecordFile.open(name, Post, { write })).toThrow(failure("corrupt", text));
  expect(fs.readFileSync(name).equals(bytes)).toBe(true);
});

test.each([[[0]], [[1]], [[2]], [[3]], [[0, 1]], [[2, 3]], [[0, 2]]])(
  "a writer repairs the headers on pages %j",
  (pages) => {
    const name = saved(zeroed(...pages));
    expect(recordsIn(name, Post)).toEqual(records);
    RecordFile.open(name, Post, { write: true }).close();
    const bytes = fs.readFileSync(name);
    for (const page of pages)
      expect(bytes.compare(written, 4096, 8192, page * 4096, (page + 1) * 4096)).toBe(0);
  },
);

test.each([
  [[0, 1], 0],
  [[0, 2], 1],
  [[1, 3], 1],
])("a writer that finds pages %j damaged gives %i warnings of a lost commit", (pages, count) => {
  const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  RecordFile.open(saved(zeroed(...pages)), Post, { write: true }).close();
  expect(emitWarning.mock.calls).toEqual(
    Array(count).fill([expect.stringContaining("the last commit may be lost"), "FixrecWarning"]),
  );
});

describe.each([
  ["plain", sound],
  ["packed", packed],
])(`a %s file, seed ${seed}`, (_, file) => {
  test("that is cut off anywhere is corrupt", async () => {
    for (let size = 8; size < file.length; size += size < file.length - 100 ? 97 : 1)
      await expect(RecordReader.open(file.subarray(0, size), Post)).rejects.toEqual(
        failure("corrupt", "cut off"),
      );
  });

  test("with a random header and directory gives no wrong record", async () => {
    forbidLargeArrays();
    const random = new Random(seed);
    const edges = [
      0,
      1,
      2,
      8,
      40,
      4096,
      24576,
      file.length,
      2 ** 21,
      2 ** 26,
      2 ** 31,
      2 ** 32 - 1,
    ];
    const edit = (bytes) =>
      random.many(1, 3, () => bytes.writeUInt32LE(random.pick(edges), 4 * random.integer(2, 44)));
    let refused = 0;
    for (let round = 0; round < 600; round++) {
      const outcome = await RecordReader.open(withHeader(file, edit), Post)
        .then(collected)
        .catch((error) => error);
      if (outcome instanceof FixrecError && /^(corrupt|incompatible)$/.test(outcome.code))
        refused++;
      else expect(outcome).toEqual(records.slice(0, outcome.length));
    }
    expect(refused).toBeGreaterThan(300);
  });
});

test("without checksums, damage to a slot or a tail gives a value or a FixrecError", () => {
  forbidLargeArrays();
  const bytes = bytesOf(Post, [1, 3].map(post), { checksums: false });
  const book = readByTheBook(bytes);
  const ranges = [book.tails[0], [book.places[0], book.places[0] + book.stride]];
  const codes = new Set();
  for (const [start, end] of ranges) {
    for (let at = start; at < end; at++) {
      const [first, second] = outcomesIn(saved(bytes.with(at, bytes[at] ^ 0x08)), Post);
      expect(second).toEqual(post(3));
      if (!("id" in first)) codes.add(`${first.code} ${first.index}`);
    }
  }
  expect([...codes].sort()).toEqual(["corrupt 0", "invalid-bytes 0"]);
});

import fs from "node:fs";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { DISK } from "../../dist/runtime/node/options.js";
import { SimulatedDisk } from "../durability/simulated-disk.js";
import { generated } from "../support/project.js";
import {
  bytesOf,
  collected,
  failure,
  fileOf,
  newPath,
  opened,
  POST,
  post,
  posts,
  recordsIn,
  repacked,
  saved,
  withHeader,
} from "./files.js";

const { Post } = await generated(POST);
const changing = (name, change) => opened(name, Post, change, { write: true });

test.each([0, 2 ** 20])("get takes at most two reads, with a cache of %i bytes", (cacheBytes) => {
  const records = posts(3000).with(1500, { ...post(1500), title: "long".repeat(500_000) });
  const name = newPath();
  const disk = SimulatedDisk.holding(name, bytesOf(Post, records));
  function checkReads(file) {
    for (let index = 0; index < records.length; index += 15) {
      let calls = 0;
      disk.beforeCall = () => void calls++;
      expect(file.get(index)).toEqual(records[index]);
      expect(calls).toBeLessThanOrEqual(2);
    }
  }
  opened(name, Post, checkReads, { [DISK]: disk, cacheBytes });
});

test("a reader keeps its file through compacting, and refresh finds the new one", () => {
  const name = fileOf(Post, posts(100));
  changing(name, (file) => file.set(1, post(7)));
  const records = posts(100).with(1, post(7));
  opened(name, Post, (reader) => {
    RecordFile.compact(name);
    changing(name, (file) => file.append(post(9)));
    expect([...reader]).toEqual(records);
    expect(reader.get(99)).toEqual(post(99));
    reader.refresh();
    expect([reader.get(99), ...reader]).toEqual([post(99), ...records, post(9)]);
  });
});

test("a reader follows a slot to a tail that is newer than its own commit", async () => {
  const name = fileOf(Post, posts(3));
  const read = (at, length) => fs.readFileSync(name).subarray(at, at + length);
  const reader = await RecordReader.open({ size: 2 ** 20, read }, Post);
  opened(name, Post, (file) => {
    changing(name, (writer) => writer.set(1, post(7)));
    expect([file.get(1), ...file]).toEqual([7, 0, 7, 2].map(post));
  });
  expect(await collected(reader)).toEqual([0, 7, 2].map(post));
});

test("a backup has the last commit, and none of the tails after it", () => {
  const [name, copy] = [fileOf(Post, posts(60)), newPath()];
  changing(name, (file) => {
    file.set(1, post(7));
    file.append(post(9));
    file.backup(copy);
  });
  expect(fs.readFileSync(copy).equals(bytesOf(Post, posts(60)))).toBe(true);
  expect(recordsIn(name, Post)).toEqual([...posts(60).with(1, post(7)), post(9)]);
});

test("a packed file is not compacted", () => {
  const name = repacked(fileOf(Post, posts(3)), "zeros");
  expect(() => RecordFile.compact(name)).toThrow(failure("read-only", "unpack"));
});

// Where files cannot have holes, this would write gigabytes.
test.skipIf(process.platform === "win32").each([2 ** 31 - 50, 2 ** 32 - 50])(
  "tails and extents may cross byte %i",
  (end) => {
    const name = saved(
      withHeader(bytesOf(Post, []), (bytes) => bytes.writeBigUInt64LE(BigInt(end), 128)),
    );
    fs.truncateSync(name, end);
    const records = posts(60).with(2, post(7));
    changing(name, (file) => file.appendAll(posts(60)));
    changing(name, (file) => file.set(2, post(7)));
    expect(opened(name, Post, (file) => records.map((_, index) => file.get(index)))).toEqual(
      records,
    );
    RecordFile.compact(name);
    expect(fs.readFileSync(name).equals(bytesOf(Post, records))).toBe(true);
  },
);

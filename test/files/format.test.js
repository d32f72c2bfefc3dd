import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import { RecordReader } from "fixrec";
import { expect, test } from "vitest";
import { generated, hex, root } from "../support/project.js";
import { bytesOf, collected, opened, recordsIn, saved, TRADE, trade, trades } from "./files.js";

const { Trade, Aligned, Long } = await generated(`${TRADE}
  record Aligned @aligned { n: u8; wide: f64 }
  record Long { text: string(301) }
`);

/** Follows docs/file-format.md, and uses nothing of the product. */
function readByTheBook(file) {
  const part = (at, size) => file.subarray(at, at + size);
  const u64 = (bytes, at) => Number(bytes.readBigUInt64LE(at));
  const [header] = [part(0, 128), part(4096, 128)]
    .filter((copy) => copy.toString("latin1", 0, 8) === "\x89FIXREC\n")
    .filter((copy) => crc32(copy.subarray(0, 124)) === copy.readUInt32LE(124))
    .sort((a, b) => u64(b, 16) - u64(a, 16));
  const u32 = (at) => header.readUInt32LE(at);
  const [count, dataOffset, journalCount] = [24, 32, 64].map((at) => u64(header, at));
  const [version, flags, size, stride, layoutSize] = [8, 12, 40, 44, 48].map(u32);
  const soundCopy = (places, length, sum) =>
    places.map((at) => part(at, length)).find((copy) => crc32(copy) === sum);
  const layoutPlaces = [8192, 8192 + Math.ceil(layoutSize / 4096) * 4096];
  const layout = JSON.parse(soundCopy(layoutPlaces, layoutSize, u32(52)));

  const places = Array.from({ length: count }, (_, i) => dataOffset + i * stride);
  const [end, listSize] = [dataOffset + count * stride, 8 * journalCount];
  const list = soundCopy([end, end + listSize], listSize, u32(72));
  for (let i = 0; i < journalCount; i++) places[u64(list, 8 * i)] = end + 2 * listSize + i * stride;

  const records = places.map((at, index) => {
    const prefix = Buffer.from(header.subarray(56, 72));
    prefix.writeBigUInt64LE(BigInt(index), 8);
    const sum = crc32(part(at, size), crc32(prefix)) || 0xffffffff;
    if (flags & 1) expect(file.readUInt32LE(at + size)).toBe(sum);
    return part(at, size);
  });
  expect([version, dataOffset % 4096]).toEqual([1, 0]);
  expect(layout.fingerprint).toBe(header.toString("hex", 56, 64));
  return { layout, stride, journalCount, records };
}

test.each([
  ["checksums", Trade, trades(3), {}, 22],
  ["no checksums", Trade, trades(3), { checksums: false }, 18],
  ["an aligned record", Aligned, [1, 2].map((n) => ({ n, wide: n / 3 })), {}, 24],
  ["a long record", Long, [{ text: "é".repeat(150) }, { text: "" }], {}, 305],
])("a stranger reads a file with %s", async (_, codec, values, options, stride) => {
  const bytes = bytesOf(codec, values, options);
  const found = readByTheBook(bytes);
  expect(found).toMatchObject({ layout: codec.layout, stride });
  expect(found.records.map(hex)).toEqual(values.map((value) => hex(codec.serialize(value))));
  expect(await collected(await RecordReader.open(bytes, codec))).toEqual(values);
});

// Users have files like these, so they are never made again. The second was copied in mid-commit.
test.each([
  ["trades.rec", [0, 1, 2, 3, 4], 0],
  ["trades-journal.rec", [0, 71, 2, 73, 4, 5], 2],
])("the fixture %s stays readable and writable", async (fixture, numbers, journalCount) => {
  const bytes = fs.readFileSync(path.join(root, "test/fixtures/files", fixture));
  const expected = numbers.map(trade);
  const found = readByTheBook(bytes);
  expect(found.journalCount).toBe(journalCount);
  expect(found.records.map((record) => record.readBigUInt64LE(0))).toEqual(
    expected.map(({ id }) => id),
  );
  expect(await collected(await RecordReader.open(bytes, Trade))).toEqual(expected);
  const name = saved(bytes);
  expect(recordsIn(name, Trade)).toEqual(expected);
  opened(name, Trade, (file) => file.append(trade(9)), { write: true });
  expect(recordsIn(name, Trade)).toEqual([...expected, trade(9)]);
  expect(readByTheBook(fs.readFileSync(name)).journalCount).toBe(0);
});

// Small files to read and to damage, and the edits that make a damaged header pass its checksum.
import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import { RecordFile } from "fixrec/node";
import { expect } from "vitest";
import { systemDisk } from "../../dist/runtime/node/disk.js";
import { repackFile } from "../../dist/runtime/node/repack.js";
import { scratch } from "../support/project.js";

export const TRADE = "record Trade { id: u64; lots: i32; symbol: string(6) }";
export const TRADE_STRIDE = 22;
export const DATA_OFFSET = 16384;

export const trade = (i) => ({ id: BigInt(2 * i), lots: 100 - i, symbol: `s${i % 1000}` });
export const trades = (count) => Array.from({ length: count }, (_, i) => trade(i));

export const POST = "record Post { id: u32; title: string(..); tags: [string(..); ..] }";
/** Every fourth of these has an empty tail. */
export const post = (id) => ({
  id,
  title: `títle ${id}\0`.repeat(id % 4),
  tags: Array.from({ length: id % 2 }, () => `tag ${id}`),
});
export const posts = (count) => Array.from({ length: count }, (_, i) => post(i));

export const newPath = () => path.join(scratch(), "file.rec");

export const failure = (code, text = "", more = {}) =>
  expect.objectContaining({ code, message: expect.stringMatching(text), ...more });

export function fileOf(codec, values, options) {
  const name = newPath();
  const file = RecordFile.create(name, codec, options);
  file.appendAll(values);
  file.close();
  return name;
}

export const bytesOf = (...args) => fs.readFileSync(fileOf(...args));

export function saved(bytes) {
  const name = newPath();
  fs.writeFileSync(name, bytes);
  return name;
}

/** A packed copy, or an unpacked one if there is no compression. */
export function repacked(name, compression) {
  const copy = newPath();
  Array.from(repackFile(systemDisk, name, copy, { compression, lock: true }));
  return copy;
}

export function opened(name, codec, use, options) {
  const file = RecordFile.open(name, codec, options);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

export const recordsIn = (name, codec) => opened(name, codec, (file) => [...file]);

/** Each record, or the error in its place. */
export const outcomesIn = (name, codec, options) =>
  opened(
    name,
    codec,
    (file) =>
      Array.from({ length: file.length }, (_, i) => {
        try {
          return file.get(i);
        } catch ({ code, index }) {
          return { code, index };
        }
      }),
    options,
  );

export const withLost = (records, lost) =>
  records.map((record, index) => (lost.includes(index) ? { code: "corrupt", index } : record));

export async function collected(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

/** A copy with `edit` made to the first header, in all its places and under right checksums. */
export function withHeader(original, edit) {
  const bytes = Buffer.from(original);
  const hasDirectory = bytes.readUInt32LE(8) === 2;
  edit(bytes);
  if (hasDirectory)
    bytes.writeUInt32LE(crc32(bytes.subarray(128, 128 + bytes.readUInt32LE(96))), 100);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 124)), 124);
  for (const at of hasDirectory ? [4096, 8192, 12288] : [4096]) bytes.copy(bytes, at, 0, 4096);
  return bytes;
}

export const layoutTextOf = (bytes) => bytes.subarray(8192, 8192 + bytes.readUInt32LE(48));

/** The same for a layout of up to one page. */
export function withLayout(original, text) {
  return withHeader(original, (bytes) => {
    for (const at of [8192, 12288]) bytes.set(text, at);
    bytes.writeUInt32LE(text.length, 48);
    bytes.writeUInt32LE(crc32(text), 52);
  });
}

// Small files to read and to damage, and the edits that make a damaged header pass its checksum.
import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import { RecordFile } from "fixrec/node";
import { expect } from "vitest";
import { scratch } from "../support/project.js";

export const TRADE = "record Trade { id: u64; lots: i32; symbol: string(6) }";
export const TRADE_STRIDE = 22;
export const DATA_OFFSET = 16384;

export const trade = (i) => ({ id: BigInt(2 * i), lots: 100 - i, symbol: `s${i % 1000}` });
export const trades = (count) => Array.from({ length: count }, (_, i) => trade(i));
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

export function opened(name, codec, use, options) {
  const file = RecordFile.open(name, codec, options);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

export const recordsIn = (name, codec) => opened(name, codec, (file) => [...file]);

export async function collected(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

/** A copy with `edit` made to the header, in both places and under a right checksum. */
export function withHeader(original, edit) {
  const bytes = Buffer.from(original);
  edit(bytes);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 124)), 124);
  bytes.copy(bytes, 4096, 0, 128);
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

// Scans check many tails with one CRC, and `get` checks a cached tail once. Neither may miss damage.
import { writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { crcOfLongRange, joinCrcs } from "../../dist/runtime/buffer/crc32.js";
import { RecordFile } from "../../dist/runtime/node/index.js";
import { generated } from "../support/project.js";
import { bytesOf, failure, opened, saved } from "./files.js";

const { Note } = await generated("record Note { text: string(..); }");
const notes = Array.from({ length: 6000 }, (_, i) => ({
  text: i % 7 === 3 ? "" : `<${i}>`.padEnd(10 + ((i * 37) % 700), "x"),
}));
const sound = bytesOf(Note, notes);
const corruptAt = (index) => failure("corrupt", "its tail fails its checksum", { index });

function withDamagedTail(index) {
  const bytes = Buffer.from(sound);
  bytes[bytes.indexOf(`<${index}>`) + 8] ^= 1;
  return bytes;
}

test("long and joined CRCs are those of zlib", () => {
  const bytes = Uint8Array.from({ length: 1_100_000 }, (_, i) => Math.imul(i, 0x9e3779b1) >>> 24);
  const view = new DataView(bytes.buffer);
  for (const size of [...Array(300).keys(), 4095, 4096, 0xf0f0, 0x10000, 0x100001]) {
    const own = crc32(bytes.subarray(5, 5 + size)) | 0;
    expect(~crcOfLongRange(-1, view, 5, size)).toBe(own);
    const joined = joinCrcs(crc32(bytes.subarray(0, 5)) | 0, own, size);
    expect(joined).toBe(crc32(bytes.subarray(0, 5 + size)) | 0);
  }
});

test.each([0, 2000, 2001, 5999])("a scan gives all records before damaged tail %i", (index) => {
  const seen = [];
  opened(saved(withDamagedTail(index)), Note, (file) => {
    expect(() => {
      for (const note of file) seen.push(note);
    }).toThrow(corruptAt(index));
    expect([...file.scan(index + 1)]).toEqual(notes.slice(index + 1));
  });
  expect(seen).toEqual(notes.slice(0, index));
});

test("a damaged tail fails at every get, beside sound ones in its page", () => {
  opened(saved(withDamagedTail(2000)), Note, (file) => {
    for (let round = 0; round < 3; round++) {
      for (const index of [1999, 2001]) expect(file.get(index)).toEqual(notes[index]);
      expect(() => file.get(2000)).toThrow(corruptAt(2000));
    }
  });
});

test("a tail that has passed is checked again once its page has been read again", () => {
  const path = saved(sound);
  // This cache holds all slots, but few tails.
  const file = RecordFile.open(path, Note, { cacheBytes: 400_000 });
  expect(notes.map((_, index) => file.get(index))).toEqual(notes);
  writeFileSync(path, withDamagedTail(2000));
  for (const index of [1999, 2001]) expect(file.get(index)).toEqual(notes[index]);
  expect(() => file.get(2000)).toThrow(corruptAt(2000));
  file.close();
});

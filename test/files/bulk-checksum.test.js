// Scans check a large block with one CRC, which must notice all that the records' own would.
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { RecordChecksum } from "../../dist/runtime/file/checksum.js";
import { generated } from "../support/project.js";
import { bytesOf, DATA_OFFSET, failure, opened, saved } from "./files.js";

const COUNT = 30000;
const records = Array.from({ length: COUNT }, (_, id) => ({ id, price: id / 4 }));
const codecs = await generated(`
  record Packed { id: u32; price: f64; pad(1); }
  record Aligned @aligned { id: u32; price: f64; }`);

const READS = {
  scan: (file) => [...file].map(({ id }) => id),
  views: (file) => Array.from(file.views(), ({ id }) => id),
  column: (file) => [...file.column("id")],
};

describe.each([
  ["Packed", 17],
  ["Aligned", 24],
])("%s records", (name, stride) => {
  const codec = codecs[name];
  const sound = bytesOf(codec, records);
  const offsetOf = (index) => DATA_OFFSET + index * stride;
  const header = { fingerprint: codec.fingerprint, recordSize: codec.size, stride };

  function verifyAll(bytes, first, count, claimedFirst = first) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    return new RecordChecksum(header, crc32).verifyAll(view, offsetOf(first), claimedFirst, count);
  }

  test("sound blocks hold, in their own place only", () => {
    expect(verifyAll(sound, 0, COUNT)).toBe(true);
    expect(verifyAll(sound, 777, 1000)).toBe(true);
    expect(verifyAll(sound, 777, 1000, 778)).toBe(false);
    for (const read of Object.values(READS))
      expect(opened(saved(sound), codec, read).join()).toBe([...records.keys()].join());
  });

  test.each(
    Object.entries({
      flipped: (bytes, at) => (bytes[at + 1] ^= 4),
      zeroed: (bytes, at) => bytes.fill(0, at, at + stride),
      swapped: (bytes, at) => {
        sound.copy(bytes, at, at + stride, at + 2 * stride);
        sound.copy(bytes, at + stride, at, at + stride);
      },
    }),
  )("a %s record is corrupt, with its index", (_, damage) => {
    for (const index of [0, 5000, 20001, COUNT - 2]) {
      const bytes = Buffer.from(sound);
      damage(bytes, offsetOf(index));
      expect(verifyAll(bytes, 0, COUNT)).toBe(false);
      const file = saved(bytes);
      for (const read of Object.values(READS))
        expect(() => opened(file, codec, read)).toThrow(failure("corrupt", "", { index }));
    }
  });
});

// A reader that follows docs/file-format.md, and uses nothing of the product.
import { crc32 } from "node:zlib";
import { expect } from "vitest";

const PAGE = 4096;
const u64 = (bytes, at) => Number(bytes.readBigUInt64LE(at));
const directoryOf = (header) => header.subarray(128, 128 + header.readUInt32LE(96));

export function newestHeader(file, pages) {
  return Array.from({ length: pages }, (_, page) => file.subarray(page * PAGE, (page + 1) * PAGE))
    .filter((copy) => copy.toString("latin1", 0, 8) === "\x89FIXREC\n")
    .filter((copy) => crc32(copy.subarray(0, 124)) === copy.readUInt32LE(124))
    .filter((copy) => crc32(directoryOf(copy)) === copy.readUInt32LE(100))
    .sort((a, b) => u64(b, 16) - u64(a, 16))[0];
}

function slotsInExtents(directory, stride) {
  const group = Math.max(1, Math.floor(2048 / stride));
  const places = [];
  for (let extent = 0; extent < u64(directory, 24); extent++) {
    const slots = group * Math.max(1, Math.floor(places.length / group / 4));
    for (let i = 0; i < slots; i++) places.push(u64(directory, 32 + 8 * extent) + i * stride);
  }
  return places;
}

/** The checksum of the first `size` bytes of a slot. */
export function slotChecksum(file, at, size, index) {
  const prefix = Buffer.from(file.subarray(56, 72));
  prefix.writeBigUInt64LE(BigInt(index), 8);
  return crc32(file.subarray(at, at + size), crc32(prefix)) || 0xffffffff;
}

/** Reads a file that is not packed. `places` has the position of each slot, and `tails` its tail's range. */
export function readByTheBook(file) {
  const part = (at, size) => file.subarray(at, at + size);
  const version = file.readUInt32LE(8);
  const headerPages = { 1: 2, 2: 4 }[version];
  const header = newestHeader(file, headerPages);
  const directory = version === 2 ? directoryOf(header) : undefined;
  const u32 = (at) => header.readUInt32LE(at);
  const [count, dataOffset, journalCount] = [24, 32, 64].map((at) => u64(header, at));
  const [flags, size, stride, layoutSize] = [12, 40, 44, 48].map(u32);
  const soundCopy = (places, length, sum) =>
    places.map((at) => part(at, length)).find((copy) => crc32(copy) === sum);
  const layoutPlaces = [0, Math.ceil(layoutSize / PAGE)].map((page) => (headerPages + page) * PAGE);
  const layout = JSON.parse(soundCopy(layoutPlaces, layoutSize, u32(52)));

  const slots = directory
    ? slotsInExtents(directory, stride)
    : Array.from({ length: count }, (_, i) => dataOffset + i * stride);
  const places = slots.slice(0, count);
  const end = directory ? u64(directory, 0) : dataOffset + count * stride;
  const listSize = 8 * journalCount;
  const list = soundCopy([end, end + listSize], listSize, u32(72));
  for (let i = 0; i < journalCount; i++) places[u64(list, 8 * i)] = end + 2 * listSize + i * stride;

  const [hasChecksums, hasTails] = [flags & 1, flags & 8];
  const checked = size + (hasTails ? 16 : 0);
  const tails = places.map((at) => {
    const start = hasTails ? u64(file, at + size) : 0;
    return [start, hasTails ? start + file.readUInt32LE(at + size + 8) : 0];
  });
  const records = places.map((at, index) => {
    if (hasChecksums)
      expect(file.readUInt32LE(at + checked)).toBe(slotChecksum(file, at, checked, index));
    if (!hasTails) return part(at, size);
    const tail = file.subarray(...tails[index]);
    expect(file.readUInt32LE(at + size + 12)).toBe(hasChecksums ? crc32(tail) : 0);
    return Buffer.concat([part(at, size), part(at + size + 8, 4), tail]);
  });
  expect(dataOffset % PAGE).toBe(0);
  expect(layout.fingerprint).toBe(header.toString("hex", 56, 64));
  const unusedBytes = directory ? u64(directory, 8) : 0;
  const space = { preambleBytes: dataOffset, slotBytes: slots.length * stride, unusedBytes };
  return { version, layout, stride, journalCount, ...space, places, tails, records };
}

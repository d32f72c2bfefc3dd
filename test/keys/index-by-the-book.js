// A reader of indexes that follows docs/file-format.md, and uses nothing of the product.
import { crc32 } from "node:zlib";
import { expect } from "vitest";
import { newestHeader } from "../files/by-the-book.js";

const u64 = (bytes, at) => Number(bytes.readBigUInt64LE(at));
const compare = (a, b) => Buffer.compare(a.key, b.key) || a.index - b.index;

function checked(bytes, position, size, checksum) {
  const part = bytes.subarray(position, position + size);
  expect(crc32(part)).toBe(checksum);
  return part;
}

/** Gives the entries in the leaves under a node. */
function entriesUnder(node, run) {
  const [height, count] = [node[0], node.readUInt16LE(1)];
  const offsetsAt = node.length - 2 * Math.ceil(count / 16);
  let at = 3;
  const varint = () => (node[at] < 128 ? node[at++] : node[at++] - 128 + 128 * varint());
  const entries = [];
  for (let i = 0, previous; i < count; i++) {
    if (i % 16 === 0) expect([at, node[at]]).toEqual([node.readUInt16LE(offsetsAt + i / 8), 0]);
    const [shared, rest] = [varint(), varint()];
    const start = previous?.key.subarray(0, shared) ?? Buffer.alloc(0);
    const key = Buffer.concat([start, node.subarray(at, (at += rest))]);
    const mark = varint();
    const entry = { key, index: Math.floor(mark / 2), isRemoval: mark % 2 === 1 };
    if (height === 0) entries.push(entry);
    else {
      const child = checked(run, varint(), varint(), varint());
      const under = entriesUnder(child, run);
      expect(child[0]).toBe(height - 1);
      expect(compare(under.at(-1), entry)).toBeLessThanOrEqual(0);
      if (previous) expect(compare(under[0], previous)).toBeGreaterThan(0);
      entries.push(...under);
    }
    previous = entry;
  }
  expect(at).toBe(offsetsAt);
  return entries;
}

function runAt(file, row) {
  const [position, size, rootSize] = [u64(row, 4), u64(row, 12), row.readUInt32LE(28)];
  const run = file.subarray(position, position + size);
  const root = checked(run, size - rootSize, rootSize, row.readUInt32LE(32));
  const entries = entriesUnder(root, run);
  expect(entries.length).toBe(u64(row, 20));
  expect(entries.filter((entry, i) => i > 0 && compare(entries[i - 1], entry) >= 0)).toEqual([]);
  return { keyNumber: row.readUInt32LE(0), position, size, height: root[0], entries };
}

/** Reads a file's index. `entries` has those that stand for each key, as "key's bytes:index". */
export function indexByTheBook(file) {
  const header = newestHeader(file, 4);
  const start = 128 + 32 + 8 * u64(header, 128 + 24);
  expect([header.readUInt32LE(start), header.readUInt32LE(start + 4)]).toEqual([1, 48]);
  const section = header.subarray(start + 8);
  const u32 = (at) => section.readUInt32LE(at);
  const [text] = [8, 16].map((at) => checked(file, u64(section, at), u32(24), u32(28)));
  const keys = JSON.parse(text);
  const list = checked(file, u64(section, 32), u32(40), u32(44));
  const runs = Array.from({ length: list.length / 36 }, (_, i) =>
    runAt(file, list.subarray(36 * i)),
  );
  const entries = keys.map((_, number) => {
    const all = runs.flatMap((run) => (run.keyNumber === number ? run.entries : [])).sort(compare);
    return all
      .filter((entry, i) => !entry.isRemoval && (!all[i + 1] || compare(entry, all[i + 1]) < 0))
      .map(({ key, index }) => `${key.toString("hex")}:${index}`);
  });
  const listPlace = { position: u64(section, 32), size: list.length };
  return { keys, indexedCount: u64(section, 0), sectionAt: start + 8, listPlace, runs, entries };
}

// A damaged index gives the whole answer or `corrupt`, and costs no record.
import fs from "node:fs";
import { crc32 } from "node:zlib";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { DISK } from "../../dist/runtime/node/options.js";
import { SimulatedDisk } from "../durability/simulated-disk.js";
import {
  collected,
  failure,
  fileOf,
  opened,
  recordsIn,
  repacked,
  saved,
  withHeader,
} from "../files/files.js";
import { fixrec, generated } from "../support/project.js";
import { indexByTheBook } from "./index-by-the-book.js";
import { matchesOf } from "./key-model.js";

const { Item } = await generated("record Item { id: u16 @unique; name: string(..) @index; }");
const item = (id) => ({ id, name: `${id % 9}` });
const QUERIES = [{ id: {} }, { name: {} }];

/** A file with an old run, a newer one with removals, and a record that is in no run. */
function worn(count, options) {
  const records = Array.from({ length: count }, (_, id) => item(id));
  const name = fileOf(Item, records, options);
  const change = (action) => opened(name, Item, action, { write: true });
  RecordFile.compact(name);
  change((file) => file.set(1, (records[1] = item(5000))));
  change((file) => file.append((records[count] = item(6000))));
  return { name, records };
}

/** Gives the answer as text, or the code of the error in its place. */
function outcomeOf(ask) {
  try {
    return String(ask());
  } catch (error) {
    return error.code ?? error;
  }
}

const indexesIn = (found) => Array.from(found, ({ index }) => index);
const isIn = (at, { position, size }) => at >= position && at < position + size;

test.each([
  ["plain", (name) => name],
  ["packed", (name) => repacked(name, "zeros")],
])("no flipped byte of a %s file gives a wrong or a short answer", (_, copy) => {
  const { name, records } = worn(20);
  const sound = fs.readFileSync(copy(name));
  const bytes = Uint8Array.from(sound);
  const options = { [DISK]: SimulatedDisk.holding(name, bytes), cacheBytes: 200_000 };
  const { runs, listPlace } = indexByTheBook(sound);
  const answers = QUERIES.map((query) => matchesOf(Item, records, query).join());
  // The zeros that fill up the first pages are left to the test of flipped bytes in every format.
  const places = [...sound.keys()].filter((at) => sound[at] !== 0 || at >= sound.readUInt32LE(32));
  const surprises = places.filter((at) => {
    bytes[at] ^= 1 << (at % 8);
    const file = RecordFile.open(name, Item, options);
    const outcomes = QUERIES.map((query) => outcomeOf(() => indexesIn(file.find(query))));
    const isWhole = outcomeOf(() => [...file].length) === `${records.length}`;
    file.close();
    bytes[at] = sound[at];
    const inIndex = (number) =>
      isIn(at, listPlace) || runs.some((run) => run.keyNumber === number && isIn(at, run));
    const expected = answers.map((answer, key) => (inIndex(key) || !isWhole ? "corrupt" : answer));
    return outcomes.join() !== expected.join() || (!isWhole && (inIndex(0) || inIndex(1)));
  });
  expect(runs.length).toBeGreaterThanOrEqual(2);
  expect(surprises).toEqual([]);
});

describe.each([true, false])("with checksums: %s, damage to", (checksums) => {
  const { name: soundName, records } = worn(2000, { checksums });
  const sound = fs.readFileSync(soundName);
  const { runs, listPlace } = indexByTheBook(sound);
  const [oldest, newest] = runs.filter(({ keyNumber }) => keyNumber === 0);

  describe.each([
    ["a leaf", oldest.position + Math.floor(oldest.size / 2)],
    ["a root", oldest.position + oldest.size - 5],
    ["the newest run", newest.position + 4],
    ["the list of runs", listPlace.position + 20],
  ])("%s", (_, at) => {
    const bytes = Buffer.from(sound.with(at, sound[at] ^ 1));
    const corrupt = failure("corrupt", "index is damaged.*compact");

    test("is corrupt to both readers and to verify, until the file is compacted", async () => {
      const name = saved(bytes);
      for (const reverse of [false, true]) {
        const all = (file) => file.find({ id: {} }, { reverse });
        expect(() => opened(name, Item, (file) => [...all(file)])).toThrow(corrupt);
        const reader = await RecordReader.open(bytes, Item);
        await expect(async () => collected(all(reader))).rejects.toEqual(corrupt);
      }
      expect(fixrec(["verify", name]).status).toBe(1);
      RecordFile.compact(name);
      expect(recordsIn(name, Item)).toEqual(records);
      for (const query of QUERIES)
        expect(opened(name, Item, (file) => indexesIn(file.find(query)))).toEqual(
          matchesOf(Item, records, query),
        );
    });

    test("lets no look-up miss, and no unique key be repeated", () => {
      const name = saved(bytes);
      const outcomes = new Set();
      opened(name, Item, (file) => {
        for (const [index, { id }] of records.entries())
          outcomes.add(outcomeOf(() => file.indexOf({ id }) === index));
      });
      expect([...outcomes].filter((outcome) => outcome !== "true")).toEqual(["corrupt"]);
      const repeatAll = (file) => records.map((value) => outcomeOf(() => file.append(value)));
      const refusals = outcomeOf(() => opened(name, Item, repeatAll, { write: true }));
      expect(refusals).toMatch(/^((corrupt|invalid-value),?)+$/);
      expect(recordsIn(name, Item)).toEqual(records);
    });

    test("is not hidden by later commits that merge runs", () => {
      const name = saved(bytes);
      const more = Array.from({ length: 9000 }, (_, i) => item(10_000 + i));
      const outcome = outcomeOf(() =>
        opened(name, Item, (file) => file.appendAll(more), { write: true }),
      );
      const expected = outcome === "corrupt" ? records : [...records, ...more];
      expect(recordsIn(name, Item)).toEqual(expected);
      expect(["corrupt", matchesOf(Item, expected, { id: {} }).join()]).toContain(
        outcomeOf(() => opened(name, Item, (file) => indexesIn(file.find({ id: {} })))),
      );
    });
  });
});

test.each([
  ["a leaf", 20],
  ["a branch", 1500],
])("a changed byte of %s under right checksums is corrupt, or finds only matches", (_, count) => {
  const name = fileOf(
    Item,
    Array.from({ length: count }, (_, id) => item(id)),
  );
  const sound = fs.readFileSync(name);
  const { runs, listPlace, sectionAt } = indexByTheBook(sound);
  const end = runs[0].position + runs[0].size;
  const start = end - sound.readUInt32LE(listPlace.position + 28);
  const outcomes = new Set();
  for (let at = start; at < end; at++) {
    for (const byte of [0, 0x7f, 0xff]) {
      const bytes = withHeader(sound, (copy) => {
        copy.copy(copy, 0, 4096, 8192);
        copy[at] = byte;
        const list = copy.subarray(listPlace.position, listPlace.position + listPlace.size);
        list.writeUInt32LE(crc32(copy.subarray(start, end)), 32);
        copy.writeUInt32LE(crc32(list), sectionAt + 44);
      });
      const options = { [DISK]: SimulatedDisk.holding(name, bytes) };
      for (const reverse of [false, true]) {
        const findsMatches = (file) =>
          [...file.find({ id: { from: 17, to: 19 } }, { reverse })].every(
            ({ value }) => value.id === 17 || value.id === 18,
          );
        outcomes.add(outcomeOf(() => opened(name, Item, findsMatches, options)));
      }
    }
  }
  expect([...outcomes].sort()).toEqual(["corrupt", "true"]);
});

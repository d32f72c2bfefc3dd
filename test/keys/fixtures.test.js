import fs from "node:fs";
import path from "node:path";
import { RecordReader } from "fixrec";
import { describe, expect, test } from "vitest";
import { collected, failure, opened, recordsIn, saved } from "../files/files.js";
import { fixrec, generated, root, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { member, MEMBERS, SCHEMA, TALLIES, TALLY } from "./fixture-records.js";
import { indexByTheBook } from "./index-by-the-book.js";
import { matchesOf, randomQuery } from "./key-model.js";

const { Member, Tally } = await generated(SCHEMA + TALLY);
const fixture = (name) => fs.readFileSync(path.join(root, "test/fixtures/keys", name));

/** The keys of record 0, by their first field, as worked out by hand from docs/file-format.md. */
const FIRST_KEYS = {
  email: "6e31416679626e716d662f64706e00",
  city: "01 50746d7000 801e",
  tier: "7ffe 01 80000009",
  balance: "7ffffebb 8000000000000000 00000000000040008000000000000000 00ff 010101020200",
};

// Users have files like these, so they are never made again.
describe.each(["plain.rec", "packed.rec"])("the fixture %s", (name) => {
  const bytes = fixture(name);

  test(`answers queries in both readers (seed ${seed})`, async () => {
    const [file, random] = [saved(bytes), new Random(seed)];
    const reader = await RecordReader.open(bytes, Member);
    expect(recordsIn(file, Member)).toEqual(MEMBERS);
    expect(fixrec(["verify", file]).status).toBe(0);
    for (let round = 0; round < 40; round++) {
      const query = randomQuery(Member, random, () => random.pick(MEMBERS));
      const indexes = matchesOf(Member, MEMBERS, query);
      const expected = indexes.map((index) => ({ index, value: MEMBERS[index] }));
      expect(opened(file, Member, (members) => [...members.find(query)])).toEqual(expected);
      expect(await collected(reader.find(query))).toEqual(expected);
    }
  });

  test("has the bytes that the format specifies", () => {
    const { keys, entries, indexedCount, runs } = indexByTheBook(bytes);
    expect(keys).toEqual(Member.$keys);
    for (const [number, { fields }] of keys.entries()) {
      expect(entries[number]).toHaveLength(indexedCount);
      expect(entries[number]).toContain(`${FIRST_KEYS[fields[0]].replaceAll(" ", "")}:0`);
    }
    expect(runs.map(({ height }) => height)).toContain(1);
  });
});

test("the plain fixture has removals and records outside its runs, and can be written on", () => {
  const { indexedCount, runs } = indexByTheBook(fixture("plain.rec"));
  expect(indexedCount).toBe(300);
  expect(runs.flatMap(({ entries }) => entries).filter((one) => one.isRemoval)).toHaveLength(4);
  const name = saved(fixture("plain.rec"));
  const append = (n) => opened(name, Member, (file) => file.append(member(n)), { write: true });
  for (const index of [7, 301])
    expect(() => append(index)).toThrow(failure("invalid-value", "email", { index }));
  append(1);
  expect(opened(name, Member, (file) => file.indexOf({ email: "m1@example.com" }))).toBe(302);
});

test.each(["no-tails.rec", "no-tails-packed.rec"])(
  "the fixture %s stays readable",
  async (name) => {
    const bytes = fixture(name);
    const { entries } = indexByTheBook(bytes);
    // The least id is 961, in record 39, and the least group is -1, first in record 0.
    expect(entries.map((ofKey) => ofKey[0])).toEqual(["000003c1:39", "7f:0"]);
    expect(await collected(await RecordReader.open(bytes, Tally))).toEqual(TALLIES);
    opened(saved(bytes), Tally, (file) => {
      expect(file.indexOf({ id: 990 })).toBe(10);
      const found = Array.from(file.find({ group: 1 }), ({ value }) => value);
      expect(found).toEqual(TALLIES.filter(({ group }) => group === 1));
    });
  },
);

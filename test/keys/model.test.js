// Random work on a file with keys, beside an array that is searched by brute force.
import fs from "node:fs";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { IndexWriter } from "../../dist/runtime/node/index-writer.js";
import { readByTheBook } from "../files/by-the-book.js";
import { collected, failure, opened, repacked } from "../files/files.js";
import { FileAndArray } from "../files/twins.js";
import { fixrec, generated, hex, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { indexByTheBook } from "./index-by-the-book.js";
import { matcher, matchesOf, randomQuery } from "./key-model.js";

const codecs = await generated(`
  enum Side: i16 { sell = 300, buy = -2, hold = 7 }
  record Numbers @index(side, price) @unique(small, big) {
    id: u32 @unique; small: i8; big: i64?; wide: u128 @index; side: Side; price: decimal(9, 2);
  }
  record Times @index(flag, day, at) {
    flag: bool; day: date?; at: timestamp @index; id: uuid? @unique;
    bits u8 { level: i5 @index; on: bit; pad(2); }
  }
  record Texts @unique(city, name) {
    city: string(6)? @index; name: string(..); code: bytes(3) @index; blob: bytes(..)? @unique;
    notes: [string(..); ..2];
  }
  record Long @index(group, text) { group: u8; text: string(..) @unique; }
`);

const { memoryBytes: usualMemoryBytes } = IndexWriter;

/** Values compare far faster as text. */
const textOf = (value) =>
  JSON.stringify(value, (_, part) => {
    if (part instanceof Uint8Array) return hex(part);
    return typeof part === "bigint" ? `${part}` : part;
  });

/** Does each operation to a file and to an array, and compares what they answer. */
class Twins extends FileAndArray {
  /** For each unique key, the index of the record that holds each value. */
  #holders;

  constructor(codec, options, batch, title) {
    super(codec, options, batch, new Random(`${seed} ${codec.name} ${title}`));
    this.#findHolders();
  }

  /** A new value, of which some fields repeat those of a record. */
  value = () => {
    const { codec, random } = this;
    const value = randomValue(codec.layout, random);
    if (codec === codecs.Long) value.text = hex(random.bytes(random.integer(400, 511)));
    const other = this.records[this.index()] ?? value;
    for (const name of Object.keys(value)) if (random.chance(0.2)) value[name] = other[name];
    return codec.deserialize(codec.serialize(value));
  };

  query() {
    const draw = () => (this.random.chance(0.7) && this.records[this.index()]) || this.value();
    return [randomQuery(this.codec, this.random, draw), { reverse: this.random.chance(0.4) }];
  }

  /** The unique keys of a value that have no null, each with the map of its holders. */
  #claimsOf(value) {
    return this.#holders
      .filter(({ fields }) => fields.every((name) => value[name] !== null))
      .map((key) => ({ ...key, text: textOf(key.fields.map((name) => value[name])) }));
  }

  #findHolders() {
    this.#holders = this.codec.$keys
      .filter(({ unique }) => unique)
      .map(({ fields }) => ({ fields, holders: new Map() }));
    for (const [index, value] of this.records.entries()) this.#put(index, value);
  }

  #put(index, value) {
    if (index in this.records)
      for (const { holders, text } of this.#claimsOf(this.records[index])) holders.delete(text);
    for (const { holders, text } of this.#claimsOf(value)) holders.set(text, index);
    this.records[index] = value;
  }

  /** The errors of which one has to refuse `value` at `index`. */
  #clashes(index, value) {
    return this.#claimsOf(value)
      .filter(({ holders, text }) => (holders.get(text) ?? index) !== index)
      .map(({ fields, holders, text }) => ({
        code: "invalid-value",
        path: `${this.codec.name}.${fields[0]}`,
        index: holders.get(text),
      }));
  }

  #store(index, value, action) {
    const clashes = this.#clashes(index, value);
    try {
      action();
    } catch (error) {
      if (clashes.length === 0) throw error;
      expect(clashes).toContainEqual({ code: error.code, path: error.path, index: error.index });
      return;
    }
    expect(clashes).toEqual([]);
    this.#put(index, value);
  }

  /** Adds values that clash with nothing to the array alone, and gives them. */
  #newValues(count) {
    const start = this.records.length;
    for (const value of Array.from({ length: count }, this.value))
      if (this.#clashes(-1, value).length === 0) this.#put(this.records.length, value);
    return this.records.slice(start);
  }

  append() {
    for (const value of this.random.many(1, 20, this.value))
      this.#store(this.records.length, value, () => this.file.append(value));
  }

  appendAll(count = this.random.integer(0, this.batch)) {
    this.file.appendAll(this.#newValues(count));
  }

  /** A batch whose last value repeats its first adds nothing. */
  appendAllInVain() {
    const { length } = this.records;
    const values = this.#newValues(this.random.integer(0, this.batch));
    const repeat = values.find((value) => this.#claimsOf(value).length > 0);
    this.records.length = length;
    this.#findHolders();
    if (repeat)
      expect(() => this.file.appendAll([...values, repeat])).toThrow(failure("invalid-value"));
  }

  /** Sets a record to a new value, to its own, to its last committed one, or to a mix of these. */
  set(index = this.index()) {
    if (!(index in this.records)) return;
    const sources = [this.value(), this.records[index], this.committed[index] ?? this.value()];
    const mix = Object.keys(sources[0]).map((name) => [name, this.random.pick(sources)[name]]);
    const value = this.random.pick([...sources, Object.fromEntries(mix)]);
    this.#store(index, value, () => this.file.set(index, value));
  }

  setMany() {
    const near = this.index();
    for (let left = this.random.integer(0, this.batch / 4); left > 0; left--)
      this.set(this.random.chance(0.3) ? near : this.index());
  }

  rollback() {
    super.rollback();
    this.#findHolders();
  }

  compact() {
    this.reopen(() => {
      this.expectSoundBytes();
      RecordFile.compact(this.name);
    });
  }

  /** Each key's runs have one entry for each record that they cover, and no byte is unaccounted for. */
  expectSoundBytes() {
    const bytes = fs.readFileSync(this.name);
    const { indexedCount, listPlace, runs, entries } = indexByTheBook(bytes);
    for (const ofKey of entries) {
      const indexes = ofKey.map((entry) => Number(entry.split(":")[1])).sort((a, b) => a - b);
      expect(indexes.join()).toBe([...Array(indexedCount).keys()].join());
    }
    const { preambleBytes, slotBytes, tails, unusedBytes } = readByTheBook(bytes);
    const sizes = [...runs, listPlace].map(({ size }) => size);
    sizes.push(preambleBytes, slotBytes, unusedBytes, ...tails.map(([start, end]) => end - start));
    expect(sizes.reduce((sum, size) => sum + size)).toBe(bytes.length);
  }

  #expectAnswer(records, [query, options], found, first) {
    const expected = matchesOf(this.codec, records, query, options);
    const label = textOf([query, options]).slice(0, 300);
    expect(found.map(({ index }) => index).join(), label).toBe(expected.join());
    expect(first, label).toBe(expected.at(options.reverse ? -1 : 0) ?? -1);
    for (const { index, value } of found.slice(0, 5)) expect(value).toEqual(records[index]);
  }

  find(file = this.file, records = this.records) {
    for (const asked of this.random.many(3, 3, () => this.query()))
      this.#expectAnswer(records, asked, [...file.find(...asked)], file.indexOf(asked[0]));
  }

  /** So many look-ups that a unique key is worth hashing. */
  lookUpOften() {
    for (const { fields, holders } of this.#holders) {
      const values = [...this.records, ...this.committed, this.value()]
        .map((value) => fields.map((name) => value[name]))
        .filter((key) => !key.includes(null));
      const queries = values.map((key) =>
        Object.fromEntries(fields.map((name, i) => [name, key[i]])),
      );
      expect(queries.map((query) => this.file.indexOf(query)).join()).toBe(
        values.map((key) => holders.get(textOf(key)) ?? -1).join(),
      );
    }
  }

  findInReader() {
    opened(this.name, this.codec, (reader) => this.find(reader, this.committed), this.options);
  }

  /** Each result matches as it is given, and the records that never change come once and in order. */
  findWhileChanging() {
    const [query, options] = this.query();
    const matches = matcher(this.codec.layout, query);
    const before = [...this.records];
    const changed = new Set();
    const given = [];
    for (const { index, value } of this.file.find(query, options)) {
      expect([textOf(value), matches(value)]).toEqual([textOf(this.records[index]), true]);
      if (this.random.chance(3 / given.push(index) ** 1.5)) {
        this[this.random.pick(INTERRUPTIONS)]();
        for (const [i, record] of before.entries()) if (this.records[i] !== record) changed.add(i);
      }
    }
    const steady = (indexes) => indexes.filter((i) => i in before && !changed.has(i)).join();
    expect(steady(given)).toBe(steady(matchesOf(this.codec, before, query, options)));
  }

  /** Checks the closed file, as it is and packed, with `verify` and both readers. */
  async expectFindable() {
    for (const name of [this.name, repacked(this.name, "zeros")]) {
      expect(fixrec(["verify", name])).toMatchObject({ status: 0, stderr: "" });
      opened(name, this.codec, (file) => this.find(file), this.options);
      const reader = await RecordReader.open(fs.readFileSync(name), this.codec, this.options);
      for (const asked of this.random.many(3, 3, () => this.query())) {
        const answers = [collected(reader.find(...asked)), reader.indexOf(asked[0])];
        this.#expectAnswer(this.records, asked, ...(await Promise.all(answers)));
      }
    }
  }
}

const INTERRUPTIONS = ["append", "appendAll", "set", "setMany", "find", "commit", "rollback"];
const OPERATIONS = [
  ...INTERRUPTIONS,
  ...["append", "set", "find", "find", "commit", "commit", "commit", "appendAllInVain"],
  ...["reopen", "findInReader", "lookUpOften", "findWhileChanging"],
];

describe.each(["Numbers", "Times", "Texts", "Long"])(
  `keys of %s find what a search of an array finds, seed ${seed}`,
  (name) => {
    test.each([
      ["as usual", usualMemoryBytes, 300, {}],
      ["when runs spill", 1500, 80, {}],
      [
        "when runs spill, without cache or checksums",
        4000,
        80,
        { cacheBytes: 0, checksums: false },
      ],
    ])("%s", async (title, memoryBytes, batch, options) => {
      IndexWriter.memoryBytes = memoryBytes;
      const twins = new Twins(codecs[name], options, batch, title);
      for (let step = 1; step <= 140; step++) {
        twins[step % 80 === 0 ? "compact" : twins.random.pick(OPERATIONS)]();
        expect(twins.file.length).toBe(twins.records.length);
      }
      twins.file.close();
      twins.expectSoundBytes();
      await twins.expectFindable();
    });
  },
);

import fs from "node:fs";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { generated, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { readByTheBook } from "./by-the-book.js";
import { collected, failure, recordsIn, repacked } from "./files.js";
import { FileAndArray } from "./twins.js";

const codecs = await generated(`
  record Small { n: u8 }
  record Mixed { n: i24; name: string(9); raw: bytes(4); tags: [u16; ..3]; note: string(200)? }
  record Aligned @aligned { n: u8; wide: f64 }
  record Huge { n: u16; blob: bytes(300000) }
  record Tailed { n: u16; text: string(..); photo: bytes(..)?; tags: [string(..); ..] }
  record LongTail { n: u16; blob: bytes(..) }
  union Either : u8 { none; one: Small; text: string(..) }
  union Choice : u8 { none; one: Small; text: string(20) }
`);

/** Byte arrays compare far faster as text. */
const plain = (value) =>
  value.blob ? [value.n, Buffer.from(value.blob).toString("latin1")] : value;

/** Does each operation to a file and to an array, and compares what they answer. */
class Twins extends FileAndArray {
  constructor(codec, options, batch) {
    super(codec, options, batch, new Random(`${seed} ${codec.name} ${JSON.stringify(options)}`));
  }

  value = () => {
    const value = randomValue(this.codec.layout, this.random);
    if (this.codec !== codecs.LongTail) return value;
    // These sizes cross the pages and chunks of the cache, and the writer's buffer.
    const most = this.random.pick([0, 3000, 3000, 70_000, 70_000, 1_300_000]);
    return { ...value, blob: this.random.bytes(this.random.integer(0, most)) };
  };

  range() {
    const start = this.random.integer(0, this.records.length);
    return [start, Math.min(this.records.length, start + this.random.integer(0, this.batch))];
  }

  expectRecord(value, index) {
    expect(plain(value)).toEqual(plain(this.records[index]));
  }

  append() {
    const value = this.value();
    expect(this.file.append(value)).toBe(this.records.push(value) - 1);
  }

  appendAll() {
    const values = this.random.many(0, this.batch, this.value);
    this.file.appendAll(values.values());
    this.records.push(...values);
  }

  badValues() {
    const values = [...this.random.many(0, this.batch, this.value), { n: 0.5 }];
    expect(() => this.file.appendAll(values)).toThrow(failure("invalid-value"));
    if (this.records.length === 0) return;
    const half = { ...this.value(), n: 0.5, kind: "unknown" };
    expect(() => this.file.set(this.index(), half)).toThrow(failure("invalid-value"));
  }

  set(index = this.index()) {
    if (index in this.records) this.file.set(index, (this.records[index] = this.value()));
  }

  get() {
    if (this.records.length === 0) return;
    for (const index of this.random.many(1, 4, this.index))
      this.expectRecord(this.file.get(index), index);
  }

  compact() {
    this.reopen(() => {
      this.expectSpaceAccountedFor();
      RecordFile.compact(this.name);
    });
  }

  /** Each byte of a file is in its preamble, an extent or a tail, or is counted as unused. */
  expectSpaceAccountedFor() {
    const bytes = fs.readFileSync(this.name);
    const { preambleBytes, slotBytes, tails, unusedBytes } = readByTheBook(bytes);
    const tailBytes = tails.reduce((sum, [start, end]) => sum + end - start, 0);
    expect(preambleBytes + slotBytes + tailBytes + unusedBytes).toBe(bytes.length);
  }

  /** Reads the closed file at random and in order, as it is and packed, with both readers. */
  async expectReadable() {
    for (const name of [this.name, repacked(this.name, this.random.pick(["zeros", "deflate"]))]) {
      const indexes = this.records.length > 0 ? this.random.many(20, 20, this.index) : [];
      const expected = [...indexes.map((index) => this.records[index]), ...this.records].map(plain);
      const file = RecordFile.open(name, this.codec, this.options);
      expect([...indexes.map((index) => file.get(index)), ...file].map(plain)).toEqual(expected);
      file.close();
      const reader = await RecordReader.open(fs.readFileSync(name), this.codec, this.options);
      const atRandom = await Promise.all(indexes.map((index) => reader.get(index)));
      expect([...atRandom, ...(await collected(reader))].map(plain)).toEqual(expected);
    }
  }

  scanWhileChanging() {
    const [start, end] = this.range();
    let index = start;
    for (const value of this.file.scan(start, end)) {
      this.expectRecord(value, index++);
      if (this.random.chance(0.2)) this.set(index);
      if (this.random.chance(0.1)) this[this.random.pick(["append", "get", "get", "commit"])]();
    }
    expect(index).toBe(end);
  }

  singleField() {
    if (!this.codec.View) return;
    const range = this.range();
    const expected = this.records.slice(...range).map(({ n }) => n);
    expect([...this.file.column("n", ...range)]).toEqual(expected);
    expect(Array.from(this.file.views(...range), ({ n }) => n)).toEqual(expected);
  }
}

const OPERATIONS = [
  ...["append", "appendAll", "appendAll", "badValues", "set", "set", "get", "get", "get"],
  ...["commit", "rollback", "reopen", "compact", "scanWhileChanging", "singleField"],
];

describe.each([
  ["Small", 150, 40],
  ["Mixed", 150, 30],
  ["Aligned", 150, 40],
  ["Choice", 150, 30],
  ["Huge", 40, 2],
  ["Tailed", 200, 30],
  ["Either", 150, 30],
  ["LongTail", 60, 3],
])(`a file of %s is like an array, seed ${seed}`, (name, steps, batch) => {
  test.each([{}, { cacheBytes: 0 }, { cacheBytes: 5000, checksums: false }])(
    "%j",
    async (options) => {
      const twins = new Twins(codecs[name], options, batch);
      for (let step = 0; step < steps; step++) {
        twins[twins.random.pick(OPERATIONS)]();
        expect(twins.file.length).toBe(twins.records.length);
      }
      expect(recordsIn(twins.name, codecs[name]).map(plain)).toEqual(twins.committed.map(plain));
      twins.file.close();
      twins.expectSpaceAccountedFor();
      await twins.expectReadable();
    },
  );
});

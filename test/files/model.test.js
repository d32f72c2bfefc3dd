import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { generated, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { failure, newPath, recordsIn } from "./files.js";

const codecs = await generated(`
  record Small { n: u8 }
  record Mixed { n: i24; name: string(9); raw: bytes(4); tags: [u16; ..3]; note: string(200)? }
  record Aligned @aligned { n: u8; wide: f64 }
  record Huge { n: u16; blob: bytes(300000) }
  union Choice : u8 { none; one: Small; text: string(20) }
`);

/** Byte arrays compare far faster as text. */
const plain = (value) =>
  value.blob ? [value.n, Buffer.from(value.blob).toString("latin1")] : value;

/** Does each operation to a file and to an array, and compares what they answer. */
class Twins {
  records = [];
  committed = [];

  constructor(codec, options, batch) {
    Object.assign(this, { codec, options, batch, name: newPath() });
    this.random = new Random(`${seed} ${codec.name} ${JSON.stringify(options)}`);
    this.file = RecordFile.create(this.name, codec, options);
  }

  value = () => randomValue(this.codec.layout, this.random);
  index = () => this.random.integer(0, this.records.length - 1);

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

  commit() {
    this.file.commit();
    this.committed = [...this.records];
  }

  rollback() {
    this.file.rollback();
    this.records = [...this.committed];
  }

  reopen() {
    this.file.close();
    this.committed = [...this.records];
    this.file = RecordFile.open(this.name, this.codec, { ...this.options, write: true });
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
  ...["commit", "rollback", "reopen", "scanWhileChanging", "singleField"],
];

describe.each([
  ["Small", 150, 40],
  ["Mixed", 150, 30],
  ["Aligned", 150, 40],
  ["Choice", 150, 30],
  ["Huge", 40, 2],
])(`a file of %s is like an array, seed ${seed}`, (name, steps, batch) => {
  test.each([{}, { cacheBytes: 0 }, { cacheBytes: 5000, checksums: false }])("%j", (options) => {
    const twins = new Twins(codecs[name], options, batch);
    for (let step = 0; step < steps; step++) {
      twins[twins.random.pick(OPERATIONS)]();
      expect(twins.file.length).toBe(twins.records.length);
    }
    expect(recordsIn(twins.name, codecs[name]).map(plain)).toEqual(twins.committed.map(plain));
    twins.file.close();
    expect(recordsIn(twins.name, codecs[name]).map(plain)).toEqual(twins.records.map(plain));
  });
});

import fs from "node:fs";
import path from "node:path";
import { RecordReader } from "fixrec";
import { readArray, RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { fixrec, generated, hex, scratch } from "../support/project.js";
import { fixture, SAMPLES } from "./extended-sample.js";
import { bytesOf, collected, failure, fileOf, newPath, opened, recordsIn, saved } from "./files.js";

const lock = fixture("sample.fixrec.lock");
const folder = scratch({ "schema.fixrec.lock": lock });
const { Sample, Wide, Figure, Tight } = await generated(fixture("sample.fixrec"), folder);

/** The first sample, as Python's struct module and codecs pack it. */
const FIRST_SAMPLE =
  "01000000000000000000000000000000feffffffffffffffffffffffffffffff800000000000000000000000" +
  "000000005535ff7b00c0ebba9833b16fb63becccfd0f094fb6f6ffffffffffffffffffffffff15cf27a35108" +
  "c0175f4dffffffff1234567df1d80000c07f61003dd800dee90080350000c182f1406f6bffff8ca5fa3fffff" +
  "ff423f0200000000000000000000000000f83f070070110100";

const headerNumber = (name, at) => fs.readFileSync(name).readUInt32LE(at);
const flagsOf = (name) => headerNumber(name, 12);

// Users have files like these, so they are never made again.
describe("the fixtures", () => {
  test("the lock has format 2, and is still current", () => {
    expect(JSON.parse(lock).format).toBe(2);
    expect(fs.readFileSync(path.join(folder, "schema.fixrec.lock"))).toEqual(lock);
  });

  test.each([
    ["plain.rec", 0b101],
    ["packed.rec", 0b110],
  ])("%s stays readable", async (name, flags) => {
    const bytes = fixture(name);
    expect(bytes.readUInt32LE(12)).toBe(flags);
    expect(bytes.toString("hex", 56, 64)).toBe(Sample.layout.fingerprint);
    expect(recordsIn(saved(bytes), Sample)).toEqual(SAMPLES);
    expect(await collected(await RecordReader.open(bytes, Sample))).toEqual(SAMPLES);
  });

  test("a record has the bytes that were worked out another way", () => {
    const bytes = fixture("plain.rec");
    const start = bytes.readUInt32LE(32);
    expect(bytes.toString("hex", start, start + Sample.size)).toBe(FIRST_SAMPLE);
    expect(hex(Sample.serialize(SAMPLES[0]))).toBe(FIRST_SAMPLE);
  });
});

describe("the flag", () => {
  test("is set only for a layout that needs it", () => {
    expect(flagsOf(fileOf(Sample, SAMPLES))).toBe(0b101);
    expect(flagsOf(fileOf(Sample, SAMPLES, { checksums: false }))).toBe(0b100);
    expect(flagsOf(fileOf(Tight, [SAMPLES[0].tight]))).toBe(0b001);
  });

  test("survives a commit, a backup, packing and unpacking", () => {
    const [name, backup, packed, unpacked] = [
      fileOf(Sample, SAMPLES),
      newPath(),
      newPath(),
      newPath(),
    ];
    const change = (file) => (file.set(0, SAMPLES[1]), file.commit(), file.backup(backup));
    opened(name, Sample, change, { write: true });
    fixrec(["pack", name, packed]);
    fixrec(["unpack", packed, unpacked]);
    expect([name, backup, packed, unpacked].map(flagsOf)).toEqual([0b101, 0b101, 0b110, 0b101]);
    expect(headerNumber(packed, 84)).toBe(0b101);
  });

  test("comes and goes with a migration", async () => {
    const [{ Row: Half }, { Row: Single }] = await Promise.all(
      ["f16", "f32"].map((type) => generated(`record Row { x: ${type}; }`)),
    );
    const name = fileOf(Half, [{ x: 1.5 }]);
    RecordFile.migrate(name, Single);
    expect([flagsOf(name), recordsIn(name, Single)]).toEqual([0b001, [{ x: 1.5 }]]);
    RecordFile.migrate(name, Half);
    expect([flagsOf(name), recordsIn(name, Half)]).toEqual([0b101, [{ x: 1.5 }]]);
  });
});

test.each([
  ["a record aligned to 16", Wide, "wide", 48],
  ["an aligned union", Figure, "figure", 24],
])("the slots of %s stay aligned", (_, codec, field, stride) => {
  const values = SAMPLES.map((sample) => sample[field]);
  const bytes = bytesOf(codec, values);
  expect(bytes.readUInt32LE(44)).toBe(stride);
  expect(recordsIn(saved(bytes), codec)).toEqual(values);
});

async function fileOfField(type, values) {
  const { Row } = await generated(`record Row { v: ${type}; }`);
  const name = fileOf(
    Row,
    values.map((v) => ({ v })),
  );
  return { name, use: (use) => opened(name, Row, use) };
}

const SECONDS = [new Date(1000), new Date(3000)];

test.each([
  ["f16", [-2, 0.5], Float32Array.of(-2, 0.5)],
  ["f16 @endian(big)", [-2, 0.5], Float32Array.of(-2, 0.5)],
  ["timestamp(s)", SECONDS, Float64Array.of(1, 3)],
  ["timestamp(s) @stored(u32)", SECONDS, Uint32Array.of(1, 3)],
  ["timestamp(ns)", [2n ** 62n, 2n ** 62n + 1n], BigInt64Array.of(2n ** 62n, 2n ** 62n + 1n)],
  ["timestamp(us) @stored(u48)", [1n, 2n ** 47n], BigUint64Array.of(1n, 2n ** 47n)],
  ["date @stored(u16)", ["1970-01-02", "2149-06-06"], Uint16Array.of(1, 65535)],
  ["decimal(20, 1) @stored(i64)", ["-0.1", "2.0"], BigInt64Array.of(-1n, 20n)],
  ["decimal(5, 2) @stored(comp3)", ["-1.50", "0.05"], Int32Array.of(-150, 5)],
  ["decimal(10, 2) @stored(comp3)", ["-1.50", "0.05"], BigInt64Array.of(-150n, 5n)],
  ["u128", [2n ** 100n, 2n ** 100n + 1n], undefined],
  ["decimal(38, 0)", ["-1", "9".repeat(38)], undefined],
  ["decimal(19, 0) @stored(comp3)", ["9", "10"], undefined],
  ["timestamp @stored(i128)", SECONDS, undefined],
])("column and search of %s", async (type, values, column) => {
  const { use } = await fileOfField(type, values);
  use((file) => {
    expect(values.map((key) => file.search("v", key))).toEqual([0, 1]);
    if (column) expect(file.column("v")).toEqual(column);
    else expect(() => file.column("v")).toThrow(failure("invalid-value", /Row.v.*up to 64 bits/));
  });
});

test.each([
  ["decimal(10, 0) @stored(u8)", "7", "-1", "256"],
  ["timestamp(s) @stored(u8)", new Date(0), new Date(-1000), new Date(256_000)],
  ["timestamp(ns)", 0n, -(2n ** 70n), 2n ** 70n],
])("a key outside the range of %s has a place", async (type, value, below, above) => {
  const { use } = await fileOfField(type, [value]);
  expect(use((file) => [below, above].map((key) => file.search("v", key)))).toEqual([0, 1]);
});

test("a finer time is searched for only as a bigint", async () => {
  const { use } = await fileOfField("timestamp(us)", [0n]);
  expect(() => use((file) => file.search("v", new Date(0)))).toThrow(
    failure("invalid-value", "a bigint"),
  );
});

test("readArray refuses halves", async () => {
  const { name } = await fileOfField("f16", [1, 2]);
  expect(() => readArray(name)).toThrow(failure("incompatible", "typed array of its own"));
});

import fs from "node:fs";
import path from "node:path";
import { RecordReader } from "fixrec";
import { readArray, RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { fixrec, generated, scratch } from "../support/project.js";

const history = scratch();
const { Row } = await generated("version 1; record Row { id: u32; name: string(27); }", history);
const next = await generated("version 2; record Row { name: string(30); id: u64; }", history);
const rows = Array.from({ length: 7000 }, (_, id) => ({ id, name: `n${id}` }));
const BLOCK = Math.floor(65536 / 31);
const failure = (details) => expect.objectContaining(details);

function plainFile(options) {
  const name = path.join(scratch(), "plain.rec");
  const file = RecordFile.create(name, Row, options);
  file.appendAll(rows);
  file.close();
  return name;
}

function reading(name, codec, use) {
  const file = RecordFile.open(name, codec, { cacheBytes: 200_000 });
  try {
    return use(file);
  } finally {
    file.close();
  }
}

describe.each(["zeros", "deflate"])("a file packed with %s", (compression) => {
  const plain = plainFile({ checksums: compression === "zeros" });
  const packed = path.join(scratch(), "packed.rec");
  const packing = fixrec(["pack", plain, packed, "--compression", compression]);

  test("is small, and info says how", () => {
    expect(packing.stderr).toContain("7000 records");
    const facts = JSON.parse(fixrec(["info", packed, "--format", "json"]).stdout);
    expect(facts).toMatchObject({
      compression,
      stride: null,
      ratio: fs.statSync(packed).size / (7000 * 31),
    });
    expect(facts.ratio).toBeLessThan(0.55);
  });

  test("reads as any other, also in a later version", async () => {
    reading(packed, Row, (file) => {
      expect([...file]).toEqual(rows);
      expect([6999, 0, BLOCK].map((index) => file.get(index).id)).toEqual([6999, 0, BLOCK]);
      expect(file.search("id", 5000)).toBe(5000);
      expect(file.column("id", BLOCK - 1, BLOCK + 1)).toEqual(Uint32Array.of(BLOCK - 1, BLOCK));
    });
    expect(reading(packed, next.Row, (file) => file.get(126))).toEqual({ id: 126n, name: "n126" });
    const reader = await RecordReader.open(new Blob([fs.readFileSync(packed)]), Row);
    expect(await Promise.all([6999, 1, 3000].map((index) => reader.get(index)))).toEqual([
      rows[6999],
      rows[1],
      rows[3000],
    ]);
    const scanned = [];
    for await (const row of reader.scan(5, 6990)) scanned.push(row);
    expect(scanned).toEqual(rows.slice(5, 6990));
  });

  test("unpacks, in place too, to the very same bytes", () => {
    const copy = path.join(scratch(), "copy.rec");
    fs.copyFileSync(packed, copy);
    expect(fixrec(["unpack", copy, copy]).status).toBe(0);
    expect(fs.readFileSync(copy).equals(fs.readFileSync(plain))).toBe(true);
  });

  test("cannot be changed, and names unpack", () => {
    const refusal = failure({ code: "read-only", message: expect.stringContaining("unpack") });
    expect(() => RecordFile.open(packed, Row, { write: true })).toThrow(refusal);
    expect(() => RecordFile.migrate(packed, next.Row)).toThrow(refusal);
    expect(() => readArray(packed)).toThrow(failure({ code: "incompatible" }));
  });

  test("loses only the block that is damaged or cut off", async () => {
    const bytes = fs.readFileSync(packed);
    const secondEntry = Number(bytes.readBigUInt64LE(32)) + 16;
    const name = path.join(scratch(), "damaged.rec");
    const inBlock = Number(bytes.readBigUInt64LE(secondEntry)) + 9;
    for (const at of [secondEntry, secondEntry + 8, secondEntry + 12, inBlock]) {
      const damaged = bytes.map((byte, i) => (i === at ? byte ^ 4 : byte));
      fs.writeFileSync(name, damaged);
      const message = expect.stringContaining(`records ${BLOCK} to ${2 * BLOCK - 1}`);
      const error = failure({ code: "corrupt", index: BLOCK + 1, message });
      reading(name, Row, (file) => {
        expect(() => file.get(BLOCK + 1)).toThrow(error);
        expect([file.get(BLOCK - 1), file.get(2 * BLOCK)]).toEqual([
          rows[BLOCK - 1],
          rows[2 * BLOCK],
        ]);
      });
      await expect((await RecordReader.open(damaged, Row)).get(BLOCK + 1)).rejects.toEqual(error);
    }
    fs.truncateSync(name, bytes.length - 1);
    expect(() => RecordFile.open(name, Row)).toThrow(/cut off/);
    const saved = fixrec(["export", name, "--salvage"])
      .stdout.trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(saved).toEqual([...rows.slice(0, BLOCK), ...rows.slice(2 * BLOCK, 3 * BLOCK)]);
  });
});

test("pack leaves its output alone if the input is damaged or a writer holds the output", () => {
  const [input, output] = [plainFile(), plainFile()];
  const before = fs.readFileSync(output);
  const writer = RecordFile.open(output, Row, { write: true });
  expect(fixrec(["pack", input, output])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("another writer"),
  });
  writer.close();
  fs.writeFileSync(
    input,
    before.map((byte, i) => (i === before.length - 9 ? byte ^ 1 : byte)),
  );
  expect(fixrec(["pack", input, output])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("record 6999"),
  });
  expect(fs.readFileSync(output).equals(before)).toBe(true);
  expect(fs.readdirSync(path.dirname(output))).toEqual(["plain.rec"]);
});

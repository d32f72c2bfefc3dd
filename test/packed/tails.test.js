import fs from "node:fs";
import { RecordReader } from "fixrec";
import { describe, expect, test } from "vitest";
import {
  failure,
  fileOf,
  outcomesIn,
  recordsIn,
  repacked,
  saved,
  withLost,
} from "../files/files.js";
import { fixrec, generated } from "../support/project.js";

const { Page } = await generated("record Page { id: u32; text: string(..) }");
const TEXT_BYTES = 10_000;
const pages = Array.from({ length: 30 }, (_, id) => ({
  id,
  text: `${id}\0\0\0\0`.repeat(TEXT_BYTES).slice(0, TEXT_BYTES),
}));
/** These have a part of their tail in the second block of 64 KiB. */
const IN_SECOND_BLOCK = [6, 7, 8, 9, 10, 11, 12, 13];

const salvaged = (name) =>
  fixrec(["export", name, "--salvage"])
    .stdout.trim()
    .split("\n")
    .map((line) => JSON.parse(line));

describe.each(["none", "zeros", "deflate"])("tails packed with %s", (compression) => {
  const bytes = fs.readFileSync(repacked(fileOf(Page, pages), compression));
  const secondEntry = Number(bytes.readBigUInt64LE(128 + 16)) + 16;
  const secondBlock = Number(bytes.readBigUInt64LE(secondEntry));

  test.each([
    ["no records", [], true],
    ["only empty tails", [{ id: 1, text: "" }], true],
    ["exactly one block", [{ id: 1, text: "x".repeat(65536) }], false],
    ["several blocks", pages, false],
  ])("unpack to the very same bytes: %s", (_, records, checksums) => {
    const plain = fileOf(Page, records, { checksums });
    const packed = repacked(plain, compression);
    expect(recordsIn(packed, Page)).toEqual(records);
    expect(fs.readFileSync(repacked(packed)).equals(fs.readFileSync(plain))).toBe(true);
  });

  test("lose only the records in a damaged block", async () => {
    const damaged = bytes.with(secondBlock + 9, bytes[secondBlock + 9] ^ 4);
    const [name, expected] = [saved(damaged), withLost(pages, IN_SECOND_BLOCK)];
    for (const cacheBytes of [0, 2 ** 22])
      expect(outcomesIn(name, Page, { cacheBytes })).toEqual(expected);
    expect(() => recordsIn(name, Page)).toThrow(failure("corrupt", "damaged block", { index: 6 }));
    const reader = await RecordReader.open(damaged, Page);
    const outcomes = pages.map(({ id }) =>
      reader.get(id).catch(({ code, index }) => ({ code, index })),
    );
    expect(await Promise.all(outcomes)).toEqual(expected);
    expect(salvaged(name)).toEqual(pages.filter(({ id }) => !IN_SECOND_BLOCK.includes(id)));
  });

  test("that are cut off in their last block can be salvaged", () => {
    expect(salvaged(saved(bytes.subarray(0, -1)))).toEqual(pages.slice(0, 26));
  });
});

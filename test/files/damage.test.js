import fs from "node:fs";
import { FixrecError, RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { generated, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import {
  bytesOf,
  collected,
  DATA_OFFSET,
  failure,
  layoutTextOf,
  outcomesIn,
  saved,
  TRADE,
  TRADE_STRIDE,
  trades,
  withHeader,
  withLayout,
  withLost,
} from "./files.js";

const { Trade } = await generated(TRADE);
const records = trades(5);
const sound = bytesOf(Trade, records);

test("a zeroed record and a misplaced one fail their checksums", async () => {
  const at = (index) => DATA_OFFSET + index * TRADE_STRIDE;
  const bytes = Buffer.from(sound).fill(0, at(1), at(2)).copyWithin(at(3), at(0), at(1));
  expect(outcomesIn(saved(bytes), Trade)).toEqual(withLost(records, [1, 3]));
  const reader = await RecordReader.open(bytes, Trade);
  await expect(collected(reader)).rejects.toEqual(failure("corrupt", "record 1", { index: 1 }));
  expect(await reader.get(2)).toEqual(records[2]);
});

test.each([24, 4096 + 24, 8200, 12300])("a writer repairs the copy at byte %i", (at) => {
  const name = saved(sound.with(at, ~sound[at]));
  RecordFile.open(name, Trade, { write: true }).close();
  expect(fs.readFileSync(name).equals(sound)).toBe(true);
});

test("a file that is cut off anywhere is corrupt", async () => {
  for (let size = 8; size < sound.length; size += size < DATA_OFFSET - 100 ? 61 : 1) {
    const place =
      size < DATA_OFFSET ? {} : { index: Math.floor((size - DATA_OFFSET) / TRADE_STRIDE) };
    const opening = RecordReader.open(sound.subarray(0, size), Trade);
    await expect(opening).rejects.toEqual(failure("corrupt", "cut off", place));
  }
});

const withNumber = (at, value) => withHeader(sound, (bytes) => bytes.writeUInt32LE(value, at));

test.each([
  ["empty", "corrupt", Buffer.alloc(0)],
  ["not a record file", "corrupt", Buffer.from("id,lots\n".repeat(3000))],
  ["cut off at record 4", "corrupt", sound.subarray(0, -1)],
  ["both copies of the header", "corrupt", sound.with(24, 1).with(4096 + 24, 1)],
  ["both copies of the layout", "corrupt", sound.with(8192, 0).with(12288, 0)],
  ["format version 99", "incompatible", withNumber(8, 99)],
  ["flags 0x80000000", "incompatible", withNumber(12, 0x80000001)],
  ["count is impossible", "corrupt", withNumber(28, 0xffffffff)],
  ["layout size is impossible", "corrupt", withNumber(48, 0xffffffff)],
  ["data offset is impossible", "corrupt", withNumber(32, 4096)],
  ["not the one that its header describes", "corrupt", withNumber(12, 0)],
  ["layout is not valid", "corrupt", withLayout(sound, Buffer.from("[".repeat(4000)))],
])("is refused and left alone: %s", (text, code, bytes) => {
  const name = saved(bytes);
  for (const write of [false, true])
    expect(() => RecordFile.open(name, Trade, { write })).toThrow(
      failure(code, `file.rec: .*${text}`),
    );
  expect(fs.readFileSync(name).equals(Buffer.from(bytes))).toBe(true);
});

describe(`with its checksums made right again, seed ${seed}`, () => {
  const random = new Random(seed);

  /** A smaller count is a valid file, so fewer records may come, but never others. */
  async function expectRefusedOrRight(make) {
    let refused = 0;
    for (let round = 0; round < 1500; round++) {
      const outcome = await RecordReader.open(make(), Trade)
        .then(collected)
        .catch((error) => error);
      if (outcome instanceof FixrecError && /^(corrupt|incompatible)$/.test(outcome.code))
        refused++;
      else expect(outcome).toEqual(records.slice(0, outcome.length));
    }
    expect(refused).toBeGreaterThan(750);
  }

  test("a random header gives no wrong record", () => {
    const edges = [0, 1, 4, 18, 22, 4096, 20480, 2 ** 21, 2 ** 26, 2 ** 31, 2 ** 32 - 1];
    const edit = (bytes) =>
      random.many(1, 3, () => {
        if (random.chance(0.3)) bytes[random.integer(0, 123)] = random.integer(0, 255);
        else bytes.writeUInt32LE(random.pick(edges), 4 * random.integer(2, 19));
      });
    return expectRefusedOrRight(() => withHeader(sound, edit));
  });

  test("a random layout gives no wrong record", () => {
    const tokens = String(layoutTextOf(sound)).match(/"[^"]*"|\w+|./g);
    const values = [...tokens.keys()].filter((i) => /\w/.test(tokens[i]));
    const odd = ["null", "-1", "0.5", "1e99", "4294967296", "[]", "{}", '"__proto__"', '""', ""];
    const other = () => (random.chance(0.5) ? random.pick(odd) : tokens[random.pick(values)]);
    return expectRefusedOrRight(() =>
      withLayout(sound, Buffer.from(tokens.with(random.pick(values), other()).join(""))),
    );
  });
});

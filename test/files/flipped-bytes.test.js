import { isDeepStrictEqual } from "node:util";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { DISK } from "../../dist/runtime/node/options.js";
import { SimulatedDisk } from "../durability/simulated-disk.js";
import { codecOf, formats } from "../support/file-formats.js";
import { layoutsOf } from "../support/layouts.js";
import { readByTheBook } from "./by-the-book.js";
import { fileOf, opened, outcomesIn, repacked, withLost } from "./files.js";

describe.each(formats)("in a file of $name", (format) => {
  const { schema, entry } = format;
  const Entry = codecOf(format, layoutsOf(schema("u32", 10)).Entry);
  const records = [1, 7, 3, 4, 5].map(entry);
  const name = fileOf(Entry, [1, 2, 3, 4].map(entry));
  opened(name, Entry, (file) => file.set(1, records[1]), { write: true });
  // The commit before the last has fewer records, so going back to it would show.
  opened(name, Entry, (file) => file.append(records[4]), { write: true });

  /** Gives the positions at which a flipped bit costs other records than `lostAt` says. */
  function surprises(sound, lostAt) {
    const bytes = Uint8Array.from(sound);
    const options = { [DISK]: SimulatedDisk.holding(name, bytes), cacheBytes: 200_000 };
    return [...sound.keys()].filter((at) => {
      bytes[at] ^= 1 << (at % 8);
      const outcomes = outcomesIn(name, Entry, options);
      bytes[at] = sound[at];
      return !isDeepStrictEqual(outcomes, withLost(records, lostAt(at)));
    });
  }

  test("a flipped byte, wherever it is, costs its own record at most", () => {
    const sound = fs.readFileSync(name);
    const { places, stride, tails } = readByTheBook(sound);
    const owns = (index, at) =>
      [[places[index], places[index] + stride], tails[index]].some(
        ([start, end]) => at >= start && at < end,
      );
    expect(
      surprises(sound, (at) => [...records.keys()].filter((index) => owns(index, at))),
    ).toEqual([]);
  });

  test("that is packed, a flipped byte costs the records of its own block at most", () => {
    const sound = fs.readFileSync(repacked(name, "zeros"));
    const slotEntry = Number(sound.readBigUInt64LE(32));
    const tailEntry = Number(sound.readBigUInt64LE(128 + 16));
    function isInBlock(entryAt, at) {
      const start = Number(sound.readBigUInt64LE(entryAt));
      return (
        (at >= entryAt && at < entryAt + 16) ||
        (at >= start && at < start + sound.readUInt32LE(entryAt + 8))
      );
    }
    const all = [...records.keys()];
    const withTails = all.filter(
      (index) => Entry.serialize(records[index]).length > Entry.size + 4,
    );
    const lostAt = (at) =>
      isInBlock(slotEntry, at) ? all : tailEntry && isInBlock(tailEntry, at) ? withTails : [];
    expect(surprises(sound, lostAt)).toEqual([]);
  });
});

import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { DISK } from "../../dist/runtime/node/options.js";
import { seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { callsOf, checkState, filled, kinds, PATH, recordsOn, replacements } from "./scenarios.js";
import { SimulatedDisk } from "./simulated-disk.js";

/** The file's bytes before each call of a writer whose writes land 50 bytes at a time. */
function history(kind) {
  const session = filled(kind);
  const moments = [];
  session.disk.beforeCall = () => {
    const commits = session.allowed.map(({ records }) => records);
    moments.push({ bytes: session.disk.bytesOf(PATH), commits });
    return 50;
  };
  session.run("open, set 0 1, commit, append 2, set 1 5, commit, append 3, commit, set 3 1, close");
  return moments;
}

/** A disk on which the writer makes some calls before each of a reader's, from the moment `start` on. */
function movingOn(moments, start, random) {
  const longestStep = random.pick([1, 3, 10, 40]);
  let now = start;
  const handleNow = () => {
    now = Math.min(now + random.integer(0, longestStep), moments.length - 1);
    return SimulatedDisk.holding(PATH, moments[now].bytes).open(PATH, "r");
  };
  const handle = {
    read: (into, position) => handleNow().read(into, position),
    size: () => handleNow().size(),
    close() {},
  };
  return {
    disk: { open: () => handle },
    commitsSoFar: () => moments.slice(start, now + 1).flatMap((moment) => moment.commits),
  };
}

test(`a query misses no steady record while a writer moves on between its calls (seed ${seed})`, () => {
  const kind = kinds.find(({ keys }) => keys);
  const [moments, random] = [history(kind), new Random(seed)];
  for (let round = 0; round < 2 * moments.length; round++) {
    const { disk, commitsSoFar } = movingOn(moments, round % moments.length, random);
    const file = RecordFile.open(PATH, kind.codecs[0], { [DISK]: disk });
    const found = [...file.find({ id: {} })];
    const commits = commitsSoFar();
    const ids = found.map(({ value }) => value.id);
    expect(ids).toEqual(ids.toSorted((a, b) => a - b));
    expect(found.filter(({ index }) => index >= file.length)).toEqual([]);
    for (let index = 0; index < file.length; index++) {
      const everHeld = new Set(commits.flatMap((commit) => commit[index]?.id ?? []));
      const given = found.filter((one) => one.index === index).map(({ value }) => value.id);
      expect(given.length).toBeOneOf(everHeld.size === 1 ? [1] : [0, 1]);
      expect(given.filter((id) => !everHeld.has(id))).toEqual([]);
    }
  }
});

describe.each(kinds)("with $name", (kind) => {
  const { codecs, entry } = kind;
  const recordsIn = (disk) => recordsOn(disk, codecs[1]);
  const moments = history(kind);

  test("a reader that opens at any call of a writer finds a whole commit", () => {
    for (const { bytes, commits } of moments)
      expect(commits).toContainEqual(recordsIn(SimulatedDisk.holding(PATH, bytes)));
  });

  test(`a writer that moves on between a reader's calls never makes it fail (seed ${seed})`, () => {
    const random = new Random(seed);
    for (let round = 0; round < 10 * moments.length; round++) {
      const start = round % moments.length;
      const { disk, commitsSoFar } = movingOn(moments, start, random);
      const records = recordsIn(disk);
      const commits = commitsSoFar();
      expect(commits.map(({ length }) => length)).toContain(records.length);
      for (const [index, record] of records.entries())
        expect(commits.map((commit) => commit[index])).toContainEqual(record);
    }
  });

  test.each(replacements(kind))("a writer at any call of %s loses nothing", (steps) => {
    const outcomes = new Set();
    for (const at of callsOf({ start: () => filled(kind), steps }).keys()) {
      const session = filled(kind);
      const { disk } = session;
      let rival;
      let calls = 0;
      disk.beforeCall = () => {
        if (calls++ !== at) return;
        try {
          rival = RecordFile.open(PATH, codecs[0], { [DISK]: disk, write: true });
        } catch (error) {
          outcomes.add(error.code);
        }
      };
      try {
        session.run(steps);
      } catch (error) {
        expect([error.code, Boolean(rival)]).toEqual(["locked", true]);
        outcomes.add("first");
      }
      rival?.append(entry(99));
      rival?.close();
      if (rival) expect(recordsIn(disk).at(-1)).toEqual(entry(99));
      else checkState(disk, session);
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(["first", "locked"]));
  });

  test("a writer whose file is replaced just before it locks writes to the new one", () => {
    const session = filled(kind);
    const { disk } = session;
    disk.beforeCall = (name) => {
      if (name !== "tryLock") return;
      disk.beforeCall = () => undefined;
      session.migrate();
    };
    const file = RecordFile.open(PATH, codecs[1], { [DISK]: disk, write: true });
    file.append(entry(5));
    file.close();
    expect(recordsIn(disk)).toEqual([1, 2, 3, 4, 5].map(entry));
  });
});

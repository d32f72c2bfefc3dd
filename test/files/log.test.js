// A file as a log: `create`, `at`, reverse scans and `follow`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { RecordReader } from "fixrec";
import { RecordFile } from "fixrec/node";
import { describe, expect, onTestFinished, test } from "vitest";
import { systemDisk } from "../../dist/runtime/node/disk.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { formats } from "../support/file-formats.js";
import { generated, root, scratch } from "../support/project.js";
import { collected, failure, fileOf, newPath, opened, recordsIn, repacked } from "./files.js";

const CREATE = { write: true, create: true };

/** The system's disk, which calls `before` with the name of each call on it or on its files. */
function spiedDisk(before) {
  const spied = (object) =>
    Object.fromEntries(
      Object.entries(object).map(([name, call]) => [
        name,
        (...args) => {
          before(name);
          return name === "open" ? spied(call(...args)) : call(...args);
        },
      ]),
    );
  return spied(systemDisk);
}

describe.each(formats)("with $name", async ({ name: format, schema, entry }) => {
  const { Entry } = await generated(schema("u32", 12));
  const entries = (count) => Array.from({ length: count }, (_, i) => entry(i));
  const append = (name, ...ids) =>
    opened(name, Entry, (log) => log.appendAll(ids.map(entry)), CREATE);
  const given = (index, id = index) => ({ done: false, value: { index, value: entry(id) } });
  const ENDED = { done: true, value: undefined };

  function following(name, start, options) {
    const file = RecordFile.open(name, Entry);
    onTestFinished(() => file.close());
    return { file, records: file.follow(start, options) };
  }

  test("create makes a missing file, and keeps one that is there", () => {
    const name = newPath();
    for (const id of [0, 1, 2]) append(name, id);
    expect(recordsIn(name, Entry)).toEqual(entries(3));
    fs.writeFileSync(name, "notes");
    expect(() => append(name, 0)).toThrow(failure("corrupt"));
    expect(fs.readFileSync(name, "utf8")).toBe("notes");
    expect(() => append(path.join(newPath(), "a.rec"), 0)).toThrow(failure("ENOENT", "a.rec"));
    expect(() => RecordFile.open(newPath(), Entry, { create: true })).toThrow(
      failure("invalid-value", "write"),
    );
  });

  test.skipIf(process.platform === "win32")("create follows a link to nothing", () => {
    const [link, target] = [newPath(), newPath()];
    fs.symlinkSync(target, link);
    append(link, 0);
    expect(recordsIn(target, Entry)).toEqual(entries(1));
  });

  test("create loses no record to a rival that comes before any of its calls", () => {
    const outcomes = new Set();
    for (let turn = 0, calls = Infinity; turn < calls; turn++) {
      const name = newPath();
      const expected = [];
      calls = 0;
      const disk = spiedDisk(() => {
        if (calls++ !== turn) return;
        try {
          append(name, 1);
          expected.push(entry(1));
          outcomes.add("first");
        } catch (error) {
          outcomes.add(error.code);
        }
      });
      opened(name, Entry, (log) => log.append(entry(2)), { ...CREATE, [DISK]: disk });
      expect(recordsIn(name, Entry)).toEqual([...expected, entry(2)]);
      expect(fs.readdirSync(path.dirname(name))).toEqual(["file.rec"]);
    }
    expect([...outcomes]).toEqual(["first", "locked"]);
  });

  test("at counts from either end", async () => {
    const name = fileOf(Entry, entries(3));
    const places = [0, -0, 2, 3, -1, -3, -4, Infinity, -Infinity];
    const expected = places.map((place) => entries(3).at(place));
    const reader = await RecordReader.open(fs.readFileSync(name), Entry);
    expect(await Promise.all(places.map((place) => reader.at(place)))).toEqual(expected);
    opened(name, Entry, (file) => {
      expect(places.map((place) => file.at(place))).toEqual(expected);
      for (const bad of [0.5, NaN, "1", undefined])
        expect(() => file.at(bad)).toThrow(failure("out-of-bounds"));
    });
    expect(opened(fileOf(Entry, []), Entry, (file) => file.at(-1))).toBeUndefined();
  });

  test("a reverse scan gives the same range backwards, in few reads", async () => {
    const all = entries(60_000);
    const plain = fileOf(Entry, all);
    const ids = (records) => Array.from(records, ({ id, story = "" }) => id + story).join();
    for (const name of [plain, repacked(plain, "deflate")]) {
      const reader = await RecordReader.open(fs.readFileSync(name), Entry);
      for (const range of [
        [0, 60_000],
        [5, 5],
        [0, 1],
        [13_001, 27_000],
      ]) {
        const expected = ids(all.slice(...range).reverse());
        let reads = 0;
        const disk = spiedDisk((call) => (reads += call === "read"));
        const scan = (file) => ids(file.scan(...range, { reverse: true }));
        expect(opened(name, Entry, scan, { [DISK]: disk })).toBe(expected);
        expect(reads).toBeLessThan(300);
        expect(ids(await collected(reader.scan(...range, { reverse: true })))).toBe(expected);
      }
    }
  });

  test("a reverse scan sees a writer's changes, and views go backwards too", () => {
    const file = RecordFile.open(fileOf(Entry, entries(2)), Entry, CREATE);
    file.append(entry(2));
    const records = file.scan(0, 3, { reverse: true });
    expect(records.next().value).toEqual(entry(2));
    file.set(1, entry(8));
    expect([...records]).toEqual([entry(8), entry(0)]);
    expect(Array.from(file.views(0, 3, { reverse: true }), ({ id }) => id)).toEqual([2, 8, 0]);
    expect(() => file.scan(0, 3, { reverse: "no" })).toThrow(failure("invalid-value", "reverse"));
    file.close();
  });

  test.each(["reader", "writer"])("a %s follows what is committed, until close", async (role) => {
    const name = fileOf(Entry, entries(2));
    const writer = RecordFile.open(name, Entry, CREATE);
    const file = role === "writer" ? writer : RecordFile.open(name, Entry);
    writer.set(1, entry(7));
    writer.append(entry(9));
    const records = file.follow(1);
    expect(await records.next()).toEqual(given(1));
    const next = records.next();
    await setTimeout(60);
    writer.rollback();
    writer.append(entry(2));
    writer.commit();
    expect(await next).toEqual(given(2));
    expect(file.length).toBe(3);
    const last = records.next();
    file.close();
    expect(await last).toEqual(ENDED);
    writer.close();
  });

  test("an abort ends the loop before it starts, between records and while it waits", async () => {
    const name = fileOf(Entry, entries(2));
    for (const taken of [0, 1, 2]) {
      const stop = new AbortController();
      const { records } = following(name, 0, { signal: stop.signal });
      for (let i = 0; i < taken; i++) expect(await records.next()).toEqual(given(i));
      const waiting = taken === 2 && records.next();
      stop.abort();
      expect(await (waiting || records.next())).toEqual(ENDED);
    }
  });

  test("follow waits for a start past the end, and refuses a wrong call at once", async () => {
    const name = fileOf(Entry, []);
    const { file, records } = following(name, 2);
    const next = records.next();
    append(name, 0, 1, 2);
    expect(await next).toEqual(given(2));
    expect(() => file.follow(-1)).toThrow(failure("out-of-bounds"));
    expect(() => file.follow(0, { signal: new AbortController() })).toThrow(
      failure("invalid-value", "AbortSignal"),
    );
    file.close();
    expect(() => file.follow()).toThrow(failure("closed"));
  });

  test("follow goes on through a compaction and a migration", async () => {
    const folder = scratch();
    const { Entry: Old } = await generated(`version 1; ${schema("u16", 12)}`, folder);
    const { Entry: New } = await generated(`version 2; ${schema("u32", 12)}`, folder);
    const name = fileOf(Old, entries(2));
    const followers = [Old, New].map((codec) => RecordFile.open(name, codec));
    const loops = followers.map((file) => file.follow(1));
    const expectNext = async (index) => {
      for (const records of loops) expect(await records.next()).toEqual(given(index));
    };
    await expectNext(1);
    opened(name, Old, (file) => file.set(1, entry(5)), CREATE);
    RecordFile.compact(name);
    opened(name, Old, (file) => file.append(entry(2)), CREATE);
    await expectNext(2);
    RecordFile.migrate(name, New);
    for (const id of [3, 4]) {
      opened(name, New, (file) => file.append(entry(id)), CREATE);
      await expectNext(id);
    }
    for (const file of followers) file.close();
  });

  test("follow waits while the file is missing, and refuses a shorter one", async () => {
    const name = fileOf(Entry, entries(3));
    const [waiting, busy] = [following(name, 2), following(name, 0)];
    await Promise.all([waiting.records.next(), busy.records.next(), busy.records.next()]);
    const next = waiting.records.next();
    fs.rmSync(name);
    await setTimeout(60);
    append(name, 0);
    await expect(next).rejects.toThrow(failure("incompatible", "length is 1.*reached 3"));
    busy.file.refresh();
    await expect(busy.records.next()).rejects.toThrow(failure("incompatible", "reached 2"));
  });

  test("a follower beside a busy writer gets each record once and in order", async () => {
    const name = fileOf(Entry, entries(3));
    const args = [name, Entry.layout, 3, format].map((each) => JSON.stringify(each));
    const script = path.join(root, "test/durability/busy-writer.js");
    const writer = spawn(process.execPath, [script, ...args]);
    const ended = once(writer, "exit");
    onTestFinished(() => writer.kill() && ended);
    writer.stdout.resume();
    const seen = [];
    for await (const each of following(name, 3).records) if (seen.push(each) === 200) break;
    expect(seen).toEqual(seen.map((_, i) => given(i + 3, i + 1).value));
  });
});

test("follow refuses bare records, and a file that has not taken its path yet", async () => {
  const { Byte } = await generated("record Byte { n: u8; }");
  const name = fileOf(Byte, []);
  const pending = RecordFile.create(name, Byte, { overwrite: "on-commit" });
  for (const file of [RecordFile.openRaw(name, Byte), pending]) {
    expect(() => file.follow()).toThrow(failure("invalid-value", "commit"));
    file.close();
  }
});

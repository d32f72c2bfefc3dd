// Queries beside another process that writes. Only the records with an odd index ever change.
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { RecordFile } from "fixrec/node";
import { expect, onTestFinished, test } from "vitest";
import { fileOf } from "../files/files.js";
import { generated, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";

const GROUPS = 7;
/** The writer has compacted the file a few times before it has this many records. */
const ENOUGH = 5000;

const { Item } = await generated(
  "record Item { id: u32 @unique; group: u8 @index; note: string(..); }",
);
const item = (id, group = id % GROUPS) => ({ id, group, note: `${id} in ${group}` });
const isSteady = (index) => index % 2 === 0;

/** Gives a reader of a file that a writer is at work on, and a signal of the writer's end. */
async function besideWriter(options) {
  const name = fileOf(Item, [item(0), item(1)]);
  const values = [name, Item.layout, Item.$keys, GROUPS, seed].map((value) =>
    JSON.stringify(value),
  );
  const script = path.join(import.meta.dirname, "busy-writer.js");
  const child = spawn(process.execPath, [script, ...values], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = new AbortController();
  const closed = once(child, "close").then(() => ended.abort());
  await Promise.race([once(child.stdout.resume(), "data"), closed]);
  const file = RecordFile.open(name, Item, options);
  onTestFinished(() => {
    file.close();
    child.kill("SIGKILL");
    return closed;
  });
  return { file, signal: ended.signal };
}

function expectSoundQueries(file, random) {
  const { length } = file;
  const [group, reverse] = [random.integer(0, GROUPS - 1), random.chance(0.5)];
  const found = [...file.find({ group }, { reverse })];
  if (reverse) found.reverse();
  const indexes = found.map(({ index }) => index);
  const wrong = found.filter(
    ({ index, value }, i) =>
      index >= length || index <= indexes[i - 1] || value.note !== item(index, group).note,
  );
  expect(wrong).toEqual([]);
  const steady = [...Array(length).keys()].filter((i) => isSteady(i) && i % GROUPS === group);
  expect(indexes.filter(isSteady).join()).toBe(steady.join());
  for (const id of [0, length - 1, random.integer(0, length - 1)])
    expect(file.indexOf({ id })).toBe(id);
  expect(file.indexOf({ id: { from: length } })).toBe(-1);
}

test.each([0, 2 ** 20])(
  `a reader misses no steady record and gets no wrong one (cache: %i, seed ${seed})`,
  async (cacheBytes) => {
    const { file, signal } = await besideWriter({ cacheBytes });
    const random = new Random(seed);
    while (file.length < ENOUGH && !signal.aborted) {
      expectSoundQueries(file, random);
      // In between, the reader falls some commits behind.
      if (random.chance(0.1)) file.refresh();
      await setImmediate();
    }
    expect(file.length).toBeGreaterThanOrEqual(ENOUGH);
  },
);

test(`a follower gets each record once, and can find it by key (seed ${seed})`, async () => {
  const { file, signal } = await besideWriter();
  const random = new Random(seed);
  let count = 0;
  for await (const { index, value } of file.follow(0, { signal })) {
    expect([index, value]).toEqual([count, item(count, isSteady(count) ? undefined : value.group)]);
    expect(file.indexOf({ id: index })).toBe(index);
    if (random.chance(0.01)) expectSoundQueries(file, random);
    if (++count === ENOUGH) break;
  }
  expect(count).toBe(ENOUGH);
});

import { mkdtempSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../harness/random.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { entrants } from "./entrants.js";
import { expectTotal, record, Sink } from "./workload.js";

/** This cache holds any entrant's whole file. */
const LARGE_CACHE_BYTES = { Tick: 256 * 2 ** 20, Post: 2 ** 30 }[record];
const SMALL_CACHE_BYTES = 2 ** 20;
const GETS = 100_000;
/** Fewer records than any entrant keeps in a page or a block. */
const WARMING_STEP = { Tick: 32, Post: 1 }[record];

const tasks = { speed, commits, opening, appendingMemory, scanningMemory };

await serveJob(async (job) => tasks[job.task](await import(`./entrants/${job.entrant}.js`), job));

async function speed({ append, open, ownBytes }, { entrant, folder, count }) {
  return withNewPath(folder, async (path) => {
    const figures = { append: await timeOnce(count, () => append(path, count)) };
    figures.fileBytes = statSync(path).size;
    if (ownBytes) figures.ownBytes = ownBytes(count);

    const store = open(path, LARGE_CACHE_BYTES);
    figures.cachedGet = await timeGets(store, count);
    const sink = new Sink();
    figures.scan = await timeOnce(count, () => store.scan(sink));
    sink.check(count);
    let total;
    figures.sum = await timeOnce(count, () => (total = store.sum()));
    expectTotal(total, count);
    await store.close();

    if (entrants[entrant].hasCache) {
      const cramped = open(path, SMALL_CACHE_BYTES);
      figures.uncachedGet = await timeGets(cramped, count);
      await cramped.close();
    }
    return figures;
  });
}

function opening({ append, open }, { folder, count }) {
  return withNewPath(folder, (path) => {
    append(path, count);
    function run() {
      const store = open(path);
      store.get(count - 1);
      store.close();
    }
    return { nanoseconds: nanosecondsEach({ count: 1, run }) };
  });
}

function appendingMemory({ append }, { path, count }) {
  append(path, count);
  return peakMemory();
}

function scanningMemory({ open }, { path, count }) {
  const sink = new Sink();
  const store = open(path);
  store.scan(sink);
  store.close();
  sink.check(count);
  return peakMemory();
}

function peakMemory() {
  return { mebibytes: process.resourceUsage().maxRSS / 1024 };
}

async function withNewPath(parent, use) {
  const folder = mkdtempSync(join(parent, "job-"));
  const figures = await use(join(folder, "records.db"));
  rmSync(folder, { recursive: true });
  return figures;
}

async function timeOnce(count, run) {
  const start = performance.now();
  await run();
  return ((performance.now() - start) * 1e6) / count;
}

async function commits({ create, open }, { folder, count }) {
  return withNewPath(folder, async (path) => {
    const writer = create(path);
    const nanoseconds = await timeOnce(count, () => {
      for (let index = 0; index < count; index++) writer.commitOne(index);
    });
    writer.close();
    const [store, sink] = [open(path, SMALL_CACHE_BYTES), new Sink()];
    store.scan(sink);
    sink.check(count);
    await store.close();
    return { nanoseconds };
  });
}

async function timeGets(store, count) {
  for (let index = 0; index < count; index += WARMING_STEP) store.get(index);
  const random = seededRandom(7);
  const indexes = Int32Array.from({ length: GETS }, () => random.int32(0, count - 1));
  const sink = new Sink();
  const nanoseconds = await timeOnce(GETS, () => {
    for (let step = 0; step < GETS; step++) sink.take(store.get(indexes[step]));
  });
  sink.check(GETS, (step) => indexes[step]);
  return nanoseconds;
}

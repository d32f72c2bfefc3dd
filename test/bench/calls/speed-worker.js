import { expectSame } from "../harness/expect-same.js";
import { serveJob } from "../harness/turns.js";
import { callMany, entries } from "./workload.js";

const WARM_UP_MS = 1500;
const MEASURE_MS = 1000;

/** Calls for at least `durationMs`, and gives the nanoseconds a call of the fastest lap. */
async function timeLaps(get, width, durationMs) {
  const count = 2 * entries.length;
  const replies = new Array(entries.length).fill(null);
  let best = Infinity;
  for (const end = performance.now() + durationMs; performance.now() < end;) {
    const start = performance.now();
    await callMany(count, width, async (i) => {
      replies[i % entries.length] = await get(entries[i % entries.length].key);
    });
    best = Math.min(best, ((performance.now() - start) * 1e6) / count);
  }
  expectSame(replies, entries, "Entry");
  return best;
}

await serveJob(async ({ entrant, widths }) => {
  const { get, close } = await (await import(`./entrants/${entrant}.js`)).open();
  await timeLaps(get, Math.max(...widths), WARM_UP_MS);
  const figures = {};
  for (const width of widths) figures[width] = await timeLaps(get, width, MEASURE_MS);
  await close();
  return figures;
});

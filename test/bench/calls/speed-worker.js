import { expectSame } from "../harness/expect-same.js";
import { serveJob } from "../harness/turns.js";
import { callMany, entries } from "./workload.js";

const WARM_UP_MS = 1500;
const MEASURE_MS = 1000;

/** Calls for at least `durationMs`, and gives the nanoseconds a call. */
async function timeCalls(get, width, durationMs) {
  const count = 2 * entries.length;
  const replies = new Array(entries.length).fill(null);
  const start = performance.now();
  let calls = 0;
  for (; performance.now() < start + durationMs; calls += count) {
    await callMany(count, width, async (i) => {
      replies[i % entries.length] = await get(entries[i % entries.length].key);
    });
  }
  const nanoseconds = ((performance.now() - start) * 1e6) / calls;
  expectSame(replies, entries, "Entry");
  return nanoseconds;
}

await serveJob(async ({ entrant, widths }) => {
  const { get, close } = await (await import(`./entrants/${entrant}.js`)).open();
  await timeCalls(get, Math.max(...widths), WARM_UP_MS);
  const figures = {};
  for (const width of widths) figures[width] = await timeCalls(get, width, MEASURE_MS);
  await close();
  return figures;
});

import { rmSync } from "node:fs";
import { generate } from "fixrec/compiler";
import { medianOf } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { historyPath } from "./histories.js";

const RUNS = 3;

await serveJob(async ({ count }) => {
  const out = historyPath(count, "out");
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    rmSync(out, { recursive: true, force: true });
    const start = performance.now();
    await generate(historyPath(count, "long.fixrec"), { out });
    times.push(performance.now() - start);
  }
  // The first run also loads the compiler, so it is never the median.
  return { milliseconds: medianOf(times) };
});

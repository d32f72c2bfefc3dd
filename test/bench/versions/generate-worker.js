import { rmSync } from "node:fs";
import { generate } from "fixrec/compiler";
import { serveJob } from "../harness/turns.js";
import { historyPath } from "./histories.js";

const RUNS = 3;

await serveJob(async ({ count }) => {
  const out = historyPath(count, "out");
  let milliseconds = Infinity;
  for (let run = 0; run < RUNS; run++) {
    rmSync(out, { recursive: true, force: true });
    const start = performance.now();
    await generate(historyPath(count, "long.fixrec"), { out });
    milliseconds = Math.min(milliseconds, performance.now() - start);
  }
  return { milliseconds };
});

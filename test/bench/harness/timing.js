import { readSync, writeSync } from "node:fs";

const WARM_UP_MS = 70;
const WINDOW_MS = 6;
const TIMED_MS = 90;

export function medianOf(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Nanoseconds an operation, over many short windows. `run` does `count` operations;
 * `before`, if given, is called ahead of each `run` and is not timed.
 */
export function nanosecondsEach({ count, run, before, warmUpMs = WARM_UP_MS }) {
  function runFor(durationMs, total) {
    giveWay();
    for (const end = total.ms + durationMs; total.ms < end; total.runs++) {
      before?.();
      const start = performance.now();
      run();
      total.ms += performance.now() - start;
    }
  }

  runFor(warmUpMs, { ms: 0, runs: 0 });
  // Every window counts, so that the figure pays its share of garbage collection.
  const total = { ms: 0, runs: 0 };
  while (total.ms < TIMED_MS) runFor(WINDOW_MS, total);
  return (total.ms * 1e6) / (total.runs * count);
}

/** Under `runSideBySide`, waits until each of the other jobs has had a window. */
function giveWay() {
  if (!process.env.BENCH_SIDE_BY_SIDE) return;
  writeSync(1, "\n");
  readSync(0, new Uint8Array(1));
}

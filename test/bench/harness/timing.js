const WARM_UP_MS = 70;
const WINDOW_MS = 45;
const WINDOWS = 2;

export function medianOf(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Nanoseconds an operation, in the best of a few windows. `run` does `count` operations;
 * `before`, if given, is called ahead of each `run` and is not timed.
 */
export function nanosecondsEach({ count, run, before, warmUpMs = WARM_UP_MS }) {
  function measureFor(durationMs) {
    let spentMs = 0;
    let runs = 0;
    while (spentMs < durationMs) {
      before?.();
      const start = performance.now();
      run();
      spentMs += performance.now() - start;
      runs++;
    }
    return (spentMs * 1e6) / (runs * count);
  }

  // A window spans many runs so that it pays its share of garbage collection.
  measureFor(warmUpMs);
  return Math.min(...Array.from({ length: WINDOWS }, () => measureFor(WINDOW_MS)));
}

import { afterEach, expect, test, vi } from "vitest";
import { ProgressLine } from "../../dist/tools/cli/progress.js";

afterEach(() => vi.useRealTimers().unstubAllEnvs());

test.each([
  [true, ["\r\x1b[KWorking [#####---------------] 25% 1,000 records", "\r\x1b[K"]],
  [false, []],
])("long work with isTTY %s", (isTTY, expected) => {
  vi.useFakeTimers().stubEnv("TERM", "xterm");
  const written = [];
  const line = new ProgressLine("Working", { isTTY, write: (text) => written.push(text) });
  line.update(1, 4000);
  vi.advanceTimersByTime(1000);
  line.update(1000, 4000);
  line.clear();
  expect(written).toEqual(expected);
});

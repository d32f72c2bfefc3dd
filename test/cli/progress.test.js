import { afterEach, expect, test, vi } from "vitest";
import { linkLayout } from "../../dist/runtime/internal/values.js";
import { withProgress } from "../../dist/tools/cli/long-work.js";
import { ProgressLine } from "../../dist/tools/cli/progress.js";
import { generated } from "../support/project.js";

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

test("records with tails are counted by their own sizes", async () => {
  const { Note } = await generated("record Note { text: string(..); }");
  const bytes = Uint8Array.from(["a", "", "long"].flatMap((text) => [...Note.serialize({ text })]));
  const batches = [{ view: new DataView(bytes.buffer), firstIndex: 0 }];
  const update = vi.spyOn(ProgressLine.prototype, "update");
  const source = withProgress("Reading", { root: linkLayout(Note.layout), count: 3, batches });
  for await (const batch of source.batches) expect(batch).toBe(batches[0]);
  expect(update.mock.calls).toEqual([[3, 3]]);
});

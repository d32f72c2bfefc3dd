// Runs work on many records, and shows its progress. This loads the runtime, so commands import it late.
import { isSystemError } from "../../compiler/internal/basics.js";
import type { Progress } from "../../runtime/internal/files.js";
import { blameFile } from "../data/input-error.js";
import { allowInterruption, withCleanUp } from "../data/interruption.js";
import { countIn, type RecordBatch, type RecordSource } from "../data/record-source.js";
import { ProgressLine } from "./progress.js";

/**
 * Runs a migration, a compaction or a repacking of the file `input`, and gives its result and its
 * count of records. Ctrl-C leaves everything as it was.
 */
export async function runRewrite<Result>(
  label: string,
  steps: Generator<Progress, Result, void>,
  input: string,
  output = input,
): Promise<{ result: Result; count: number }> {
  const line = new ProgressLine(label);
  let count = 0;
  try {
    return await withCleanUp(
      () => steps.return(undefined as Result),
      async () => {
        for (;;) {
          const step = steps.next();
          if (step.done) return { result: step.value, count };
          count = step.value.total;
          line.update(step.value.done, count);
          await allowInterruption();
        }
      },
    );
  } catch (error) {
    // The command has opened the input already, so only reading can still be its fault.
    throw blameFile(error, isSystemError(error) && error.syscall === "read" ? input : output);
  } finally {
    line.clear();
  }
}

/** Gives the same source, which shows progress as it is read. */
export function withProgress(label: string, source: RecordSource): RecordSource {
  async function* batches(): AsyncGenerator<RecordBatch> {
    const line = new ProgressLine(label);
    let done = 0;
    try {
      for await (const batch of source.batches) {
        yield batch;
        done += countIn(batch, source.root);
        line.update(done, source.count);
      }
    } finally {
      line.clear();
    }
  }
  return { ...source, batches: batches() };
}

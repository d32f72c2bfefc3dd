import type { Progress } from "../../runtime/internal/files.js";
import { blameFile } from "./input-error.js";
import { allowInterruption, withCleanUp } from "./interruption.js";

/** Runs a migration or a repacking of the file `name`. Ctrl-C leaves everything as it was. */
export async function runRewrite<T>(
  name: string,
  steps: Generator<Progress, T, void>,
  report: (progress: Progress) => void,
): Promise<T> {
  try {
    return await withCleanUp(
      () => steps.return(undefined as T),
      async () => {
        for (;;) {
          const step = steps.next();
          if (step.done) return step.value;
          report(step.value);
          await allowInterruption();
        }
      },
    );
  } catch (error) {
    throw blameFile(error, name);
  }
}

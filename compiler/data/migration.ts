import { isFixrecError } from "../../runtime/errors.js";
import type { Layout } from "../../runtime/layout/layout.js";
import { systemDisk } from "../../runtime/node/disk.js";
import { migrateFile, type MigrateOptions, type Progress } from "../../runtime/node/migrate.js";
import { blameFile, InputError } from "./input-error.js";
import { allowInterruption, withCleanUp } from "./interruption.js";

/** Gives false if the file has that layout already. Ctrl-C leaves it as it was. */
export async function migrateStoredFile(
  name: string,
  layout: Layout,
  options: MigrateOptions,
  report: (progress: Progress) => void,
): Promise<boolean> {
  const steps = migrateFile(systemDisk, name, layout, options);
  try {
    return await withCleanUp(
      () => steps.return(false),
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
    if (!isFixrecError(error) || error.code !== "locked") throw blameFile(error, name);
    throw new InputError(error.message.replace("{ lock: false }", "--no-lock"));
  }
}

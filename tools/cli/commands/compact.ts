import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { noLockOption, recordFilePositional } from "../options.js";

/** The command `fixrec compact`. */
export const compactCommand = defineCommand({
  name: "compact",
  summary: "Give back the unused bytes of a record file",
  examples: [["posts.rec", "Drop the tails that were replaced, and build the indexes again"]],
  positionals: { file: recordFilePositional },
  options: { "no-lock": noLockOption },

  async run({ file: name, noLock }) {
    const { statSync } = await import("node:fs");
    const { compactFile, systemDisk } = await import("../../../runtime/internal/files.js");
    const { runRewrite } = await import("../long-work.js");
    const { openStoredFile } = await import("../../data/stored-file.js");
    // This words the usual mistakes, before anything is written.
    openStoredFile(name).handle.close();
    const before = statSync(name).size;
    const steps = compactFile(systemDisk, name, !noLock);
    const { result: changed } = await runRewrite("Compacting", steps, name);
    const note = changed
      ? `compacted from ${before} to ${counted(statSync(name).size, "byte")}`
      : "nothing to compact, since its records have no tails or keys";
    return { notes: [`${name}: ${note}`] };
  },
});

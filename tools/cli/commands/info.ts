import { defineCommand } from "../command.js";
import { choiceOption, recordFilePositional } from "../options.js";

/** The command `fixrec info`. */
export const infoCommand = defineCommand({
  name: "info",
  summary: "Show a record file's header, count, keys and schema",
  examples: [
    ["trades.rec", "What the file holds"],
    ["trades.rec --format json", "Where its records lie, for a program"],
  ],
  positionals: { file: recordFilePositional },
  options: { format: choiceOption("How to show it", ["text", "json"]) },

  async run({ file: name, format }) {
    const { faultsOf, openStoredFile } = await import("../../data/stored-file.js");
    const { fileFacts, factsAsText } = await import("../../report/file-info.js");
    const file = openStoredFile(name, { salvage: true });
    file.handle.close();
    const facts = fileFacts(file);
    const damage = file.store.index?.damage;
    const faults = [...faultsOf(file), ...(damage ? [damage.message] : [])];
    return {
      output: format === "json" ? `${JSON.stringify(facts, null, 2)}\n` : factsAsText(facts),
      notes: faults.map((fault) => `${name}: ${fault}`),
      failed: file.losses.length > 0 || damage !== undefined,
    };
  },
});

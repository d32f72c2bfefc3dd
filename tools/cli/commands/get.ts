import { defineCommand } from "../command.js";
import { parseWholeNumber, recordFilePositional, requiredText } from "../options.js";

/** The command `fixrec get`. */
export const getCommand = defineCommand({
  name: "get",
  summary: "Print one record of a record file, as JSON",
  examples: [["trades.rec 126", "The 127th record"]],
  positionals: {
    file: recordFilePositional,
    index: requiredText("The record's place, counted from 0"),
  },
  options: {},

  async run({ file: name, index }) {
    const start = parseWholeNumber("the index", index);
    const { checkIndex } = await import("../../../runtime/internal/files.js");
    const { namingFile } = await import("../../data/input-error.js");
    const { jsonLines } = await import("../../data/export/json/lines.js");
    const { openStoredFile } = await import("../../data/stored-file.js");
    const { storedSource } = await import("../../data/stored-source.js");
    const file = openStoredFile(name);
    namingFile(name, () => checkIndex(start, file.store.count));
    return { output: jsonLines(storedSource(file, { start, count: 1 })) };
  },
});

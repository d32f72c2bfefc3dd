import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { choiceOption, schemasPositional } from "../options.js";

export const checkCommand = defineCommand({
  name: "check",
  summary: "Report the mistakes in schemas, and write nothing",
  examples: [
    ["schemas", "Check every schema in a folder"],
    ["trade.fixrec --format json", "Give the diagnostics to a program"],
  ],
  positionals: { schemas: schemasPositional },
  options: { format: choiceOption("How to show the diagnostics", ["text", "json"]) },

  async run({ schemas, format }) {
    const { compile } = await import("../../compile.js");
    const { ok, diagnostics, schemas: checked } = compile(schemas);
    if (format === "json") {
      return { output: `${JSON.stringify(diagnostics, null, 2)}\n`, failed: !ok };
    }
    const notes = ok ? [`No errors in ${counted(checked.length, "schema")}`] : [];
    return { diagnostics, notes, failed: !ok };
  },
});

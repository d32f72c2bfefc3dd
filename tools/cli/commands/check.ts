import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { choiceOption, schemasPositional, switchOption, textOption } from "../options.js";

/** The command `fixrec check`. */
export const checkCommand = defineCommand({
  name: "check",
  summary: "Report the mistakes in schemas, and write nothing",
  examples: [
    ["schemas", "Check every schema in a folder"],
    ["schemas --strict --against origin/main", "Hold a branch to the versions that have shipped"],
    ["trade.fixrec --format json", "Give the diagnostics to a program"],
  ],
  positionals: { schemas: schemasPositional },
  options: {
    format: choiceOption("How to show the diagnostics", ["text", "json"]),
    strict: switchOption("Fail at any warning"),
    against: textOption(
      "A git ref: fail if a version that it has is changed, or a lock file is gone",
    ),
  },

  async run({ schemas, format, strict, against }) {
    const { analyse } = await import("../../../compiler/internal/analysis.js");
    const analysis = analyse(schemas);
    const { reporter, modules } = analysis;
    const notes =
      against === undefined || reporter.hasFailed()
        ? []
        : (await import("../against.js")).checkAgainst(against, schemas, analysis);
    const diagnostics = reporter.diagnostics();
    const failed = reporter.hasFailed(strict);
    if (format === "json")
      return { output: `${JSON.stringify(diagnostics, null, 2)}\n`, notes, failed };
    if (!failed) notes.push(`No errors in ${counted(modules.length, "schema")}`);
    else if (!reporter.hasFailed()) notes.push("With --strict a warning fails the check.");
    return { diagnostics, notes, failed };
  },
});

import { IMPORT_EXTENSIONS, optionMistake, TARGETS } from "../../../compiler/internal/basics.js";
import { defineCommand } from "../command.js";
import {
  choiceOption,
  requiredText,
  schemasPositional,
  switchOption,
  textOption,
} from "../options.js";
import { UsageError } from "../outcome.js";

/** The command `fixrec generate`. */
export const generateCommand = defineCommand({
  name: "generate",
  summary: "Write a module for each schema, and for each one that it imports",
  examples: [
    ["schemas --out src/generated", "Write TypeScript"],
    ["schemas --out src/generated --check", "Fail if that code is stale"],
  ],
  positionals: { schemas: schemasPositional },
  options: {
    out: requiredText("The folder to write to"),
    target: choiceOption("The language", TARGETS),
    "import-extension": choiceOption(
      "How the modules' imports of each other end",
      IMPORT_EXTENSIONS,
    ),
    standalone: switchOption("Write code that needs no package at run time"),
    runtime: textOption("The package for the code to import, such as fixrec-runtime"),
    package: textOption("With --target java: the package of the classes"),
    check: switchOption("Write nothing, and fail if the output or a lock file is stale"),
    watch: switchOption("Write again at every change, but never the lock file"),
    amend: switchOption("Record this version again, if it never shipped"),
    strict: switchOption("Fail at any warning, and write nothing"),
  },

  async run({ schemas, watch, ...options }) {
    const mistake = optionMistake(options, (option) => `--${option}`);
    if (mistake) throw new UsageError(mistake);
    if (watch) {
      if (options.check) throw new UsageError("--watch writes, so it cannot go with --check");
      return { updates: (await import("../generate-watch.js")).watchOutcomes(schemas, options) };
    }
    return (await import("../generate-once.js")).generateOutcome(schemas, options);
  },
});

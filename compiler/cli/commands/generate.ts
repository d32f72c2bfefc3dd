import { IMPORT_EXTENSIONS, TARGETS } from "../../emit/back-end.js";
import { displayPath } from "../../io/files.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import {
  choiceOption,
  requiredText,
  schemasPositional,
  switchOption,
  textOption,
} from "../options.js";
import { UsageError } from "../outcome.js";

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
    standalone: switchOption("Put the primitives beside the output, so that it needs no fixrec"),
    package: textOption("With --target java: the package of the classes"),
    check: switchOption("Write nothing, and fail if the output or a lock is stale"),
    watch: switchOption("Write again at every change, but never the lock"),
    amend: switchOption("Record this version again, if it never shipped"),
  },

  async run({ schemas, watch, ...options }) {
    const { check, target } = options;
    if (options.package !== undefined && target !== "java")
      throw new UsageError(`--package goes with --target java, not ${target}`);
    if (watch) {
      if (check) throw new UsageError("--watch writes, so it cannot go with --check");
      return { updates: (await import("../watching.js")).watchOutcomes(schemas, options) };
    }
    const { generate } = await import("../../generate.js");
    const { changed, unchanged, warnings: diagnostics } = await generate(schemas, options);
    const notes = changed.map((file) => `${check ? "Stale:" : "Wrote"} ${displayPath(file)}`);
    if (unchanged.length > 0) notes.push(`${counted(unchanged.length, "file")} up to date`);
    const failed = check === true && changed.length > 0;
    if (failed) notes.push("To update the output, run the same command without --check.");
    return { diagnostics, notes, failed };
  },
});

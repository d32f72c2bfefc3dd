import { IMPORT_EXTENSIONS, TARGETS } from "../../emit/back-end.js";
import { displayPath } from "../../io/files.js";
import { counted } from "../../report/wording.js";
import { defineCommand, UsageError } from "../command.js";
import { choiceOption, schemasPositional, textOption } from "../options.js";

export const generateCommand = defineCommand({
  name: "generate",
  positionals: "<schemas..>",
  summary: "Write a module for each schema, and for each one that it imports",
  examples: [
    ["schemas --out src/generated", "Write TypeScript"],
    ["schemas --out src/generated --check", "Fail if that code is stale"],
  ],
  options: (parser) =>
    parser.positional("schemas", schemasPositional).options({
      out: { ...textOption("out", "The folder to write to"), demandOption: true },
      target: choiceOption("target", "The language", TARGETS),
      "import-extension": choiceOption("import-extension", "How imports end", IMPORT_EXTENSIONS),
      standalone: { type: "boolean", describe: "Put the primitives beside the output" },
      package: textOption("package", "With --target java: the package of the classes"),
      check: {
        type: "boolean",
        describe: "Write nothing, and fail if the output or a lock is stale",
      },
      watch: { type: "boolean", describe: "Write again at every change, but never the lock" },
      amend: { type: "boolean", describe: "Record this version again: it never shipped" },
    }),

  async run({ schemas, watch, ...options }) {
    const { check, target } = options;
    if (options.package !== undefined && target !== "java")
      throw new UsageError("--package goes with --target java");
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

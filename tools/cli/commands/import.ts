import { IMPORT_FORMATS } from "../../data/import/formats.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import {
  noLockOption,
  optionalChoiceOption,
  requiredText,
  switchOption,
  textOption,
  wholeNumberOption,
} from "../options.js";
import { UsageError } from "../outcome.js";
import { ProgressLine } from "../progress.js";
import { TEXT_FLAGS, textOptionsOf } from "../text-flags.js";

/** The command `fixrec import`. */
export const importCommand = defineCommand({
  name: "import",
  summary: "Make a record file from CSV, TSV, JSON, Parquet or bare records",
  examples: [
    ["trades.csv --schema trade.fixrec --out trades.rec", "A table with a header row"],
    ["- --schema trade.fixrec --out trades.rec --append", "More records, from a pipe"],
    ["us.csv --schema trade.fixrec --out us.rec --date-order mdy", "03/04/2024 is in March"],
    ["part.stl --format raw --offset 84 --schema stl.fixrec --out part.rec", "Bare records"],
  ],
  positionals: { text: requiredText("A file, or - for a pipe") },
  options: {
    schema: requiredText("The schema of the records"),
    record: textOption("The schema's record, if it has several"),
    out: requiredText("The file to write"),
    raw: switchOption("Write bare records, with no fixrec header"),
    append: switchOption("Add to the file, if it exists"),
    force: switchOption("Replace the file, if it exists"),
    format: optionalChoiceOption(
      "The input's format, if its name and content do not show it",
      IMPORT_FORMATS,
    ),
    offset: wholeNumberOption("With --format raw: bytes to skip before the first record"),
    count: wholeNumberOption("With --format raw: records to read, all by default"),
    ...TEXT_FLAGS,
    epoch: optionalChoiceOption("The unit of times that are written as one number", [
      "s",
      "ms",
      "us",
      "ns",
      "excel",
    ]),
    "allow-loss": switchOption(
      "Cut times that are finer than their field, and round Parquet's numbers",
    ),
    "no-lock": noLockOption,
  },

  async run(args) {
    const { text, out, append } = args;
    if (append && args.force) throw new UsageError("give --append or --force, not both");
    if (args.format !== "raw" && (args.offset ?? args.count) !== undefined)
      throw new UsageError("--offset and --count need --format raw");
    const textOptions = textOptionsOf(args);
    const { importFile } = await import("../../data/import/index.js");
    const { knownLayouts, openSchema, selectLayout } = await import("../schema.js");
    const schema = openSchema(args.schema);
    const { layout, $keys: keys = [] } = knownLayouts(schema, selectLayout(schema, args.record));

    const line = new ProgressLine("Importing");
    const { count, warnings } = await importFile({
      ...args,
      ...textOptions,
      layout,
      keys,
      lock: !args.noLock,
      inputs: [text, ...schema.paths],
      onProgress: (done, share) => line.update(done, done / share),
    }).finally(() => line.clear());

    const closing = `${out}: ${append ? "appended" : "wrote"} ${counted(count, "record")}`;
    const notes = [...warnings.map((warning) => `warning: ${warning}`), closing];
    return { diagnostics: schema.warnings, notes };
  },
});

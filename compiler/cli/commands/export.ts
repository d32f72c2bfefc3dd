import { EXPORT_FORMATS } from "../../data/formats.js";
import { isStandardOutput } from "../../data/standard-streams.js";
import { defineCommand } from "../command.js";
import { choiceOption, choicesOf, textOption, wholeNumberOption } from "../options.js";
import { withProgress } from "../progress.js";

export const exportCommand = defineCommand({
  name: "export",
  positionals: "<file>",
  summary: "Write a file's records as text",
  examples: [
    ["trades.rec", "Every record, as JSON Lines"],
    ["trades.rec --start 1000 --count 10", "Ten of them"],
    ["trades.rec --salvage --out saved.jsonl", "What is sound in a damaged file"],
    [
      "part.stl --raw --schema stl.fixrec --record Facet --offset 84 --count 10",
      "Bare records in another program's file",
    ],
  ],
  options: (parser) =>
    parser
      .positional("file", {
        type: "string",
        demandOption: true,
        describe: "A record file; with --raw any file, or - for a pipe",
      })
      // Without this yargs drops a lone `-`.
      .nargs("file", 1)
      .options({
        format: choiceOption("format", "What to write", choicesOf(EXPORT_FORMATS)),
        out: textOption("out", "A file to write, in place of standard output"),
        raw: { type: "boolean", describe: "The file is bare records, with no fixrec header" },
        schema: textOption("schema", "A schema to convert to; with --raw, that of the bytes"),
        record: textOption("record", "Its record, if it has several"),
        offset: wholeNumberOption("offset", "With --raw: bytes to skip before the first record"),
        start: wholeNumberOption("start", "The index of the first record"),
        count: wholeNumberOption("count", "Records to read; without it, all"),
        salvage: { type: "boolean", describe: "Pass over damaged records, and list them" },
      }),

  async run(args) {
    const { openExportInput } = await import("../export-input.js");
    const { source, inputs, notes = [] } = await openExportInput(args);
    const encode = await EXPORT_FORMATS[args.format]();
    const tracked = withProgress("Exporting", source);
    if (args.out === undefined || isStandardOutput(args.out)) {
      // On a terminal the records themselves are the progress.
      return { output: encode(process.stdout.isTTY ? source : tracked), notes };
    }
    const { writeOutputFile } = await import("../../data/output-file.js");
    await writeOutputFile(args.out, encode(tracked), inputs);
    return { notes };
  },
});

import { type Encoder, EXPORT_FORMATS, exportFormatOf } from "../../data/export/formats.js";
import type { ExportOptions } from "../../data/export/options.js";
import type { RecordBatch } from "../../data/record-source.js";
import { isStandardOutput } from "../../data/standard-streams.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import {
  choiceOption,
  choicesOf,
  optionalChoiceOption,
  requiredText,
  switchOption,
  textOption,
  wholeNumberOption,
} from "../options.js";
import { UsageError } from "../outcome.js";
import { printNote } from "../terminal.js";

/** The command `fixrec export`. */
export const exportCommand = defineCommand({
  name: "export",
  summary: "Write a file's records as JSON Lines, CSV or Parquet",
  examples: [
    ["trades.rec", "Every record, as JSON Lines"],
    ["trades.rec --start 1000 --count 10", "Ten of them"],
    ["trades.rec --follow", "And then each new one, until Ctrl-C"],
    ["trades.rec --out trades.csv", "For a spreadsheet"],
    ["trades.rec --out trades.parquet", "For DuckDB"],
    ["trades.rec --out trades.parquet --uuid string", "For Spark"],
    ["trades.rec --salvage --out saved.jsonl", "What is sound in a damaged file"],
    [
      "part.stl --raw --schema stl.fixrec --record Facet --offset 84 --count 10",
      "Bare records in another program's file",
    ],
  ],
  positionals: { file: requiredText("A record file; with --raw any file, or - for a pipe") },
  options: {
    format: optionalChoiceOption(
      "The format, by default that of --out's extension, or jsonl",
      choicesOf(EXPORT_FORMATS),
    ),
    out: textOption("A file to write, in place of standard output"),
    force: switchOption("Replace the file at --out even if it is a record file"),
    uuid: choiceOption("In Parquet: the type of a uuid", ["native", "string"]),
    raw: switchOption("The file is bare records, with no fixrec header"),
    schema: textOption("A schema to convert to; with --raw, that of the bytes"),
    record: textOption("The schema's record, if it has several"),
    offset: wholeNumberOption("With --raw: bytes to skip before the first record"),
    start: wholeNumberOption("The index of the first record"),
    count: wholeNumberOption("Records to read, all by default"),
    salvage: switchOption("Pass over damaged records, and list them"),
    follow: switchOption("Go on printing records as they are committed"),
  },

  async run(args) {
    const chosen = args.format ?? exportFormatOf(args.out);
    const format = chosen ?? "jsonl";
    const out = args.out === undefined || isStandardOutput(args.out) ? undefined : args.out;
    if (args.follow) return (await import("../export-follow.js")).followExport(args, format, out);
    if (format === "parquet" && out === undefined && process.stdout.isTTY) {
      throw new UsageError("Parquet is binary, and is not written to a terminal; give --out");
    }
    const { openExportInput } = await import("../export-input.js");
    const { source, inputs, notes = [] } = await openExportInput(args);
    const encode: Encoder = await EXPORT_FORMATS[format]();
    const options: ExportOptions = {
      uuid: args.uuid,
      warn: (message) => printNote(`warning: ${message}`),
    };
    const { withProgress } = await import("../long-work.js");
    const tracked = withProgress("Exporting", source);
    if (out === undefined) {
      // On a terminal the records themselves are the progress.
      return { output: encode(process.stdout.isTTY ? source : tracked, options), notes };
    }
    const { writeOutputFile } = await import("../../data/output-file.js");
    const { countIn } = await import("../../data/record-source.js");
    let written = 0;
    async function* batches(): AsyncGenerator<RecordBatch> {
      for await (const batch of tracked.batches) {
        written += countIn(batch, source.root);
        yield batch;
      }
    }
    await writeOutputFile(out, encode({ ...source, batches: batches() }, options), {
      inputs,
      force: args.force,
    });
    const asDefault = chosen ? "" : " as JSON Lines; --format chooses CSV or Parquet";
    return { notes: [...notes, `${out}: wrote ${counted(written, "record")}${asDefault}`] };
  },
});

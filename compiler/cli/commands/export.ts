import { EXPORT_FORMATS } from "../../data/formats.js";
import type { RawRange } from "../../data/raw-source.js";
import type { RecordSource } from "../../data/record-source.js";
import { isStandardOutput } from "../../data/standard-streams.js";
import { defineCommand, UsageError } from "../command.js";
import { choiceOption, choicesOf, textOption, wholeNumberOption } from "../options.js";

export const exportCommand = defineCommand({
  name: "export",
  positionals: "<file>",
  summary: "Write a file's records as text",
  examples: [
    ["ticks.bin --raw --schema tick.fixrec", "Every record, as JSON Lines"],
    [
      "part.stl --raw --schema stl.fixrec --record Facet --offset 84 --count 10",
      "Ten records that follow a header",
    ],
  ],
  options: (parser) =>
    parser
      .positional("file", {
        type: "string",
        demandOption: true,
        describe: "A file, or - for a pipe",
      })
      // Without this yargs drops a lone `-`.
      .nargs("file", 1)
      .options({
        format: choiceOption("format", "What to write", choicesOf(EXPORT_FORMATS)),
        out: textOption("out", "A file to write, in place of standard output"),
        raw: { type: "boolean", describe: "The file is bare records, with no fixrec header" },
        schema: textOption("schema", "The schema that describes the records"),
        record: textOption("record", "Its record, if it has several"),
        offset: wholeNumberOption("offset", "Bytes to skip before the first record"),
        count: wholeNumberOption("count", "Records to read; without it, all"),
      }),

  async run(args) {
    const { source, inputs } = await openInput(args);
    const encode = await EXPORT_FORMATS[args.format]();
    if (args.out === undefined || isStandardOutput(args.out)) return { output: encode(source) };
    const { writeOutputFile } = await import("../../data/output-file.js");
    await writeOutputFile(args.out, encode(source), inputs);
    return {};
  },
});

interface InputArgs extends RawRange {
  readonly file: string;
  readonly raw: boolean | undefined;
  readonly schema: string | undefined;
  readonly record: string | undefined;
}

/** `inputs` are the files that the records depend on. */
async function openInput(args: InputArgs): Promise<{ source: RecordSource; inputs: string[] }> {
  if (!args.raw || args.schema === undefined) {
    throw new UsageError("export needs --raw and --schema, to know what the bytes mean");
  }
  const { openSchema, selectLayout } = await import("../schema.js");
  const { rawSource } = await import("../../data/raw-source.js");
  const schema = openSchema(args.schema);
  const layout = selectLayout(schema, args.record, "with --record");
  return { source: rawSource(args.file, layout, args), inputs: [args.file, ...schema.paths] };
}

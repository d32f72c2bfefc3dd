import { TEXT_FORMATS } from "../../data/import/formats.js";
import { defineCommand } from "../command.js";
import { optionalChoiceOption, requiredText, textOption } from "../options.js";
import { flagsOf, TEXT_FLAGS, textOptionsOf } from "../text-flags.js";

/** The command `fixrec infer`. */
export const inferCommand = defineCommand({
  name: "infer",
  summary: "Print a schema that takes a table or a JSON file",
  examples: [
    ["trades.csv > trade.fixrec", "A schema to import that table with"],
    ["- --record Event", "From a pipe"],
  ],
  positionals: { text: requiredText("A file, or - for a pipe") },
  options: {
    record: textOption("The record's name, by default made from the file's"),
    format: optionalChoiceOption(
      "The input's format, if its name and content do not show it",
      TEXT_FORMATS,
    ),
    ...TEXT_FLAGS,
  },

  async run(args) {
    const request = { ...args, ...textOptionsOf(args) };
    const { inferSchema } = await import("../../data/infer/index.js");
    const { schema, record, options, warnings } = await inferSchema(request);
    const flags = [...(record ? [`--record ${record}`] : []), ...flagsOf(options)];
    const notes = warnings.map((warning) => `warning: ${warning}`);
    if (flags.length > 0) notes.push(`Import it with: ${flags.join(" ")}`);
    return { output: schema, notes };
  },
});

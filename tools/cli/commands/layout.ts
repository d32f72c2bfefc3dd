import { defineCommand } from "../command.js";
import { choiceOption, requiredText, textOption } from "../options.js";
import { UsageError } from "../outcome.js";

/** The command `fixrec layout`. */
export const layoutCommand = defineCommand({
  name: "layout",
  summary: "Show where each field lies",
  examples: [
    ["trade.fixrec", "A table and a byte map of each record"],
    ["trade.fixrec Trade --format svg > trade.svg", "A picture of one"],
  ],
  positionals: {
    schema: requiredText("A schema file"),
    Record: textOption("One of its records, unions or protocols"),
  },
  options: {
    record: textOption("The same as [Record]"),
    format: choiceOption("How to show it", ["text", "json", "svg"]),
  },

  async run({ schema: file, Record: positional, record: option, format }) {
    if (positional && option) throw new UsageError("give [Record] or --record, not both");
    const record = positional ?? option;
    const { openSchema, selectLayout, selectLayouts } = await import("../schema.js");
    const schema = openSchema(file);
    const diagnostics = schema.warnings;
    if (format === "json") {
      const layout = selectLayout(schema, record);
      return { output: `${JSON.stringify(layout, null, 2)}\n`, diagnostics };
    }
    const draw =
      format === "svg"
        ? (await import("../../report/svg.js")).layoutsAsSvg
        : (await import("../../report/text.js")).layoutsAsText;
    return { output: draw(selectLayouts(schema, record)), diagnostics };
  },
});

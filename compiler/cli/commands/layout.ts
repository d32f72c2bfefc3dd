import { defineCommand } from "../command.js";
import { choiceOption } from "../options.js";

export const layoutCommand = defineCommand({
  name: "layout",
  positionals: "<schema> [record]",
  summary: "Show where each field lies",
  examples: [
    ["trade.fixrec", "A table and a byte map of each record"],
    ["trade.fixrec Trade --format svg > trade.svg", "A picture of one"],
  ],
  options: (parser) =>
    parser
      .positional("schema", { type: "string", demandOption: true, describe: "A schema file" })
      .positional("record", { type: "string", describe: "One of its records or unions" })
      .options({ format: choiceOption("format", "How to show it", ["text", "json", "svg"]) }),

  async run({ schema: file, record, format }) {
    const { openSchema, selectLayout, selectLayouts } = await import("../schema.js");
    const schema = openSchema(file);
    const diagnostics = schema.warnings;
    if (format === "json") {
      const layout = selectLayout(schema, record, "after the schema");
      return { output: `${JSON.stringify(layout, null, 2)}\n`, diagnostics };
    }
    const draw =
      format === "svg"
        ? (await import("../../report/svg.js")).layoutsAsSvg
        : (await import("../../report/text.js")).layoutsAsText;
    return { output: draw(selectLayouts(schema, record)), diagnostics };
  },
});

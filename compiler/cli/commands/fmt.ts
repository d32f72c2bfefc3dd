import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { schemasPositional } from "../options.js";

export const fmtCommand = defineCommand({
  name: "fmt",
  positionals: "<schemas..>",
  summary: "Rewrite schemas in the one style",
  examples: [
    ["schemas", "Format every schema in a folder"],
    ["schemas --check", "Fail if one is not formatted"],
  ],
  options: (parser) =>
    parser
      .positional("schemas", schemasPositional)
      .options({
        check: { type: "boolean", describe: "Write nothing, and fail if a file would change" },
      }),

  async run({ schemas, check }) {
    const { Reporter } = await import("../../diagnostics/reporter.js");
    const { writeAtomically } = await import("../../io/files.js");
    const { findSchemas, readSchema } = await import("../../load.js");
    const { formatSchema } = await import("../../syntax/format.js");
    const reporter = new Reporter();
    const notes: string[] = [];
    let [changed, unchanged] = [0, 0];
    for (const file of findSchemas(schemas, reporter)) {
      const source = readSchema(file, reporter);
      if (!source) continue;
      const text = formatSchema(source, reporter);
      if (text === undefined)
        notes.push(`Left ${source.path} as it is, since it has a syntax error`);
      else if (text === source.text) unchanged++;
      else {
        changed++;
        if (!check) writeAtomically(file, text);
        notes.push(`${check ? "Not formatted:" : "Formatted"} ${source.path}`);
      }
    }
    if (unchanged > 0) notes.push(`${counted(unchanged, "file")} already formatted`);
    const failed = reporter.errorCount > 0 || (check === true && changed > 0);
    return { diagnostics: reporter.diagnostics(), notes, failed };
  },
});

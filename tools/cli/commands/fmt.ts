import fs from "node:fs";
import { decodeText, writeAtomically } from "../../../compiler/internal/basics.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { schemasPositional, switchOption } from "../options.js";

/** The command `fixrec fmt`. */
export const fmtCommand = defineCommand({
  name: "fmt",
  summary: "Rewrite schemas in the one style",
  examples: [
    ["schemas", "Format every schema in a folder"],
    ["schemas --check", "Fail if one is not formatted"],
  ],
  positionals: { schemas: schemasPositional },
  options: {
    check: switchOption("Write nothing, and fail if a file would change"),
  },

  async run({ schemas, check }) {
    const { Reporter, findSchemas } = await import("../../../compiler/internal/basics.js");
    const { readSchema, formatSchema } = await import("../../../compiler/internal/analysis.js");
    const reporter = new Reporter();
    const files = findSchemas(schemas, reporter);
    const diagnostics = [...reporter.diagnostics()];
    const notes: string[] = [];
    let [changed, unchanged] = [0, 0];
    for (const file of files) {
      // A shared reporter would fill up, and hide the errors of the later files.
      const fileReporter = new Reporter();
      const source = readSchema(file, fileReporter);
      const text = source && formatSchema(source, fileReporter);
      diagnostics.push(...fileReporter.diagnostics());
      if (!source) continue;
      if (text === undefined)
        notes.push(`Left ${source.path} as it is, since it has a syntax error`);
      else if (text === source.text) unchanged++;
      else {
        changed++;
        if (!check) writeAtomically(file, withLineEndsOf(file, text));
        notes.push(`${check ? "Not formatted:" : "Formatted"} ${source.path}`);
      }
    }
    if (unchanged > 0) notes.push(`${counted(unchanged, "file")} already formatted`);
    const failed =
      diagnostics.some(({ severity }) => severity === "error") || (check === true && changed > 0);
    return { diagnostics, notes, failed };
  },
});

/** A file keeps the line end of its first line, so that a diff shows only what was formatted. */
function withLineEndsOf(file: string, text: string): string {
  const usesCrlf = /^[^\n]*\r\n/.test(decodeText(fs.readFileSync(file)));
  return usesCrlf ? text.replaceAll("\n", "\r\n") : text;
}

import { IMPORT_FORMATS } from "../../data/import/formats.js";
import { iconv } from "../../../compiler/internal/basics.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import {
  noLockOption,
  optionalChoiceOption,
  repeatedOption,
  requiredText,
  switchOption,
  textOption,
  wholeNumberOption,
} from "../options.js";
import { UsageError } from "../outcome.js";
import { ProgressLine } from "../progress.js";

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
    format: optionalChoiceOption("What the input is, if not evident", IMPORT_FORMATS),
    offset: wholeNumberOption("With --format raw: bytes to skip before the first record"),
    count: wholeNumberOption("With --format raw: records to read; without it, all"),
    encoding: textOption("The text's encoding, if it is not UTF-8, UTF-16 or Windows-1252"),
    delimiter: textOption("The character between cells, or `tab`"),
    "date-order": optionalChoiceOption("How to read 03/04/2024", ["dmy", "mdy", "ymd"]),
    decimal: optionalChoiceOption("The decimal mark", ["point", "comma"]),
    "years-from": wholeNumberOption("The first year that two digits can mean, such as 1950"),
    epoch: optionalChoiceOption("What a time that is one number counts", [
      "s",
      "ms",
      "us",
      "ns",
      "excel",
    ]),
    "allow-loss": switchOption("Cut times that are finer than their field"),
    null: repeatedOption("A word that means no value"),
    "keep-empty-rows": switchOption("Read a row of empty cells as a record"),
    escape: optionalChoiceOption("How MySQL and PostgreSQL's COPY escape text", ["backslash"]),
    "skip-lines": wholeNumberOption("Lines of titles to pass over"),
    "no-header": switchOption("The table has no header: its columns are the fields in order"),
    column: repeatedOption("NAME=FIELD: the field for a column or key of another name"),
    "no-lock": noLockOption,
  },

  async run(args) {
    const { text, out, append, encoding } = args;
    if (append && args.force) throw new UsageError("give --append or --force, not both");
    if (args.format !== "raw" && (args.offset ?? args.count) !== undefined)
      throw new UsageError("--offset and --count need --format raw");
    if (encoding !== undefined) checkEncoding(encoding);
    const delimiter = args.delimiter === undefined ? undefined : parseDelimiter(args.delimiter);
    const columns = parseColumns(args.column ?? []);
    if (args.yearsFrom !== undefined && (args.yearsFrom < 1000 || args.yearsFrom > 9900))
      throw new UsageError(`--years-from must be a year from 1000 to 9900, not ${args.yearsFrom}`);
    const { importFile } = await import("../../data/import/index.js");
    const { knownLayouts, openSchema, selectLayout } = await import("../schema.js");
    const schema = openSchema(args.schema);
    const { layout, $keys: keys = [] } = knownLayouts(schema, selectLayout(schema, args.record));

    const line = new ProgressLine("Importing");
    const { count, warnings } = await importFile({
      ...args,
      delimiter,
      columns,
      nullWords: args.null,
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

function checkEncoding(name: string): void {
  const isKnown: boolean = iconv().encodingExists(name);
  if (isKnown) return;
  throw new UsageError(`--encoding must name an encoding, such as shift_jis, not "${name}"`);
}

function parseColumns(pairs: readonly string[]): Map<string, string> {
  const columns = new Map<string, string>();
  for (const pair of pairs) {
    // A header may hold `=`, and a field's name cannot.
    const [, name, field] = /^\s*(\S.*?)\s*=\s*([^=\s]+)$/s.exec(pair.normalize()) ?? [];
    if (!name || !field) throw new UsageError(`--column must be NAME=FIELD, not "${pair}"`);
    if (columns.has(name)) throw new UsageError(`--column names "${name}" more than once`);
    columns.set(name, field);
  }
  return columns;
}

function parseDelimiter(given: string): string {
  if (given === "tab" || given === "\\t") return "\t";
  if (/^[^"\r\n]$/.test(given)) return given;
  throw new UsageError(`--delimiter must be \`tab\` or one character but a quote, not "${given}"`);
}

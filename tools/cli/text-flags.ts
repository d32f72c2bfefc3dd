// The flags that say how to read a table or JSON, which `import` and `infer` share.
import type { ArgumentsCamelCase, InferredOptionTypes } from "yargs";
import { iconv } from "../../compiler/internal/basics.js";
import type { TextOptions } from "../data/import/contract.js";
import {
  optionalChoiceOption,
  repeatedOption,
  switchOption,
  textOption,
  wholeNumberOption,
} from "./options.js";
import { UsageError } from "./outcome.js";

/** These are the flags' definitions. */
export const TEXT_FLAGS = {
  encoding: textOption("The text's encoding, if it is not UTF-8, UTF-16 or Windows-1252"),
  delimiter: textOption("The character between cells, or `tab`"),
  "date-order": optionalChoiceOption("How to read 03/04/2024", ["dmy", "mdy", "ymd"]),
  decimal: optionalChoiceOption("The decimal mark", ["point", "comma"]),
  "years-from": wholeNumberOption("The first year that two digits can mean, such as 1950"),
  null: repeatedOption("A word that means no value"),
  "keep-empty-rows": switchOption("Read a row of empty cells as a record"),
  escape: optionalChoiceOption("Read the escapes of MySQL and of PostgreSQL's COPY", ["backslash"]),
  "skip-lines": wholeNumberOption("Lines of titles to pass over"),
  "no-header": switchOption("The table has no header: its columns are the fields in order"),
  column: repeatedOption("NAME=FIELD: the field for a column or key of another name"),
};

/** Checks the flags of a call, and gives the options that differ from them in name or form. */
export function textOptionsOf(
  args: ArgumentsCamelCase<InferredOptionTypes<typeof TEXT_FLAGS>>,
): Pick<TextOptions, "delimiter" | "columns" | "nullWords"> {
  const { encoding, delimiter, yearsFrom } = args;
  if (encoding !== undefined) checkEncoding(encoding);
  if (yearsFrom !== undefined && (yearsFrom < 1000 || yearsFrom > 9900))
    throw new UsageError(`--years-from must be a year from 1000 to 9900, not ${yearsFrom}`);
  return {
    delimiter: delimiter === undefined ? undefined : parseDelimiter(delimiter),
    columns: parseColumns(args.column ?? []),
    nullWords: args.null,
  };
}

/** Spells options as the flags that give them, for a shell. */
export function flagsOf(options: TextOptions): string[] {
  const values: Record<
    keyof typeof TEXT_FLAGS | "format",
    string | number | boolean | readonly string[] | undefined
  > = {
    format: options.format,
    encoding: options.encoding,
    delimiter: options.delimiter === "\t" ? "tab" : options.delimiter,
    "date-order": options.dateOrder,
    decimal: options.decimal,
    "years-from": options.yearsFrom,
    null: options.nullWords,
    "keep-empty-rows": options.keepEmptyRows,
    escape: options.escape,
    "skip-lines": options.skipLines,
    "no-header": options.noHeader,
    column: [...(options.columns ?? [])].map((pair) => pair.join("=")),
  };
  return Object.entries(values).flatMap(([name, given]) =>
    [given].flat().flatMap((value) => {
      if (value === undefined || value === false) return [];
      if (value === true) return `--${name}`;
      const text = String(value);
      return `--${name}${text.startsWith("-") ? "=" : " "}${shellWord(text)}`;
    }),
  );
}

/** A control character is escaped, so that the input can do nothing to a terminal either. */
function shellWord(text: string): string {
  if (/^[\p{L}\p{N}_=.,/-]+$/u.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", `'\\''`)}'`;
  const escaped = text.replace(/[\p{Cc}'\\]/gu, (found) =>
    Buffer.from(found).toString("hex").replace(/../g, "\\x$&"),
  );
  return `$'${escaped}'`;
}

function checkEncoding(name: string): void {
  const isKnown: boolean = iconv().encodingExists(name);
  if (isKnown) return;
  throw new UsageError(`--encoding must name an encoding, such as shift_jis, not "${name}"`);
}

function parseColumns(pairs: readonly string[]): Map<string, string> {
  const columns = new Map<string, string>();
  for (const pair of pairs) {
    // A header may hold `=`, and a field's name cannot.
    const [, name, field] = /^\s*(.*?)\s*=\s*([^=\s]+)$/s.exec(pair.normalize()) ?? [];
    if (name === undefined || !field)
      throw new UsageError(
        `--column must be NAME=FIELD, with the column's name first, not "${pair}"`,
      );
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

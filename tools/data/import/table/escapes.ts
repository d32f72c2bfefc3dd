// Reads the backslash escapes of MySQL and of PostgreSQL's COPY. An escaped quote, delimiter or line
// end is masked before the rows are split, so that the splitter knows only CSV's own rules.
import type { TextInput } from "../contract.js";
import type { Row } from "./row.js";

export const ESCAPE_ADVICE = "if backslashes are escapes here, give --escape backslash";

/** A mask is this and two hex digits. The input has none, since its own would be masked too. */
const MASK = "\\\0";
const MASKED_LINE_FEED = `${MASK}0a`;
const ESCAPED_SIGN = /\\[^\dA-Za-z\x80-\xff]/g;
const ESCAPED_SIGN_OR_QUOTE = new RegExp(`${ESCAPED_SIGN.source}|"`, "g");
const ESCAPE = /\\(?:\0(..)|([0bfnrtvZ]))/g;
const LETTERS: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  Z: "\x1a",
};
/** COPY may end its rows with the line `\.`. */
const END_MARK = `${MASK}2e`;

/** Whether a cell has backslashes, and each of them could start a usual escape. */
export function looksEscaped(cell: string): boolean {
  return cell.includes("\\") && !cell.replace(/\\[\\"',;|nrt0]/g, "").includes("\\");
}

/** Whether a backslash stands where it would change how the rows of this text are split. */
export function mayEscapeSplitting(sample: string): boolean {
  return /\\["\t\r\n,;|]/.test(sample);
}

/** COPY writes tabs and encloses no cell, so its quotes are text, and it never escapes one. */
export function isCopyText(sample: string, delimiter: string | undefined): boolean {
  const [firstLine = ""] = /[^\r\n]+/.exec(sample) ?? [];
  const hasTabs = delimiter === undefined ? firstLine.includes("\t") : delimiter === "\t";
  return hasTabs && !firstLine.startsWith('"') && !sample.replaceAll("\\\\", "").includes('\\"');
}

export function maskingEscapes(input: TextInput, isCopy: boolean): TextInput {
  const pattern = isCopy ? ESCAPED_SIGN_OR_QUOTE : ESCAPED_SIGN;
  const mask = (found: string): string => MASK + Buffer.from(found.at(-1)!).toString("hex");
  return {
    ...input,
    async *chunks() {
      let held = "";
      for await (const chunk of input.chunks()) {
        const text = (held + Buffer.from(chunk).toString("latin1")).replace(pattern, mask);
        held = text.endsWith("\\") ? "\\" : "";
        yield Buffer.from(held ? text.slice(0, -1) : text, "latin1");
      }
      yield Buffer.from(held);
    },
  };
}

/** Gives the rows of masked input with their own text and lines. */
export async function* unescapedRows(
  batches: AsyncIterable<Row[]>,
  isCopy: boolean,
): AsyncGenerator<Row[], void> {
  let maskedLines = 0;
  const unescapedRow = (row: Row): Row => {
    const line = row.line + maskedLines;
    const written = row.cells.map((cell) => {
      const lines = cell.split(MASKED_LINE_FEED);
      maskedLines += lines.length - 1;
      return lines.join("\n");
    });
    const cells = row.cells.map(unescaped);
    // An escape makes text of what would be null, as quotes do. To COPY an empty cell is text too.
    const isQuoted = (index: number): boolean =>
      row.isQuoted(index) || cells[index] !== row.cells[index] || (isCopy && cells[index] === "");
    return { cells, written, line, isQuoted };
  };
  for await (const rows of batches)
    yield rows.filter(({ cells }) => cells.length > 1 || cells[0] !== END_MARK).map(unescapedRow);
}

function unescaped(cell: string): string {
  return cell.replace(ESCAPE, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : LETTERS[letter]!,
  );
}

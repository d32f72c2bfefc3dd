// Finds the delimiter and the header together: the row that has the most of the schema's names.
import { CsvError } from "csv-parse";
import { parse } from "csv-parse/sync";
import { describe, nameList } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { ImportOptions, TextInput } from "../contract.js";
import { countLineEnds } from "../lines.js";
import { looseName, renamed } from "../names.js";
import { parserOptions } from "./parsed-rows.js";
import type { Row, TableStart } from "./row.js";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_BYTES = 256 * 1024;
const MAX_TITLE_ROWS = 100;
const [LINE_FEED, RETURN] = Buffer.from("\n\r");
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n|[\r\n])/i;

export interface Candidate {
  readonly delimiter: string;
  readonly offsetBytes: number;
  readonly cells: string[];
}

export interface FoundTable extends TableStart {
  /** The first row has this many cells. */
  readonly width: number;
  /** These rows stand above the header. */
  readonly titles: readonly Row[];
}

export async function findHeader(
  input: TextInput,
  names: readonly string[],
  { delimiter, columns }: ImportOptions,
): Promise<FoundTable> {
  const sample = await sampleOf(input);
  const known = new Set(names.map(looseName));
  const rows = readings(sample, delimiter).flat();
  const [best] = rows
    .map((row) => {
      const given = row.cells.map((cell, index) => looseName(renamed(cell, columns, index)));
      return { ...row, knownNames: new Set(given.filter((name) => known.has(name))).size };
    })
    .sort(
      (a, b) =>
        b.knownNames - a.knownNames ||
        a.offsetBytes - b.offsetBytes ||
        b.cells.length - a.cells.length,
    );
  if (!best?.knownNames) {
    const wanted = nameList(names.map((name) => ({ name })));
    throw new InputError(
      sample.toString().trim() === ""
        ? `${input.name}: it is empty; expected a header with the columns ${wanted}`
        : `${input.name}: found no header with the columns ${wanted}; give --no-header if there is none, or --column NAME=FIELD if it has other names, or else check its quotes, and give --delimiter unless it uses commas, semicolons, tabs or bars`,
    );
  }
  const titles = rows
    .filter((row) => row.delimiter === best.delimiter && row.offsetBytes < best.offsetBytes)
    .map((row) => ({ cells: row.cells, line: startAt(sample, row).line, isQuoted: () => false }));
  return { ...startAt(sample, best), titles };
}

/** Finds the first row of a table without a header. `width` is its count of columns, if that is known. */
export async function findFirstRow(
  input: TextInput,
  width: number | undefined,
  statedDelimiter: string | undefined,
): Promise<FoundTable> {
  const sample = await sampleOf(input);
  const firstRows = readings(sample, statedDelimiter).flatMap((rows) => rows.slice(0, 1));
  const split = firstRows.filter(({ cells }) => cells.length > 1);
  const fitting = split.filter(({ cells }) => cells.length === width);
  const [best = firstRows[0], rival] = width === 1 ? [] : fitting.length > 0 ? fitting : split;
  if (!best) throw new InputError(`${input.name}: it has no whole row`);
  if (rival) {
    const choices = [best, rival].map(({ delimiter }) => describe(delimiter)).join(" or at ");
    throw new InputError(`${input.name}: its rows can be split at ${choices}; give --delimiter`);
  }
  return { ...startAt(sample, best), titles: [] };
}

export function startAt(
  sample: Buffer,
  { delimiter, offsetBytes, cells }: Candidate,
): Omit<FoundTable, "titles"> {
  const isSpaced = cells.slice(1).every((cell) => cell.startsWith(" "));
  let start = offsetBytes;
  while (sample[start] === LINE_FEED || sample[start] === RETURN) start++;
  return {
    delimiters: isSpaced ? [`${delimiter} `, delimiter] : [delimiter],
    width: cells.length,
    offsetBytes: start,
    line: 1 + countLineEnds(sample.toString("utf8", 0, start)),
  };
}

/** Gives the sample's first rows under each delimiter that it may have. */
export function readings(sample: Buffer, statedDelimiter: string | undefined): Candidate[][] {
  const [sepLine = "", sep] = SEP_LINE.exec(sample.toString("utf8", 0, 256)) ?? [];
  const stated = statedDelimiter ?? sep;
  return (stated === undefined ? DELIMITERS : [stated]).map((delimiter) =>
    candidates(sample, Buffer.byteLength(sepLine), delimiter),
  );
}

export async function sampleOf(input: TextInput): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of input.chunks()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= SAMPLE_BYTES) break;
  }
  return Buffer.concat(chunks, Math.min(size, SAMPLE_BYTES));
}

function candidates(sample: Buffer, startBytes: number, delimiter: string): Candidate[] {
  const found: Candidate[] = [];
  let offsetBytes = startBytes;
  try {
    parse(sample.subarray(startBytes), {
      ...parserOptions(delimiter),
      to: MAX_TITLE_ROWS + 1,
      on_record(cells, { bytes }) {
        found.push({ delimiter, offsetBytes, cells });
        offsetBytes = startBytes + bytes;
        return null;
      },
    });
  } catch (error) {
    // The sample may end inside a quote. A real fault is met again when the rows are read.
    if (!(error instanceof CsvError)) throw error;
  }
  return found;
}

// Finds the delimiter and the header together: the row that has the most of the schema's names.
import { CsvError } from "csv-parse";
import { parse } from "csv-parse/sync";
import { InputError } from "../../input-error.js";
import type { TextInput } from "../contract.js";
import { countLineEnds } from "../lines.js";
import { looseName } from "../names.js";
import { parserOptions } from "./parsed-rows.js";
import type { TableStart } from "./row.js";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_BYTES = 256 * 1024;
const MAX_TITLE_ROWS = 100;
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n|[\r\n])/i;

interface Candidate {
  readonly delimiter: string;
  readonly offsetBytes: number;
  readonly knownNames: number;
  readonly width: number;
  readonly isSpaced: boolean;
}

export async function findHeader(
  input: TextInput,
  names: readonly string[],
  statedDelimiter: string | undefined,
): Promise<TableStart> {
  const sample = await sampleOf(input);
  const [sepLine = "", sep] = SEP_LINE.exec(sample.toString("utf8", 0, 256)) ?? [];
  const stated = statedDelimiter ?? sep;
  const known = new Set(names.map(looseName));
  const [best] = (stated === undefined ? DELIMITERS : [stated])
    .flatMap((delimiter) => candidates(sample, Buffer.byteLength(sepLine), delimiter, known))
    .sort(
      (a, b) => b.knownNames - a.knownNames || a.offsetBytes - b.offsetBytes || b.width - a.width,
    );
  if (!best?.knownNames) {
    const wanted = names.slice(0, 8).join(", ") + (names.length > 8 ? ", …" : "");
    throw new InputError(
      sample.toString().trim() === ""
        ? `${input.name}: it is empty; expected a header with the columns ${wanted}`
        : `${input.name}: found no header with the columns ${wanted}; add that row if there is none, or else check its quotes, and give --delimiter unless it uses commas, semicolons, tabs or bars`,
    );
  }
  const { delimiter, offsetBytes, isSpaced } = best;
  const line = 1 + countLineEnds(sample.toString("utf8", 0, offsetBytes));
  return { delimiters: isSpaced ? [`${delimiter} `, delimiter] : [delimiter], offsetBytes, line };
}

async function sampleOf(input: TextInput): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of input.chunks()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= SAMPLE_BYTES) break;
  }
  return Buffer.concat(chunks, Math.min(size, SAMPLE_BYTES));
}

function candidates(
  sample: Buffer,
  startBytes: number,
  delimiter: string,
  known: ReadonlySet<string>,
): Candidate[] {
  const found: Candidate[] = [];
  let offsetBytes = startBytes;
  try {
    parse(sample.subarray(startBytes), {
      ...parserOptions(delimiter),
      to: MAX_TITLE_ROWS + 1,
      on_record(cells, { bytes }) {
        const knownNames = new Set(cells.map(looseName).filter((name) => known.has(name))).size;
        const isSpaced = cells.slice(1).every((cell) => cell.startsWith(" "));
        found.push({ delimiter, offsetBytes, knownNames, width: cells.length, isSpaced });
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

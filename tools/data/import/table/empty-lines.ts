// In a table of one column an empty line is a row, which the splitter has passed over.
import type { TextInput } from "../contract.js";
import { countLineEnds } from "../lines.js";
import { lineOfCell, type Row } from "./row.js";

/** Puts an empty row on each line from `firstLine` on that no row covers. */
export async function* withEmptyLines(
  batches: AsyncIterable<Row[]>,
  input: TextInput,
  firstLine: number,
): AsyncGenerator<Row[], void> {
  let next = firstLine;
  function* emptyRowsBefore(line: number): Generator<Row[]> {
    while (next < line) yield [{ cells: [""], line: next++, isQuoted: () => false }];
  }
  for await (const rows of batches) {
    for (const row of rows) {
      yield* emptyRowsBefore(row.line);
      yield [row];
      next = lineOfCell(row, row.cells.length) + 1;
    }
  }
  yield* emptyRowsBefore((await lineEndsIn(input)) + 1);
}

async function lineEndsIn(input: TextInput): Promise<number> {
  let count = 0;
  let last = "";
  for await (const chunk of input.chunks()) {
    const text = last + Buffer.from(chunk).toString("latin1");
    count += countLineEnds(text) - countLineEnds(last);
    last = text.slice(-1);
  }
  return count;
}

// Finds a table's delimiter and its header with no schema to go by, from the shape of its rows.
import { type Candidate, readings } from "../import/table/header.js";

interface Reading {
  readonly header: Candidate;
  /** The rows before the header that are not empty. */
  readonly titleCount: number;
  /** Most rows have this many cells. */
  readonly width: number;
  /** This share of the rows has that width. */
  readonly regularity: number;
}

const isFilled = (cell: string): boolean => cell.trim() !== "";

/** Gives the reading under which the rows are most alike, or undefined if there are none. */
export function likeliestReading(
  sample: Buffer,
  statedDelimiter: string | undefined,
): Reading | undefined {
  const [best] = readings(sample, statedDelimiter)
    .flatMap(readingOf)
    .sort(
      (a, b) =>
        Number(b.width > 1) - Number(a.width > 1) ||
        b.regularity - a.regularity ||
        b.width - a.width,
    );
  return best;
}

function readingOf(allRows: readonly Candidate[]): Reading[] {
  const rows = allRows.filter(({ cells }) => cells.some(isFilled));
  if (rows.length === 0) return [];
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]!;
  const isTitle = ({ cells }: Candidate): boolean => {
    const filled = cells.findLastIndex(isFilled) + 1;
    // A header that lacks a name or so is still the header, so that import's error points at it.
    return filled < width && filled <= width / 2;
  };
  const titleCount = Math.max(
    0,
    rows.findIndex((row) => !isTitle(row)),
  );
  const [first, header] = [rows[0]!, rows[titleCount]!];
  const regularity = count / rows.length;
  // A row of nothing but numbers is a record, so what stands above it is no title.
  if (titleCount > 0 && !header.cells.some((cell) => /\p{L}/u.test(cell)))
    return [{ header: first, titleCount: 0, width: first.cells.length, regularity: 0 }];
  return [{ header, titleCount, width, regularity }];
}

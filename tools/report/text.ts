import type { Layout } from "../../runtime/internal/values.js";
import { BYTES_PER_LINE, type MapCell, type MapLine } from "./byte-map.js";
import { COLUMNS, reportOf, type Row } from "./report.js";
import { clipped } from "./wording.js";

const BYTE_WIDTH = 9;

/** Prints a table of offsets and a byte map for each layout. */
export function layoutsAsText(layouts: readonly Layout[]): string {
  const sections = layouts
    .map(reportOf)
    .flatMap(({ title, summary, rows, map, notes }) => [
      `${title}: ${summary}`,
      [...tableLines(rows), ...notes].join("\n"),
      drawMap(map).join("\n"),
    ]);
  return `${sections.join("\n\n")}\n`;
}

/** Prints the rows under a heading, with numbers set to the right. */
export function tableLines(rows: readonly Row[]): string[] {
  const table = [COLUMNS, ...rows.map(({ cells }) => cells)];
  const widths = COLUMNS.map((_, i) =>
    table.reduce((most, cells) => Math.max(most, cells[i]!.length), 0),
  );
  const pad = (cell: string, i: number): string =>
    i < COLUMNS.indexOf("Field") ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!);
  return table.map((cells) => cells.map(pad).join("  ").trimEnd());
}

function drawMap(map: readonly MapLine[]): string[] {
  const gutter = Math.max(COLUMNS[0].length, `${map.at(-1)?.offset}`.length);
  const ruler = Array.from({ length: BYTES_PER_LINE }, (_, i) => `+${i}`.padEnd(BYTE_WIDTH));
  return [
    `${" ".repeat(gutter)}  ${ruler.join("").trimEnd()}`,
    ...map.map(
      ({ offset, cells }) => `${`${offset}`.padStart(gutter)} |${cells.map(drawCell).join("")}`,
    ),
  ];
}

function drawCell({ label, size }: MapCell): string {
  const width = size * BYTE_WIDTH - 1;
  return `${clipped(label, width).padEnd(width)}|`;
}

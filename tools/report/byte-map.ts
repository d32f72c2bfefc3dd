// A byte map is a record's bytes, cut into lines.
import type { Part } from "./parts.js";

export const BYTES_PER_LINE = 8;

export interface MapCell {
  readonly part: Part;
  readonly label: string;
  readonly column: number;
  readonly size: number;
}

export interface MapLine {
  readonly offset: number;
  readonly cells: MapCell[];
}

/** A run of lines that one part fills is drawn as one, so a part takes three lines at most. */
export function mapLines(spans: readonly Part[]): MapLine[] {
  const lines: MapLine[] = [];
  for (const part of spans) {
    // A tail has any length, and is drawn to the end of its first whole line.
    const end =
      part.role === "tail"
        ? (Math.ceil(part.offset / BYTES_PER_LINE) + 1) * BYTES_PER_LINE
        : part.offset + part.size;
    for (let at = part.offset; at < end;) {
      const column = at % BYTES_PER_LINE;
      const size = Math.min(BYTES_PER_LINE - column, end - at);
      const lineCount = size === BYTES_PER_LINE ? Math.floor((end - at) / size) : 1;
      const run = lineCount > 1 ? ` (${lineCount} lines)` : "";
      const label = (at > part.offset ? "…" : "") + labelOf(part) + run;
      if (column === 0) lines.push({ offset: at, cells: [] });
      lines.at(-1)?.cells.push({ part, label, column, size });
      at += lineCount * size;
    }
  }
  return lines;
}

function labelOf(part: Part): string {
  if (part.role === "padding") return "(pad)";
  if (part.role === "pointer") return `${part.path} (pointer)`;
  if (part.role === "tail") return "(tail)…";
  if (part.role !== "bits") return part.path;
  const members = (part.inner?.() ?? []).filter(({ role }) => role !== "padding");
  return members.map(({ path }) => path.slice(path.lastIndexOf(".") + 1)).join(",");
}

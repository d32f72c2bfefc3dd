import { availableParallelism, cpus } from "node:os";

/** The first column is aligned left and the others, which hold figures, right. */
export function markdownTable(header, rows) {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column].length)),
  );
  const pad = (cell, column) =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (column === 0 ? "-" : ":"));
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n");
}

export function hardwareLine() {
  const processor = cpus()[0]?.model.trim() ?? "unknown processor";
  const system = `${process.platform} ${process.arch}`;
  return `${processor}, ${availableParallelism()} cores, ${system}, Node.js ${process.versions.node}`;
}

export function formatFigure(figure) {
  return figure === undefined ? "–" : Math.round(figure).toLocaleString("en-US");
}

/** Rounds down, so that a miss never prints as its target. */
export function formatRatio(ratio, target) {
  const text = `${(Math.floor(ratio * 100) / 100).toFixed(2)}×`;
  return ratio < target ? `**${text} miss**` : text;
}

/** For a ratio that must not pass `limit`. Rounds up, so that a miss never prints as its limit. */
export function formatCost(ratio, limit) {
  const text = `${(Math.ceil(ratio * 100) / 100).toFixed(2)}×`;
  return ratio > limit ? `**${text} miss**` : text;
}

/** For a figure that must stay under `limit`. */
export function formatUnder(figure, limit) {
  return figure < limit ? formatFigure(figure) : `**${formatFigure(figure)} miss**`;
}

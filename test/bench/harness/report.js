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

function hardwareLine() {
  const processor = cpus()[0]?.model.trim() ?? "unknown processor";
  const system = `${process.platform} ${process.arch}`;
  return `${processor}, ${availableParallelism()} cores, ${system}, Node.js ${process.versions.node}.`;
}

export function formatFigure(figure) {
  return figure === undefined ? "–" : Math.round(figure).toLocaleString("en-US");
}

export function formatRatio(ratio) {
  return `${ratio.toFixed(2)}×`;
}

/** Prints the machine, and then each section that is not empty. */
export function printReport(...sections) {
  console.log([hardwareLine(), ...sections.filter(Boolean)].join("\n\n"));
}

import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";

const PARTS = {
  ways: ["zeros", "zeros, into", "deflate level 2", "raw bytes"].map((way) => ({
    data: "i32, 52% zeros",
    way,
  })),
  data: ["f32, 52% zeros", "i32, 99% zeros in runs", "i32, no zeros"].map((data) => ({
    data,
    way: "zeros",
  })),
};
const { parts, values, turns } = readOptions({ parts: Object.keys(PARTS) }, { values: 40_000_000 });
const jobs = parts.flatMap((part) => PARTS[part]).map((job) => ({ ...job, values }));
const results = runInTurns(new URL("worker.js", import.meta.url), jobs, turns);

const rows = results.map(({ data, way, median }) => [
  `${data}: ${way}`,
  `${median.percent.toFixed(2)}%`,
  ...[median.writeMs, median.readMs, median.extraMiB].map(formatFigure),
]);
const header = [
  `${formatFigure(values)} values`,
  "Size",
  "Write ms",
  "Read ms",
  "MiB beyond the array",
];
printReport(markdownTable(header, rows), parts.includes("ways") && comparison());

function comparison() {
  const [zeros, into, deflate] = results.map(({ median }) => median);
  const lead = (ours, figure) => formatRatio(deflate[figure] / ours[figure]);
  return (
    `\`zeros\` writes ${lead(zeros, "writeMs")} as fast as deflate. It reads ` +
    `${lead(zeros, "readMs")} as fast into a new array, and ${lead(into, "readMs")} with \`into\`.`
  );
}

import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, hardwareLine, markdownTable } from "../harness/report.js";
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
const { parts, values, turns } = readOptions(
  { parts: Object.keys(PARTS) },
  { values: 220_000_000, turns: 1 },
);
const jobs = parts.flatMap((part) => PARTS[part]).map((job) => ({ ...job, values }));
const results = runInTurns(new URL("worker.js", import.meta.url), jobs, turns);

const rows = results.map(({ data, way, median }) => [
  `${data}: ${way}`,
  `${median.percent.toFixed(2)}%`,
  ...[median.writeMs, median.readMs, median.extraMiB].map(formatFigure),
]);
console.log(`${hardwareLine()}.\n`);
console.log(
  markdownTable(
    [`${formatFigure(values)} values`, "Size", "Write ms", "Read ms", "MiB beyond the array"],
    rows,
  ),
);
if (parts.includes("ways")) {
  const [zeros, into, deflate] = results.map(({ median }) => median);
  const lead = (ours, figure, target) => formatRatio(deflate[figure] / ours[figure], target);
  console.log(
    `\n\`zeros\` writes ${lead(zeros, "writeMs", 5)} and reads ${lead(zeros, "readMs", 3)} as fast as deflate, and ${lead(into, "readMs", 6)} with \`into\`.`,
  );
}

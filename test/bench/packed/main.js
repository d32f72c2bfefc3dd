import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, hardwareLine, markdownTable } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";

const { values, turns } = readOptions({}, { values: 220_000_000, turns: 1 });
const jobs = [
  { data: "i32, 52% zeros", way: "zeros" },
  { data: "i32, 52% zeros", way: "deflate level 2" },
  { data: "i32, 52% zeros", way: "raw bytes" },
  { data: "f32, 52% zeros", way: "zeros" },
  { data: "i32, 99% zeros in runs", way: "zeros" },
  { data: "i32, no zeros", way: "zeros" },
].map((job) => ({ ...job, values }));
const results = runInTurns(new URL("worker.js", import.meta.url), jobs, turns);

const rows = results.map(({ data, way, best }) => [
  `${data}: ${way}`,
  `${best.percent.toFixed(2)}%`,
  ...[best.writeMs, best.readMs, best.extraMiB].map(formatFigure),
]);
const [zeros, deflate] = results.map(({ best }) => best);
const lead = (figure, target) => formatRatio(deflate[figure] / zeros[figure], target);
console.log(`${hardwareLine()}.\n`);
console.log(
  markdownTable(
    [`${formatFigure(values)} values`, "Size", "Write ms", "Read ms", "MiB beyond the array"],
    rows,
  ),
);
console.log(
  `\n\`zeros\` writes ${lead("writeMs", 5)} and reads ${lead("readMs", 3)} as fast as deflate.`,
);

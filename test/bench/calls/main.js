import { generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { schema } from "./workload.js";

const tables = { speed: speedTable, memory: memoryTable };

const { parts, turns } = readOptions({ parts: Object.keys(tables) });
generateFixrec(schema);
printReport(...parts.map((part) => tables[part]()));

function speedTable() {
  const widths = [1, 100];
  const jobs = ["fixrec", "grpc-js"].map((entrant) => ({ entrant, widths }));
  const [ours, theirs] = runInTurns(new URL("speed-worker.js", import.meta.url), jobs, turns);
  const rows = widths.map((width) => [
    `${width} at a time`,
    formatFigure(1e9 / ours.median[width]),
    formatFigure(1e9 / theirs.median[width]),
    formatRatio(theirs.median[width] / ours.median[width]),
  ]);
  return markdownTable(["Calls a second", "fixrec", "grpc-js", "fixrec's lead"], rows);
}

function memoryTable() {
  const counts = [100_000, 500_000, 1_000_000];
  const jobs = [false, true].map((isAborted) => ({ isAborted, counts }));
  const rows = runInTurns(new URL("memory-worker.js", import.meta.url), jobs, 1).map(
    ({ isAborted, median }) => [
      isAborted ? "Aborted" : "Answered",
      ...counts.map((count) => formatFigure(median[count] / 1024)),
    ],
  );
  return markdownTable(
    ["KiB in use", ...counts.map((count) => `${formatFigure(count)} calls`)],
    rows,
  );
}

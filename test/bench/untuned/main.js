import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { generatedPath, generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runSideBySide } from "../harness/turns.js";
import { workloads } from "./workloads.js";

const ENTRANTS = ["fixrec", "avsc", "msgpackr"];
const { turns, rows: names } = readOptions({ rows: Object.keys(workloads) });
const schema = generatedPath("untuned.fixrec");
fs.mkdirSync(generatedPath(), { recursive: true });
fs.writeFileSync(
  schema,
  Object.values(workloads)
    .flat()
    .map((record) => record.schema)
    .join("\n"),
);
generateFixrec(pathToFileURL(schema));

const jobs = names.flatMap((workload) => ENTRANTS.map((entrant) => ({ workload, entrant })));
const results = await runSideBySide(
  new URL("worker.js", import.meta.url),
  jobs,
  turns,
  (job) => job.workload,
);
const rows = names.map((name) => {
  const [own, ...peers] = results
    .filter(({ workload }) => workload === name)
    .map(({ median }) => median);
  const lead = (side) => formatRatio(Math.min(...peers.map((peer) => peer[side])) / own[side]);
  const cells = [own, ...peers].map(
    ({ write, read }) => `${formatFigure(write)} / ${formatFigure(read)}`,
  );
  return [name, ...cells, `${lead("write")} / ${lead("read")}`];
});
printReport(markdownTable(["Nanoseconds, write / read", ...ENTRANTS, "fixrec's lead"], rows));

import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { generate } from "../codecs/entrants/fixrec.js";
import { generatedPath, generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runSideBySide } from "../harness/turns.js";
import { workloads } from "../untuned/workloads.js";

const WAYS = ["All at once", "Among 50 types", "One at a time", "By hand"];
const { turns, records } = readOptions({ records: ["Sample", "Tick", "Person", "Order"] });
generate();
const schema = generatedPath("crowd.fixrec");
fs.writeFileSync(schema, workloads["50 types at once"].map((record) => record.schema).join("\n"));
generateFixrec(pathToFileURL(schema));

const jobs = records.flatMap((record) => WAYS.map((way) => ({ record, way })));
const results = await runSideBySide(
  new URL("worker.js", import.meta.url),
  jobs,
  turns,
  (job) => job.record,
);
const rows = records.map((name) => {
  const figures = results.filter(({ record }) => record === name).map(({ median }) => median);
  const [, crowded, , byHand] = figures;
  const cost = (side) => formatRatio(crowded[side] / byHand[side]);
  const cells = figures.map(({ write, read }) => `${write.toFixed(1)} / ${read.toFixed(1)}`);
  return [name, ...cells, `${cost("write")} / ${cost("read")}`];
});
printReport(markdownTable(["Nanoseconds, write / read", ...WAYS, "Among 50 ÷ by hand"], rows));

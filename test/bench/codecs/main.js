import { MissingToolError } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { printReport } from "../harness/report.js";
import { runSideBySide } from "../harness/turns.js";
import { entrants, importEntrant, modeTitles } from "./entrants.js";
import { ratioTable, timeTable } from "./tables.js";
import { workloads } from "./workloads.js";

const options = readOptions({
  entrants: Object.keys(entrants),
  records: Object.keys(workloads),
  modes: Object.keys(modeTitles),
});

const rows = [];
const absences = [];
for (const entrant of options.entrants) {
  const { generate, modes } = await importEntrant(entrant);
  try {
    await generate?.();
    rows.push(...options.modes.filter((mode) => mode in modes).map((mode) => ({ entrant, mode })));
  } catch (error) {
    if (!(error instanceof MissingToolError)) throw error;
    absences.push(`Left out ${entrant}: ${error.message}.`);
    console.error(absences.at(-1));
  }
}
if (rows.length === 0) {
  console.error("None of the chosen entrants can run in the chosen modes.");
  process.exit(1);
}

const jobs = options.records.flatMap((record) => rows.map((row) => ({ ...row, record })));
const results = await runSideBySide(
  new URL("worker.js", import.meta.url),
  jobs,
  options.turns,
  (job) => job.record,
);

printReport(
  timeTable(results, rows, options.records),
  ratioTable(results, options.records),
  ...absences,
);

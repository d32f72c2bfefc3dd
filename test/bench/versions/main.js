import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns, runSideBySide } from "../harness/turns.js";
import { records as avroRecords } from "./avsc.js";
import { generate } from "./fixrec.js";
import { recordHistory } from "./histories.js";
import { workloads } from "./workloads.js";

/** Version 2 and version 1 each read their own bytes, and then version 2 reads those of version 1. */
const AGES = ["today", "own", "older"];
const VERSION_COUNTS = [10, 100];
const tables = { read: readTable, generate: generateTable };

const { parts, turns } = readOptions({ parts: Object.keys(tables) });
generate();
const sections = [];
for (const part of parts) sections.push(await tables[part]());
printReport(...sections);

async function readTable() {
  const cases = Object.keys(workloads).flatMap((record) =>
    ["fixrec", ...(avroRecords.includes(record) ? ["avsc"] : [])].map((entrant) => ({
      record,
      entrant,
    })),
  );
  const jobs = cases.flatMap((each) => AGES.map((age) => ({ ...each, age })));
  const results = await runSideBySide(
    new URL("read-worker.js", import.meta.url),
    jobs,
    turns,
    (job) => job.record,
  );
  const rows = cases.map(({ record, entrant }, index) => {
    const [today, own, older] = results
      .slice(AGES.length * index)
      .map(({ median }) => median.nanoseconds);
    const cost = formatRatio(older / Math.max(today, own));
    return [
      `${record}, ${entrant}`,
      ...[today, own, older].map((time) => formatFigure(time)),
      cost,
    ];
  });
  return markdownTable(
    ["Nanoseconds a read", "Today's", "Its own", "Older", "Older ÷ the slower"],
    rows,
  );
}

async function generateTable() {
  for (const count of VERSION_COUNTS) await recordHistory(count);
  const jobs = VERSION_COUNTS.map((count) => ({ count }));
  const results = runInTurns(new URL("generate-worker.js", import.meta.url), jobs, turns);
  const [first] = results;
  const rows = results.map(({ count, median: { milliseconds } }) => [
    String(count),
    formatFigure(milliseconds),
    formatRatio(milliseconds / first.median.milliseconds),
  ]);
  return markdownTable(["Recorded versions", "Milliseconds to generate", "Growth"], rows);
}

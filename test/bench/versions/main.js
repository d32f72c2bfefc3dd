import { readOptions } from "../harness/options.js";
import { formatCost, formatFigure, hardwareLine, markdownTable } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { generate } from "./fixrec.js";
import { recordHistory } from "./histories.js";
import { workloads } from "./workloads.js";

const READ_COST_LIMITS = { fixrec: 2.5, avsc: Infinity };
const VERSION_COUNTS = [10, 100];
const tables = { read: readTable, generate: generateTable };

const { parts, turns } = readOptions({ parts: Object.keys(tables) });
generate();
const sections = [`Turns: ${turns}. ${hardwareLine()}.`];
for (const part of parts) sections.push(await tables[part]());
console.log(sections.join("\n\n"));

function readTable() {
  const cases = Object.keys(workloads).flatMap((record) =>
    Object.keys(READ_COST_LIMITS).map((entrant) => ({ record, entrant })),
  );
  const jobs = cases.flatMap((each) => ["today", "older"].map((age) => ({ ...each, age })));
  const results = runInTurns(new URL("read-worker.js", import.meta.url), jobs, turns);
  const rows = cases.map(({ record, entrant }, index) => {
    const [today, older] = results.slice(2 * index).map(({ best }) => best.nanoseconds);
    const cost = formatCost(older / today, READ_COST_LIMITS[entrant]);
    return [`${record}, ${entrant}`, formatFigure(today), formatFigure(older), cost];
  });
  return markdownTable(["Nanoseconds a read", "Today's", "Older", "Older ÷ today's"], rows);
}

async function generateTable() {
  for (const count of VERSION_COUNTS) await recordHistory(count);
  const jobs = VERSION_COUNTS.map((count) => ({ count }));
  const results = runInTurns(new URL("generate-worker.js", import.meta.url), jobs, turns);
  const [first] = results;
  const rows = results.map(({ count, best: { milliseconds } }) => [
    String(count),
    formatFigure(milliseconds),
    formatCost(milliseconds / first.best.milliseconds, count / first.count),
  ]);
  return markdownTable(["Recorded versions", "Milliseconds to generate", "Growth"], rows);
}

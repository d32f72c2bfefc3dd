import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { generatedPath, generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import {
  formatCost,
  formatFigure,
  formatRatio,
  formatUnder,
  hardwareLine,
  markdownTable,
} from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { entrants, schema } from "./entrants.js";

const SQLITE = "better-sqlite3";
/** fixrec should be `target` times as fast as the fastest of `rivals`. */
const OPERATIONS = {
  append: { title: "Append, one commit", target: 8, rivals: [SQLITE, "lmdb"] },
  cachedGet: { title: "Get, large cache", target: 3, rivals: ["lmdb"] },
  uncachedGet: { title: "Get, small cache", target: 2.5, rivals: [SQLITE] },
  scan: { title: "Scan", target: 3, rivals: [SQLITE, "lmdb"] },
  sum: { title: "Sum one field", target: 1, rivals: [SQLITE] },
};
const SHORT_FILE_RECORDS = 1000;
const MEMORY_LIMIT_MEBIBYTES = 150;

const worker = new URL("worker.js", import.meta.url);
const tables = { speed: speedTable, opening: openingTable, memory: memoryTable };
const options = readOptions(
  { parts: Object.keys(tables) },
  { parts: ["speed", "opening"], turns: 2, records: 2_000_000, "memory-records": 50_000_000 },
);

generateFixrec(schema);
// Not the system's temporary folder, which may be in memory, where a sync costs nothing.
const folder = mkdtempSync(generatedPath("files-"));
try {
  const sections = options.parts.map((part) => tables[part]());
  console.log([`${hardwareLine()}.`, ...sections].join("\n\n"));
} finally {
  rmSync(folder, { recursive: true });
}

function speedTable() {
  const names = Object.keys(entrants);
  const jobs = names.map((entrant) => ({ task: "speed", entrant, folder, count: options.records }));
  const results = runInTurns(worker, jobs, options.turns);
  const rows = Object.entries(OPERATIONS).map(([operation, { title, target, rivals }]) => {
    const timeOf = (name) => results.find(({ entrant }) => entrant === name).best[operation];
    const [rival] = rivals.toSorted((a, b) => timeOf(a) - timeOf(b));
    const lead = `${formatRatio(timeOf(rival) / timeOf("fixrec"), target)} (${rival})`;
    return [title, ...names.map(timeOf).map(formatFigure), `${target}×`, lead];
  });
  const corner = `Nanoseconds a record, of ${formatFigure(options.records)}`;
  return markdownTable([corner, ...names, "Target", "fixrec's lead"], rows);
}

function openingTable() {
  const counts = [SHORT_FILE_RECORDS, options.records];
  const jobs = counts.map((count) => ({ task: "opening", entrant: "fixrec", folder, count }));
  const results = runInTurns(worker, jobs, options.turns);
  const rows = results.map(({ count, best: { nanoseconds } }) => [
    formatFigure(count),
    formatFigure(nanoseconds / 1000),
    formatCost(nanoseconds / results[0].best.nanoseconds, Infinity),
  ]);
  return markdownTable(["Records", "Microseconds to open", "Growth"], rows);
}

function memoryTable() {
  const count = options["memory-records"];
  const job = { entrant: "fixrec", path: join(folder, "memory.rec"), count };
  const jobs = [
    { ...job, task: "appendingMemory", title: "Append" },
    { ...job, task: "scanningMemory", title: "Scan" },
  ];
  const rows = runInTurns(worker, jobs, 1).map(({ title, best: { mebibytes } }) => [
    title,
    formatUnder(mebibytes, MEMORY_LIMIT_MEBIBYTES),
    `under ${MEMORY_LIMIT_MEBIBYTES}`,
  ]);
  return markdownTable([`${formatFigure(count)} records`, "Peak resident MiB", "Target"], rows);
}

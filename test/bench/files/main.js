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

const OPERATIONS = {
  append: "Append, one commit",
  cachedGet: "Get, large cache",
  uncachedGet: "Get, small cache",
  scan: "Scan",
  sum: "Sum one field",
};
/** How many times as fast as the faster peer fixrec should be. */
const TARGETS = {
  Tick: { append: 8, cachedGet: 3, uncachedGet: 2.5, scan: 3, sum: 1 },
  Post: { append: 2.5, cachedGet: 1.2, scan: 1.5 },
};
/** How many times the values' own bytes fixrec's file may take. */
const SIZE_LIMITS = { Tick: Infinity, Post: 1.15 };
/** How many times SQLite's time a commit of one record may take. */
const COMMIT_LIMIT = 2.2;
const SHORT_FILE_RECORDS = 1000;
const MEMORY_LIMIT_MEBIBYTES = 150;

const worker = new URL("worker.js", import.meta.url);
const tables = {
  speed: () => speedTables("Tick", options.records),
  posts: () => speedTables("Post", options.posts),
  commits: commitTable,
  opening: openingTable,
  memory: () => memoryTable("Tick", options["memory-records"]),
  "post-memory": () => memoryTable("Post", options["memory-posts"]),
};
const options = readOptions(
  { parts: Object.keys(tables) },
  {
    parts: ["speed", "posts", "commits", "opening"],
    turns: 2,
    records: 2_000_000,
    posts: 1_000_000,
    commits: 2000,
    "memory-records": 50_000_000,
    "memory-posts": 10_000_000,
  },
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

function speedTables(record, count) {
  const jobs = Object.keys(entrants).map((entrant) => ({
    task: "speed",
    record,
    entrant,
    folder,
    count,
  }));
  const results = runInTurns(worker, jobs, options.turns);
  return `${timeTable(results)}\n\n${sizeTable(results)}`;
}

function timeTable(results) {
  const [ours, ...peers] = results;
  const rows = Object.entries(OPERATIONS).map(([operation, title]) => {
    const timeOf = ({ median }) => median[operation];
    const [rival] = peers.filter(timeOf).sort((a, b) => timeOf(a) - timeOf(b));
    const lead = formatRatio(timeOf(rival) / timeOf(ours), TARGETS[ours.record][operation]);
    return [title, ...results.map(timeOf).map(formatFigure), `${lead} (${rival.entrant})`];
  });
  const corner = `Nanoseconds a ${ours.record}, of ${formatFigure(ours.count)}`;
  return markdownTable([corner, ...Object.keys(entrants), "fixrec's lead"], rows);
}

function sizeTable(results) {
  const [ours] = results;
  const rows = results.map(({ entrant, record, median: { fileBytes } }) => [
    entrant,
    formatFigure(fileBytes / 1e6),
    formatCost(
      fileBytes / ours.median.ownBytes,
      entrant === ours.entrant ? SIZE_LIMITS[record] : Infinity,
    ),
  ]);
  return markdownTable(["File", "MB", "÷ the values' own bytes"], rows);
}

function commitTable() {
  const names = ["fixrec", "better-sqlite3"];
  const rows = Object.entries({ Tick: 1, Post: 2 }).map(([record, format]) => {
    const job = { task: "commits", record, folder, count: options.commits };
    const jobs = names.map((entrant) => ({ ...job, entrant }));
    const times = runInTurns(worker, jobs, options.turns).map(
      ({ median }) => median.nanoseconds / 1000,
    );
    const cost = formatCost(times[0] / times[1], COMMIT_LIMIT);
    return [`${record}, format ${format}`, ...times.map(formatFigure), cost];
  });
  return markdownTable(["Microseconds a commit", ...names, "fixrec ÷ SQLite"], rows);
}

function openingTable() {
  const counts = [SHORT_FILE_RECORDS, options.records];
  const jobs = counts.map((count) => ({
    task: "opening",
    record: "Tick",
    entrant: "fixrec",
    folder,
    count,
  }));
  const results = runInTurns(worker, jobs, options.turns);
  const rows = results.map(({ count, best: { nanoseconds } }) => [
    formatFigure(count),
    formatFigure(nanoseconds / 1000),
    formatCost(nanoseconds / results[0].best.nanoseconds, Infinity),
  ]);
  return markdownTable(["Records", "Microseconds to open", "Growth"], rows);
}

function memoryTable(record, count) {
  const job = { record, entrant: "fixrec", path: join(folder, `${record}.rec`), count };
  const jobs = [
    { ...job, task: "appendingMemory", title: "Append" },
    { ...job, task: "scanningMemory", title: "Scan" },
  ];
  const rows = runInTurns(worker, jobs, 1).map(({ title, best: { mebibytes } }) => [
    title,
    formatUnder(mebibytes, MEMORY_LIMIT_MEBIBYTES),
  ]);
  return markdownTable([`${formatFigure(count)} ${record}s`, "Peak resident MiB"], rows);
}

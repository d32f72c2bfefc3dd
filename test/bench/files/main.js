import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { generatedPath, generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { entrants, schema } from "./entrants.js";

const OPERATIONS = {
  append: "Append, one commit",
  cachedGet: "Get, large cache",
  uncachedGet: "Get, small cache",
  scan: "Scan",
  sum: "Sum one field",
};
const SHORT_FILE_RECORDS = 1000;

const worker = new URL("worker.js", import.meta.url);
const tables = {
  speed: () => timeTable(measureSpeed("Tick", options.records)),
  opening: openingTable,
  posts: postTables,
  commits: commitTable,
  memory: () => memoryTable("Tick", options["memory-records"]),
  "post-memory": () => memoryTable("Post", options["memory-posts"]),
};
const options = readOptions(
  { parts: Object.keys(tables) },
  {
    parts: ["speed", "opening", "posts", "commits"],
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
  printReport(...options.parts.map((part) => tables[part]()));
} finally {
  rmSync(folder, { recursive: true });
}

function measureSpeed(record, count) {
  const jobs = Object.keys(entrants).map((entrant) => ({
    task: "speed",
    record,
    entrant,
    folder,
    count,
  }));
  return runInTurns(worker, jobs, options.turns);
}

function postTables() {
  const results = measureSpeed("Post", options.posts);
  return `${timeTable(results)}\n\n${sizeTable(results)}`;
}

function timeTable(results) {
  const [ours, ...peers] = results;
  const rows = Object.entries(OPERATIONS).map(([operation, title]) => {
    const timeOf = ({ median }) => median[operation];
    const [rival] = peers.filter(timeOf).sort((a, b) => timeOf(a) - timeOf(b));
    const lead = formatRatio(timeOf(rival) / timeOf(ours));
    return [title, ...results.map(timeOf).map(formatFigure), `${lead} (${rival.entrant})`];
  });
  const corner = `Nanoseconds a ${ours.record}, of ${formatFigure(ours.count)}`;
  return markdownTable([corner, ...Object.keys(entrants), "fixrec's lead"], rows);
}

function sizeTable(results) {
  const [ours] = results;
  const rows = results.map(({ entrant, median: { fileBytes } }) => [
    entrant,
    formatFigure(fileBytes / 1e6),
    formatRatio(fileBytes / ours.median.ownBytes),
  ]);
  return markdownTable(["File", "MB", "÷ the serialized values"], rows);
}

function commitTable() {
  const names = ["fixrec", "better-sqlite3"];
  const rows = Object.entries({ Tick: 1, Post: 2 }).map(([record, format]) => {
    const job = { task: "commits", record, folder, count: options.commits };
    const jobs = names.map((entrant) => ({ ...job, entrant }));
    const times = runInTurns(worker, jobs, options.turns).map(
      ({ median }) => median.nanoseconds / 1000,
    );
    const cost = formatRatio(times[0] / times[1]);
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
  const rows = results.map(({ count, median: { nanoseconds } }) => [
    formatFigure(count),
    formatFigure(nanoseconds / 1000),
    formatRatio(nanoseconds / results[0].median.nanoseconds),
  ]);
  return markdownTable(["Records", "Microseconds to open", "Growth"], rows);
}

function memoryTable(record, count) {
  const job = { record, entrant: "fixrec", path: join(folder, `${record}.rec`), count };
  const jobs = [
    { ...job, task: "appendingMemory", title: "Append" },
    { ...job, task: "scanningMemory", title: "Scan" },
  ];
  const rows = runInTurns(worker, jobs, 1).map(({ title, median: { mebibytes } }) => [
    title,
    formatFigure(mebibytes),
  ]);
  return markdownTable([`${formatFigure(count)} ${record}s`, "Peak resident MiB"], rows);
}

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
import { schema } from "./workload.js";

/** Each operation's title, and how many times as fast as better-sqlite3 fixrec should be. */
const OPERATIONS = {
  append: ["Append, one commit", 2],
  indexOf: ["The index for an email", 1.5],
  byEmail: ["The record for an email", 1.5],
  byCompany: ["Each record of a company", 1],
};
const RECORDS = { Customer: "string(40)", VariableCustomer: "string(..)" };
const SIZE_LIMIT = 1.25;
const MEMORY_LIMIT_MEBIBYTES = 256;

const worker = new URL("worker.js", import.meta.url);
const tables = { speed, commits, requests, memory };
const options = readOptions(
  { parts: Object.keys(tables) },
  { parts: ["speed"], records: 1_000_000, commits: 100_000, "memory-records": 10_000_000 },
);

generateFixrec(schema);
// Not the system's temporary folder, which may be in memory, where a sync costs nothing.
const folder = mkdtempSync(generatedPath("keys-"));
const base = { entrant: "fixrec", record: "Customer", path: join(folder, "customers") };
try {
  const sections = options.parts.map((part) => tables[part]());
  console.log([`${hardwareLine()}.`, ...sections].join("\n\n"));
} finally {
  rmSync(folder, { recursive: true });
}

function megabytes({ fileBytes }) {
  return (fileBytes / 1e6).toFixed(1);
}

function speed() {
  const job = { ...base, task: "speed", count: options.records };
  const jobs = Object.keys(RECORDS).map((record) => ({ ...job, record }));
  const results = runInTurns(
    worker,
    [{ ...job, entrant: "better-sqlite3" }, ...jobs],
    options.turns,
  );
  const [peer, ...ours] = results.map(({ median }) => median);
  const rows = Object.entries(OPERATIONS).map(([name, [title, target]]) => [
    title,
    formatFigure(peer[name]),
    ...ours.map(
      (own) => `${formatFigure(own[name])} (${formatRatio(peer[name] / own[name], target)})`,
    ),
  ]);
  const sizes = ours.map(
    (own) => `${megabytes(own)} (${formatCost(own.fileBytes / peer.fileBytes, SIZE_LIMIT)})`,
  );
  return markdownTable(
    [`Nanoseconds, among ${formatFigure(job.count)}`, "better-sqlite3", ...Object.values(RECORDS)],
    [...rows, ["The file, in MB", megabytes(peer), ...sizes]],
  );
}

function commits() {
  const job = { ...base, count: options.commits };
  const jobs = [
    { ...job, task: "speed", commitRecords: 1, title: "A commit for each record" },
    { ...job, task: "compacted", title: "Compacted" },
  ];
  const rows = runInTurns(worker, jobs, 1).map(({ title, best }) => [
    title,
    megabytes(best),
    formatFigure(best.byEmail),
  ]);
  return markdownTable([`${formatFigure(job.count)} records`, "MB", "Nanoseconds a look-up"], rows);
}

function requests() {
  const job = { ...base, task: "requests", count: options.records };
  const jobs = Object.keys(RECORDS).map((record) => ({ ...job, record }));
  const rows = runInTurns(worker, jobs, 1).map(({ record, best }) => [
    RECORDS[record],
    formatFigure(best.requests),
    formatFigure(best.kibibytes),
  ]);
  return markdownTable([`One of ${formatFigure(job.count)}`, "Most requests", "Most KiB"], rows);
}

function memory() {
  const job = { ...base, task: "memory", count: options["memory-records"] };
  const [{ best }] = runInTurns(worker, [job], 1);
  return markdownTable(
    ["Records", "Peak resident MiB", "MB"],
    [
      [
        formatFigure(job.count),
        formatUnder(best.mebibytes, MEMORY_LIMIT_MEBIBYTES),
        megabytes(best),
      ],
    ],
  );
}

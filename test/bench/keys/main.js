import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { generatedPath, generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { schema } from "./workload.js";

const OPERATIONS = {
  append: "Append, one commit",
  indexOf: "The index for an email",
  byEmail: "The record for an email",
  byCompany: "Each record of a company",
};
const RECORDS = { Customer: "`string(40)`", VariableCustomer: "`string(..)`" };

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
  printReport(...options.parts.map((part) => tables[part]()));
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
  const rows = Object.entries(OPERATIONS).map(([name, title]) => [
    title,
    formatFigure(peer[name]),
    ...ours.map((own) => `${formatFigure(own[name])} (${formatRatio(peer[name] / own[name])})`),
  ]);
  const sizes = ours.map(
    (own) => `${megabytes(own)} (${formatRatio(own.fileBytes / peer.fileBytes)})`,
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
  const rows = runInTurns(worker, jobs, options.turns).map(({ title, median }) => [
    title,
    megabytes(median),
    formatFigure(median.byEmail),
  ]);
  return markdownTable(
    [`${formatFigure(job.count)} records`, "MB", "Nanoseconds for the record of an email"],
    rows,
  );
}

function requests() {
  const job = { ...base, task: "requests", count: options.records };
  const jobs = Object.keys(RECORDS).map((record) => ({ ...job, record }));
  const rows = runInTurns(worker, jobs, 1).map(({ record, median }) => [
    RECORDS[record],
    formatFigure(median.requests),
    formatFigure(median.kibibytes),
  ]);
  return markdownTable([`One of ${formatFigure(job.count)}`, "Most requests", "Most KiB"], rows);
}

function memory() {
  const job = { ...base, task: "memory", count: options["memory-records"] };
  const [{ median }] = runInTurns(worker, [job], 1);
  return markdownTable(
    ["Records", "Peak resident MiB", "MB"],
    [[formatFigure(job.count), formatFigure(median.mebibytes), megabytes(median)]],
  );
}

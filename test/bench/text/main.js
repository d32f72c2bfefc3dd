import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { expectSame } from "../harness/expect-same.js";
import { generatedPath } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { COLUMNS, writeCsv } from "./workload.js";

const TASKS = {
  "csv-import": { title: "CSV import" },
  "csv-export": { title: "CSV export", extension: "csv" },
  "jsonl-export": { title: "JSON Lines export", extension: "jsonl" },
  "parquet-export": { title: "Parquet export", extension: "parquet" },
};

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const fixrec = beside("../../../dist/tools/cli/main.js");
const duckdb = beside("duckdb.js");
const { tasks, rows, turns } = readOptions({ tasks: Object.keys(TASKS) }, { rows: 2_000_000 });

mkdirSync(generatedPath(""), { recursive: true });
const folder = mkdtempSync(generatedPath("text-"));
const [csv, records, database] = ["csv", "rec", "duckdb"].map((end) =>
  join(folder, `sales.${end}`),
);
try {
  printReport(tableOf(await measure()));
} finally {
  rmSync(folder, { recursive: true });
}

async function measure() {
  writeCsv(csv, rows);
  if (!tasks.includes("csv-import"))
    for (const { words } of importJobs()) execFileSync(process.execPath, words, { stdio: "pipe" });
  const jobs = tasks.flatMap((task) => {
    const { extension } = TASKS[task];
    return extension ? exportJobs(extension) : importJobs();
  });
  const results = runInTurns(new URL("worker.js", import.meta.url), jobs, turns);
  await checkOutputs();
  return results;
}

function importJobs() {
  const schema = beside("sale.fixrec");
  return [
    { output: records, words: [fixrec, "import", csv, "--schema", schema, "--out", records] },
    { output: database, words: [duckdb, database, `CREATE TABLE sales AS FROM ${scanOf(csv)}`] },
  ];
}

function exportJobs(extension) {
  const [ours, theirs] = ["fixrec", "duckdb"].map((name) => join(folder, `${name}.${extension}`));
  return [
    { output: ours, words: [fixrec, "export", records, "--out", ours] },
    { output: theirs, words: [duckdb, database, `COPY sales TO ${literalOf(theirs)}`] },
  ];
}

/** DuckDB reads what fixrec wrote, and must find the rows of the first CSV file in it. */
async function checkOutputs() {
  const connection = await (await DuckDBInstance.create()).connect();
  const digestOf = async (path) => {
    const sql = `SELECT sum(hash(${Object.keys(COLUMNS)})) FROM ${scanOf(path)}`;
    return (await connection.runAndReadAll(sql)).getRows()[0][0];
  };
  const expected = await digestOf(csv);
  const extensions = tasks.flatMap((task) => TASKS[task].extension ?? []);
  if (extensions.length === 0) {
    execFileSync(process.execPath, exportJobs("csv")[0].words, { stdio: "pipe" });
    extensions.push("csv");
  }
  for (const extension of extensions) {
    const { output } = exportJobs(extension)[0];
    expectSame(await digestOf(output), expected, `the digest of ${output}`);
  }
}

function scanOf(path) {
  const types = Object.entries(COLUMNS).map(([name, type]) => `${name}: '${type}'`);
  if (path.endsWith(".parquet")) return `read_parquet(${literalOf(path)})`;
  if (path.endsWith(".jsonl")) return `read_json(${literalOf(path)}, columns = {${types}})`;
  return `read_csv(${literalOf(path)}, header = true, columns = {${types}})`;
}

function literalOf(text) {
  return `'${text.replaceAll("'", "''")}'`;
}

function tableOf(results) {
  const header = [
    `${formatFigure(rows)} rows`,
    "Milliseconds",
    "÷ DuckDB",
    "Peak MiB",
    "Output kB",
  ];
  const lines = tasks.map((task, index) => {
    const [ours, theirs] = results.slice(2 * index).map(({ median }) => median);
    const both = (name, unit = 1) =>
      `${formatFigure(ours[name] / unit)} / ${formatFigure(theirs[name] / unit)}`;
    const cost = formatRatio(ours.milliseconds / theirs.milliseconds);
    return [TASKS[task].title, both("milliseconds"), cost, both("mebibytes"), both("bytes", 1000)];
  });
  return markdownTable(header, lines);
}

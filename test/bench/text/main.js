import { createHash } from "node:crypto";
import { createReadStream, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expectSame } from "../harness/expect-same.js";
import { generatedPath } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import {
  formatCost,
  formatFigure,
  formatUnder,
  hardwareLine,
  markdownTable,
} from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { writeCsv } from "./workload.js";

const TIME_LIMIT = 1.5;
const MEMORY_LIMIT_MEBIBYTES = 256;

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const fixrec = beside("../../../dist/tools/cli/main.js");
const { rows, turns } = readOptions({}, { rows: 1_000_000, turns: 1 });

mkdirSync(generatedPath(""), { recursive: true });
const folder = mkdtempSync(generatedPath("text-"));
try {
  console.log(`${hardwareLine()}.\n\n${tableOf(await measure())}`);
} finally {
  rmSync(folder, { recursive: true });
}

async function measure() {
  const names = ["sales.csv", "sales.rec", "exported.jsonl", "stringified.jsonl"];
  const [csv, records, exported, stringified] = names.map((name) => join(folder, name));
  const schema = beside("sale.fixrec");
  writeCsv(csv, rows);
  const jobs = [
    { title: "csv-parse alone", words: [beside("bare-parse.js"), csv, `${rows}`] },
    {
      title: "`fixrec import`",
      words: [fixrec, "import", csv, "--schema", schema, "--out", records, "--force"],
    },
    {
      title: "`JSON.stringify` alone",
      words: [beside("bare-stringify.js"), stringified, `${rows}`],
    },
    { title: "`fixrec export`", words: [fixrec, "export", records, "--out", exported] },
  ];
  const results = runInTurns(new URL("worker.js", import.meta.url), jobs, turns);
  expectSame(await digestOf(exported), await digestOf(stringified), "the digest of the text");
  return results;
}

async function digestOf(path) {
  const hash = createHash("sha1");
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return hash.digest("hex");
}

function tableOf([parsing, importing, stringifying, exporting]) {
  const header = [
    `${formatFigure(rows)} rows`,
    "Milliseconds",
    `÷ bare, at most ${TIME_LIMIT}×`,
    `Peak resident MiB, under ${MEMORY_LIMIT_MEBIBYTES}`,
  ];
  return markdownTable(header, [
    rowOf(parsing),
    rowOf(importing, parsing),
    rowOf(stringifying),
    rowOf(exporting, stringifying),
  ]);
}

function rowOf({ title, best: { milliseconds, mebibytes } }, bare) {
  return [
    title,
    formatFigure(milliseconds),
    bare ? formatCost(milliseconds / bare.best.milliseconds, TIME_LIMIT) : "–",
    formatUnder(mebibytes, bare ? MEMORY_LIMIT_MEBIBYTES : Infinity),
  ];
}

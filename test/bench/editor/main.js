// From an edit to its diagnostics in a running server and watcher, against a cold `generate`.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { Client } from "../../editor/client.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, markdownTable, printReport } from "../harness/report.js";
import { medianOf } from "../harness/timing.js";

const RECORDS = 100;
const WARM_UP_EDITS = 20;
const CLI = path.resolve(import.meta.dirname, "../../../dist/tools/cli/main.js");
const MEASURED = ["--expose-gc", "--import", import.meta.resolve("./report-heap.js"), CLI];

const options = readOptions({}, { edits: 1000, "watch-edits": 1000 });
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-editor-"));
const file = path.join(folder, "schema.fixrec");
const generate = (out) => ["generate", file, "--out", path.join(folder, out)];

function schema(lastType) {
  const record = (_, i) => `record Item${i} {
  id: u64;
  name: string(16);
  price: f64;
  count: ${i === RECORDS - 1 ? lastType : "u32"};
}\n`;
  return Array.from({ length: RECORDS }, record).join("\n");
}

async function milliseconds(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function heapMiB(child) {
  child.send("heap");
  const [bytes] = await once(child, "message");
  return (bytes / 2 ** 20).toFixed(1);
}

/** `edit` puts in an unknown type, and waits for the diagnostic that names it. */
async function measure(child, edits, edit) {
  for (let i = 0; i < WARM_UP_EDITS; i++) await edit(`Early${i}`);
  const heaps = [await heapMiB(child)];
  const times = [];
  for (let i = 1; i <= edits; i++) {
    times.push(await milliseconds(() => edit(`Missing${i}`)));
    if (i === Math.ceil(edits / 2)) heaps.push(await heapMiB(child));
  }
  heaps.push(await heapMiB(child));
  return { edits, median: medianOf(times), heaps };
}

async function measureServer() {
  const client = new Client(MEASURED, ["pipe", "pipe", "inherit", "ipc"]);
  const uri = pathToFileURL(file).href;
  await client.initialize();
  await client.open(uri, schema("u32"));
  const figures = await measure(client.server, options.edits, async (type) => {
    const [found] = await client.edit(uri, schema(type));
    if (!found?.message.includes(type)) throw new Error(`No diagnostic names ${type}.`);
  });
  await client.shutDown();
  return figures;
}

async function measureWatcher() {
  const watcher = spawn(process.execPath, [...MEASURED, ...generate("watched"), "--watch"], {
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  const lines = createInterface(watcher.stderr)[Symbol.asyncIterator]();
  async function printed(text) {
    for (let line; !(line = await lines.next()).done;) if (line.value.includes(text)) return;
    throw new Error(`The watcher ended before it printed ${text}.`);
  }
  try {
    await printed("Watching");
    return await measure(watcher, options["watch-edits"], (type) => {
      fs.writeFileSync(file, schema(type));
      return printed(`\`${type}\``);
    });
  } finally {
    watcher.kill();
  }
}

try {
  fs.writeFileSync(file, schema("u32"));
  const coldTimes = [];
  for (let turn = 0; turn < options.turns; turn++) {
    const run = () =>
      execFileSync(process.execPath, [CLI, ...generate(`cold${turn}`)], { stdio: "pipe" });
    coldTimes.push(await milliseconds(run));
  }
  const cold = medianOf(coldTimes);
  const row = (name, { edits, median, heaps }) => [
    name,
    formatFigure(edits),
    median.toFixed(1),
    `${(median / cold).toFixed(3)}×`,
    heaps.join(" / "),
  ];
  const header = [`${RECORDS} records`, "Edits", "Milliseconds", "÷ cold"];
  const rows = [
    ["Cold `generate`", "–", formatFigure(cold), "–", "–"],
    row("`lsp`", await measureServer()),
    row("`generate --watch`", await measureWatcher()),
  ];
  printReport(markdownTable([...header, "Heap MiB: start / middle / end"], rows));
} finally {
  fs.rmSync(folder, { recursive: true });
}

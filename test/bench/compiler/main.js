import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { generatedPath } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, markdownTable, printReport } from "../harness/report.js";
import { medianOf } from "../harness/timing.js";

const { turns } = readOptions({});
const project = fileURLToPath(new URL("../../..", import.meta.url));
const LOAD_LIBRARIES = `await import("ts-morph"); await import("chevrotain");
  await (await import("prettier")).format("let a = 1", { parser: "babel-ts" });`;
const REPORT_MEMORY = `data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))`;
/** Short processes vary more, and cost little. */
const SHORT_RUNS_PER_TURN = 7;
const out = generatedPath("compiler");

function generating(count) {
  const schema = pathToFileURL(generatedPath(`records${count}.fixrec`));
  const fields =
    "id: u32; name: string(16); price: f64; at: timestamp; tags: [u16; ..4]; ok: bool;";
  fs.mkdirSync(generatedPath(), { recursive: true });
  fs.writeFileSync(
    schema,
    Array.from({ length: count }, (_, i) => `record R${i} { ${fields} }\n`).join(""),
  );
  return ["dist/tools/cli/main.js", "generate", fileURLToPath(schema), "--out", out];
}

function run(args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: project,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stderr}`);
  return { milliseconds: performance.now() - start, stdout, stderr };
}

const samples = {};
const record = (name, figure) => (samples[name] ??= []).push(figure);
const median = (name) => medianOf(samples[name]);

for (let turn = 0; turn < turns; turn++) {
  // Without its output, a run cannot be answered from the cache.
  fs.rmSync(out, { recursive: true, force: true });
  record("libraries", run(["--input-type=module", "-e", LOAD_LIBRARIES]).milliseconds);
  const calls = Object.fromEntries([10, 100, 1000].map((count) => [count, generating(count)]));
  for (const [count, args] of Object.entries(calls)) {
    const { milliseconds, stdout } = run(["--import", REPORT_MEMORY, ...args]);
    record(count, milliseconds);
    record(`MiB ${count}`, Number(stdout) / 1024);
  }
  for (let i = 0; i < SHORT_RUNS_PER_TURN; i++) {
    record("node", run(["-e", "0"]).milliseconds);
    for (const [name, args] of [
      ["again 10", calls[10]],
      ["again 1000", calls[1000]],
      ["check 1000", [...calls[1000], "--check"]],
    ]) {
      const { milliseconds, stderr } = run(args);
      if (stderr !== "1 file up to date\n") throw new Error(`Something had changed:\n${stderr}`);
      record(name, milliseconds);
    }
  }
}

const rows = [
  ["Load the three libraries, and format a line", "libraries"],
  ["Generate 10 records", 10],
  ["Generate 100 records", 100],
  ["Generate 1,000 records", 1000],
  ["`node -e 0`", "node"],
  ["Nothing has changed, 10 records", "again 10"],
  ["Nothing has changed, 1,000 records", "again 1000"],
  ["The same with `--check`", "check 1000"],
].map(([title, name]) => [title, formatFigure(median(name))]);
printReport(
  markdownTable(["A whole process", "Milliseconds"], rows),
  `Generating 1,000 records peaks at ${formatFigure(median("MiB 1000"))} MiB.`,
);

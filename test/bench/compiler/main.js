import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { generatedPath } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatCost, formatFigure, hardwareLine, markdownTable } from "../harness/report.js";

const { turns } = readOptions({}, { turns: 2 });
const project = fileURLToPath(new URL("../../..", import.meta.url));
const LOAD_LIBRARIES = `await import("ts-morph"); await import("chevrotain");
  await (await import("prettier")).format("let a = 1", { parser: "babel-ts" });`;

function generating(count) {
  const schema = pathToFileURL(generatedPath(`records${count}.fixrec`));
  const fields =
    "id: u32; name: string(16); price: f64; at: timestamp; tags: [u16; ..4]; ok: bool;";
  fs.mkdirSync(generatedPath(), { recursive: true });
  fs.writeFileSync(
    schema,
    Array.from({ length: count }, (_, i) => `record R${i} { ${fields} }\n`).join(""),
  );
  return [
    "dist/tools/cli/main.js",
    "generate",
    fileURLToPath(schema),
    "--out",
    generatedPath("compiler"),
  ];
}

const calls = [["--input-type=module", "-e", LOAD_LIBRARIES], ...[10, 100, 1000].map(generating)];
const best = calls.map(() => Infinity);
for (let turn = 0; turn < turns; turn++) {
  for (const [i, args] of calls.entries()) {
    const start = performance.now();
    execFileSync(process.execPath, args, { cwd: project, stdio: "ignore" });
    best[i] = Math.min(best[i], performance.now() - start);
  }
}
const [libraries, ten, hundred, thousand] = best;
console.log(`${hardwareLine()}.\n`);
console.log(
  markdownTable(
    ["A whole process", "Milliseconds", "Target", "Measured"],
    [
      ["Load the three libraries, and format a line", formatFigure(libraries), "–", "–"],
      [
        "Generate 10 records",
        formatFigure(ten),
        "1.5× the line above",
        formatCost(ten / libraries, 1.5),
      ],
      ["Generate 100 records", formatFigure(hundred), "–", "–"],
      [
        "Generate 1,000 records",
        formatFigure(thousand),
        "12× the line above",
        formatCost(thousand / hundred, 12),
      ],
    ],
  ),
);

// Runs after tsc. It removes the outputs whose source is gone, and writes what tsc cannot: the files
// that make dist/runtime a package, the back ends' support files, and the command's second path.
import fs from "node:fs";
import path from "node:path";
import { runtimePackageFiles } from "./runtime-package.js";

const root = path.join(import.meta.dirname, "..");
const dist = path.join(root, "dist");
const OUTPUT_ENDING = /\.(js|d\.ts)$/;
const SUPPORT_FILE = /[\\/]support[\\/].*\.(java|py)$/;

/** Editors that were set up for release 0.1.0 run the command by this path. */
const FORWARDER = path.join(dist, "compiler/cli/main.js");

function isStale(file) {
  if (file === FORWARDER || !(OUTPUT_ENDING.test(file) || SUPPORT_FILE.test(file))) return false;
  return !fs.existsSync(path.join(root, path.relative(dist, file).replace(OUTPUT_ENDING, ".ts")));
}

function removeStaleOutputs(folder) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) removeStaleOutputs(file);
    else if (isStale(file)) fs.rmSync(file);
  }
  if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
}

/** A file that is right stays untouched, since a running program may be reading it. */
function update(file, text) {
  if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === text) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

removeStaleOutputs(dist);
for (const [name, text] of Object.entries(runtimePackageFiles(root)))
  update(path.join(dist, "runtime", name), text);
for (const name of fs.readdirSync(path.join(root, "compiler/emit"), { recursive: true })) {
  const file = path.join("compiler/emit", name);
  if (SUPPORT_FILE.test(file))
    update(path.join(dist, file), fs.readFileSync(path.join(root, file), "utf8"));
}
update(FORWARDER, '#!/usr/bin/env node\nimport "../../tools/cli/main.js";\n');
fs.chmodSync(FORWARDER, 0o755);

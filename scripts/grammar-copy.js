// Editor set-ups for release 0.1.0 take the grammar from compiler/editor/ in the installed package.
// A tarball cannot hold a link, so a copy lies there while the package is being packed.
import fs from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const GRAMMAR = "fixrec.tmLanguage.json";
const folder = path.join(root, "compiler/editor");
const [, , hook] = process.argv;

// To install from Git, npm packs a throwaway clone in its cache, and runs `prepare` but not `prepack`.
const isNpmsClone = root.split(path.sep).includes("_cacache");

if (hook === "prepack" || (hook === "prepare" && isNpmsClone)) {
  fs.cpSync(path.join(root, "tools/editor", GRAMMAR), path.join(folder, GRAMMAR));
} else if (hook === "postpack") {
  fs.rmSync(path.join(folder, GRAMMAR));
  if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
}

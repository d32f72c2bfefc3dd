// A sparse array in a small file, read back whole and by index.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { readArray, RecordFile, writeArray } from "fixrec/node";
import { Element } from "./generated/element.js";

const counts = new Int32Array(1_000_000);
for (let i = 0; i < 10_000; i++) counts[500_000 + i] = i + 1;
console.log(
  `${counts.length} counts, of which 10000 are not zero, take ${counts.byteLength} bytes.`,
);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "sparse-"));
const name = path.join(folder, "counts.rec");
writeArray(name, counts);
console.log(
  "The file takes less than 3% of that:",
  fs.statSync(name).size < 0.03 * counts.byteLength,
);
console.log(
  "They come back equal:",
  readArray(name).every((count, i) => count === counts[i]),
);

const file = RecordFile.open(name, Element);
console.log("One of them, by its index:", file.get(500_126));
file.close();
fs.rmSync(folder, { recursive: true });

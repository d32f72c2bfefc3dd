// Writes a million records, and serves a page that fetches only those that are on the screen.
// It finds one by its ID through the file's index, of which it also fetches only a few parts.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { RecordFile } from "fixrec/node";
import { Reading } from "./generated/reading.js";
import { serveFolder } from "./server.js";

const COUNT = 1_000_000;
const START = Date.UTC(2024, 0, 1);
const STATIONS = ["Tromsø", "Lisbon", "Nairobi", "Αθήνα", "Valparaíso"];

/** An odd factor gives each index an ID of its own, in no useful order. */
const idOf = (index) => (Math.imul(index + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, "0");

const page = path.join(import.meta.dirname, "page");
const site = path.join(import.meta.dirname, "generated/site");
fs.cpSync(page, site, { recursive: true });
await build({
  entryPoints: [path.join(page, "page.js")],
  outdir: site,
  bundle: true,
  format: "esm",
});

const file = RecordFile.create(path.join(site, "readings.rec"), Reading, {
  overwrite: "on-commit",
});
for (let index = 0; index < COUNT; index++) {
  file.append({
    id: idOf(index),
    time: new Date(START + index * 1000),
    station: STATIONS[index % STATIONS.length],
    celsius: ((((index * 37) % 451) - 100) / 10).toFixed(1),
    humidity: 20 + (index % 79),
  });
}
file.close();

const { url } = await serveFolder(site);
console.log(`Open ${url} and scroll. Ctrl+C stops the server.`);

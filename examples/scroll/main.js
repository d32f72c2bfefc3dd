// Writes a million records, and serves a page that fetches only those that are on the screen.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { RecordFile } from "fixrec/node";
import { Reading } from "./generated/reading.js";
import { serveFolder } from "./server.js";

const COUNT = 1_000_000;
const START = Date.UTC(2024, 0, 1);
const STATIONS = ["Tromsø", "Lisbon", "Nairobi", "Αθήνα", "Valparaíso"];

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
    time: new Date(START + index * 1000),
    station: STATIONS[index % STATIONS.length],
    celsius: ((((index * 37) % 451) - 100) / 10).toFixed(1),
    humidity: 20 + (index % 79),
  });
}
file.close();

const { url } = await serveFolder(site);
console.log(`Open ${url} and scroll. Ctrl+C stops the server.`);

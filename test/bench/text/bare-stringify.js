import { makeSales, writeLines } from "./workload.js";

const [path, rows] = process.argv.slice(2);
writeLines(path, { items: makeSales(), rows: Number(rows), spell: JSON.stringify });

// csv-parse resolves to the product's own copy, so both sides run the same release.
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { parse } from "csv-parse";
import { expectSame } from "../harness/expect-same.js";

const [path, rows] = process.argv.slice(2);
let lines = 0;
await pipeline(
  createReadStream(path),
  parse().on("data", () => lines++),
);
expectSame(lines - 1, Number(rows), "rows");

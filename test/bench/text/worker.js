import { spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { serveJob } from "../harness/turns.js";

const reporter = new URL("report-memory.js", import.meta.url).href;

await serveJob(({ words, output: path }) => {
  rmSync(path, { force: true });
  const start = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, ["--import", reporter, ...words], {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(stderr);
  return { milliseconds, mebibytes: Number(output[3]) / 1024, bytes: statSync(path).size };
});

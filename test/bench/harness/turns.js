import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { medianOf } from "./timing.js";

/**
 * Runs each job (plain JSON) in a process of its own, so that none inherits another's heap or
 * type feedback. Jobs take turns, so that a slow spell of the machine does not fall on one alone.
 * Gives each job with the `median` of every figure that the worker reported.
 */
export function runInTurns(workerUrl, jobs, turns) {
  const reports = jobs.map(() => []);
  for (let turn = 1; turn <= turns; turn++) {
    console.error(`Turn ${turn} of ${turns}`);
    for (const [index, job] of jobs.entries()) reports[index].push(runJob(workerUrl, job));
  }
  return jobs.map((job, index) => {
    const medians = Object.keys(reports[index][0]).map((name) => [
      name,
      medianOf(reports[index].map((figures) => figures[name])),
    ]);
    return { ...job, median: Object.fromEntries(medians) };
  });
}

/** The worker's side: `measure` takes the job and gives its figures by name. */
export async function serveJob(measure) {
  console.log(JSON.stringify(await measure(JSON.parse(process.argv[2]))));
}

function runJob(workerUrl, job) {
  const argument = JSON.stringify(job);
  const { status, stdout } = spawnSync(
    process.execPath,
    [...process.execArgv, fileURLToPath(workerUrl), argument],
    { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
  );
  if (status !== 0) throw new Error(`The job ${argument} failed.`);
  return JSON.parse(stdout);
}

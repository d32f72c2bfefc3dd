import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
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
  return withMedians(jobs, reports);
}

/**
 * As `runInTurns`, for jobs that time short operations with `nanosecondsEach`. The jobs that have
 * the same `groupOf` are alive together, and run one at a time for a few milliseconds each. So they
 * meet the same spells of the machine, and their ratios are far steadier than their times.
 */
export async function runSideBySide(workerUrl, jobs, turns, groupOf) {
  const reports = jobs.map(() => []);
  for (let turn = 1; turn <= turns; turn++) {
    console.error(`Turn ${turn} of ${turns}`);
    for (const group of new Set(jobs.map(groupOf))) {
      const running = new Map(
        jobs.flatMap((job, index) =>
          groupOf(job) === group ? [[index, stepsOf(workerUrl, job)]] : [],
        ),
      );
      while (running.size > 0) {
        for (const [index, steps] of running) {
          const { done, value } = await steps.next();
          if (!done) continue;
          reports[index].push(value);
          running.delete(index);
        }
      }
    }
  }
  return withMedians(jobs, reports);
}

/** Runs a job until it next gives way, at each step, and returns its figures. */
async function* stepsOf(workerUrl, job) {
  const worker = spawn(process.execPath, argumentsOf(workerUrl, job), {
    env: { ...process.env, BENCH_SIDE_BY_SIDE: "1" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exit = once(worker, "exit");
  let figures;
  for await (const line of createInterface({ input: worker.stdout })) {
    if (line !== "") figures = JSON.parse(line);
    else {
      yield;
      worker.stdin.write("\n");
    }
  }
  const [status] = await exit;
  if (status !== 0) throw new Error(`The job ${JSON.stringify(job)} failed.`);
  return figures;
}

function withMedians(jobs, reports) {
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

function argumentsOf(workerUrl, job) {
  return [...process.execArgv, fileURLToPath(workerUrl), JSON.stringify(job)];
}

function runJob(workerUrl, job) {
  const { status, stdout } = spawnSync(process.execPath, argumentsOf(workerUrl, job), {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0) throw new Error(`The job ${JSON.stringify(job)} failed.`);
  return JSON.parse(stdout);
}

import { deepStrictEqual } from "node:assert";
import { readFileSync, rmSync, statSync } from "node:fs";
import { seededRandom } from "../harness/random.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { customerAt } from "./workload.js";

const CACHE_BYTES = 256 * 1024 * 1024;
const LOOK_UPS = 100_000;
const COMPANY_LOOK_UPS = 5000;

function sampleOf(count, size) {
  const random = seededRandom(18);
  const indexes = Array.from({ length: size }, () => random.int32(0, count - 1));
  // Parsing gives flat strings, as a request would.
  return { indexes, customers: JSON.parse(JSON.stringify(indexes.map(customerAt))) };
}

function timeLookUps(entrant, job) {
  const file = entrant.open(job, CACHE_BYTES);
  const { indexes, customers } = sampleOf(job.count, LOOK_UPS);
  const emails = customers.map(({ email }) => email);
  const companies = customers.slice(0, COMPANY_LOOK_UPS).map(({ company }) => company);
  deepStrictEqual(emails.map(file.indexOf), indexes);
  deepStrictEqual(emails.map(file.byEmail), customers);
  const matches = companies.map(file.byCompany);
  deepStrictEqual(
    matches.map((found, i) => found.find(({ email }) => email === emails[i])),
    customers.slice(0, COMPANY_LOOK_UPS),
  );
  const time = (queries, ask, count = queries.length) =>
    nanosecondsEach({ count, run: () => queries.forEach((query) => (job.last = ask(query))) });
  const figures = {
    indexOf: time(emails, file.indexOf),
    byEmail: time(emails, file.byEmail),
    byCompany: time(companies, file.byCompany, matches.flat().length),
  };
  file.close();
  return figures;
}

function timeAppending(entrant, job) {
  rmSync(job.path, { force: true });
  const start = performance.now();
  entrant.append(job);
  const append = ((performance.now() - start) * 1e6) / job.count;
  return { append, fileBytes: statSync(job.path).size };
}

const tasks = {
  speed: (entrant, job) => ({ ...timeAppending(entrant, job), ...timeLookUps(entrant, job) }),
  memory: (entrant, job) => ({
    ...timeAppending(entrant, job),
    mebibytes: process.resourceUsage().maxRSS / 1024,
  }),
  async compacted(entrant, job) {
    const { RecordFile } = await import("fixrec/node");
    RecordFile.compact(job.path);
    return { fileBytes: statSync(job.path).size, ...timeLookUps(entrant, job) };
  },
  /** Over HTTP, each read of a source is one request. */
  async requests(entrant, job) {
    const { RecordReader } = await import("fixrec");
    timeAppending(entrant, job);
    const bytes = readFileSync(job.path);
    const most = { requests: 0, kibibytes: 0 };
    for (const customer of sampleOf(job.count, 1000).customers) {
      let sizes = [];
      const read = async (position, length) => {
        sizes.push(length);
        return bytes.subarray(position, position + length);
      };
      const reader = await RecordReader.open(
        { size: bytes.length, read },
        entrant.codecs[job.record],
      );
      sizes = [];
      const found = [];
      for await (const { value } of reader.find({ email: customer.email })) found.push(value);
      deepStrictEqual(found, [customer]);
      most.requests = Math.max(most.requests, sizes.length);
      most.kibibytes = Math.max(most.kibibytes, sizes.reduce((a, b) => a + b) / 1024);
    }
    return most;
  },
};

await serveJob(async (job) => tasks[job.task](await import(`./entrants/${job.entrant}.js`), job));

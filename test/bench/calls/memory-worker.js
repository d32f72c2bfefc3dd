import v8 from "node:v8";
import vm from "node:vm";
import { expectSame } from "../harness/expect-same.js";
import { serveJob } from "../harness/turns.js";
import { open } from "./entrants/fixrec.js";
import { callMany, entries } from "./workload.js";

const WIDTH = 100;
const REASON = new Error("given up");
const [entry] = entries;

v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");

function bytesInUse() {
  // Buffers are freed one collection after their owners.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function abortedCall(get, i) {
  const controller = new AbortController();
  const outcome = get(entry.key, { signal: controller.signal }).catch((error) => error);
  controller.abort(REASON);
  expectSame((await outcome) === REASON, true, "abort");
  // An aborted call never waits, so now and then the connection is given its turn.
  if (i % WIDTH === 0) await get(entry.key);
}

await serveJob(async ({ isAborted, counts }) => {
  const { get, close } = await open(async () => entry);
  const figures = {};
  let made = 0;
  for (const count of counts) {
    if (isAborted) await callMany(count - made, 1, (i) => abortedCall(get, i));
    else await callMany(count - made, WIDTH, () => get(entry.key));
    made = count;
    expectSame(await get(entry.key), entry, "Entry");
    figures[count] = bytesInUse();
  }
  await close();
  return figures;
});

import { pathToFileURL } from "node:url";
import { deserializeAll, serializeAll } from "fixrec";
import * as byHand from "../codecs/entrants/by-hand.js";
import * as fixrec from "../codecs/entrants/fixrec.js";
import { drawValues } from "../codecs/workloads.js";
import { expectSame } from "../harness/expect-same.js";
import { generatedPath, importFixrec } from "../harness/generate.js";
import { seededRandom } from "../harness/random.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { workloads } from "../untuned/workloads.js";

const codecs = await importFixrec(new URL("../codecs/schemas/records.fixrec", import.meta.url));

function allAtOnce(codec, values) {
  const bytes = new Uint8Array(values.length * codec.size);
  return {
    writeAll: () => serializeAll(codec, values, bytes),
    readAll: () => deserializeAll(codec, bytes),
  };
}

function inALoop({ write, read }, { size }, values) {
  return {
    writeAll() {
      for (let i = 0; i < values.length; i++) write(values[i], i * size);
    },
    readAll() {
      const results = new Array(values.length);
      for (let i = 0; i < results.length; i++) results[i] = read(i * size);
      return results;
    },
  };
}

/** Lets the engine see 50 other types in both functions. */
async function useOtherTypes() {
  const others = await importFixrec(pathToFileURL(generatedPath("crowd.fixrec")));
  const random = seededRandom(0x2545f491);
  for (const { name, draw } of workloads["50 types at once"]) {
    const values = Array.from({ length: 20 }, () => draw(random));
    for (let i = 0; i < 20; i++) deserializeAll(others[name], serializeAll(others[name], values));
  }
}

const ways = {
  "All at once": allAtOnce,
  async "Among 50 types"(codec, values) {
    await useOtherTypes();
    return allAtOnce(codec, values);
  },
  "One at a time": async (codec, values) =>
    inALoop(await fixrec.modes.reused(codec.name), codec, values),
  "By hand": (codec, values) => inALoop(byHand.modes.reused(codec.name), codec, values),
};

await serveJob(async ({ record, way }) => {
  const values = drawValues(record);
  const { writeAll, readAll } = await ways[way](codecs[record], values);
  let results;
  const write = nanosecondsEach({ count: values.length, run: writeAll });
  const read = nanosecondsEach({ count: values.length, run: () => (results = readAll()) });
  expectSame(results, values, record);
  return { write, read };
});

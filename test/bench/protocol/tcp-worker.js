import { expectSame } from "../harness/expect-same.js";
import { socketPair } from "../harness/socket-pair.js";
import { medianOf } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { LAP_MASK, ticks } from "./workload.js";

const COUNT = 256 * ticks.length;
const ROUNDS = 3;

/** An entrant's `open` takes two joined sockets. `send` ends its side, and `receive` reads to it. */
async function timeRound({ open, toNative }) {
  const { send, receive } = await open(...(await socketPair()));
  const inputs = toNative ? ticks.map(toNative) : ticks;
  const outputs = new Array(ticks.length).fill(null);
  let count = 0;
  const start = performance.now();
  await Promise.all([receive((tick) => (outputs[count++ & LAP_MASK] = tick)), send(inputs, COUNT)]);
  const nanoseconds = ((performance.now() - start) * 1e6) / COUNT;
  expectSame({ count, outputs }, { count: COUNT, outputs: ticks }, "stream");
  return nanoseconds;
}

await serveJob(async ({ entrant }) => {
  const module = await import(`./entrants/${entrant}.js`);
  await timeRound(module); // This round warms the code up.
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await timeRound(module));
  return { nanoseconds: medianOf(times) };
});

import { expectSame } from "../harness/expect-same.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { drawValues } from "./workloads.js";

await serveJob(async ({ entrant, record, age }) => {
  const { load } = await import(`./${entrant}.js`);
  const { encode, read } = await load(record, age);
  const values = drawValues(record);
  const messages = values.map((value) => encode(age === "today" ? value.today : value.older));
  const bytes = Buffer.concat(messages);
  const starts = new Int32Array(messages.length + 1);
  for (const [i, message] of messages.entries()) starts[i + 1] = starts[i] + message.length;

  const outputs = new Array(values.length).fill(null);
  const nanoseconds = nanosecondsEach({
    count: outputs.length,
    run() {
      for (let i = 0; i < outputs.length; i++) outputs[i] = read(bytes, starts[i]);
    },
  });
  expectSame(
    outputs,
    values.map((value) => (age === "own" ? value.older : value.today)),
    record,
  );
  return { nanoseconds };
});

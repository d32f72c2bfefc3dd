import { expectSame } from "../harness/expect-same.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { importEntrant } from "./entrants.js";
import { drawValues } from "./workloads.js";

await serveJob(async ({ entrant, mode, record }) => {
  const { modes } = await importEntrant(entrant);
  const codec = await modes[mode](record);
  if (!codec) return {};

  const values = drawValues(record);
  const inputs = codec.toNative ? values.map(codec.toNative) : values;
  const outputs = new Array(values.length).fill(null);
  const sides = (mode === "reused" ? inOneBuffer : asMessages)(codec, inputs, outputs);

  const figures = {};
  for (const [name, side] of Object.entries(sides)) {
    side.setUp?.();
    if (!codec.only || codec.only === name) {
      figures[name] = nanosecondsEach({ count: values.length, ...side });
    } else {
      side.before?.();
      side.run();
    }
  }

  const results = codec.fromNative ? outputs.map(codec.fromNative) : outputs;
  expectSame(results, values, record);
  return figures;
});

function inOneBuffer({ write, read }, inputs, outputs) {
  const offsets = new Int32Array(inputs.length + 1);
  return {
    write: {
      run() {
        let end = 0;
        for (let i = 0; i < inputs.length; i++) offsets[i + 1] = end = write(inputs[i], end);
      },
    },
    read: {
      run() {
        for (let i = 0; i < outputs.length; i++) outputs[i] = read(offsets[i], offsets[i + 1], i);
      },
    },
  };
}

function asMessages({ write, read }, inputs, outputs) {
  const messages = new Array(inputs.length).fill(null);
  let received;
  return {
    write: {
      run() {
        for (let i = 0; i < inputs.length; i++) messages[i] = write(inputs[i]);
      },
    },
    read: {
      setUp() {
        received = messages.map((message) => Buffer.from(message));
      },
      // Some libraries keep a DataView on the message, which a message read once cannot gain from.
      before() {
        for (let i = 0; i < received.length; i++) messages[i] = received[i].subarray();
      },
      run() {
        for (let i = 0; i < outputs.length; i++) outputs[i] = read(messages[i]);
      },
    },
  };
}

import { pathToFileURL } from "node:url";
import { exactLongOf } from "../harness/avro.js";
import { expectSame } from "../harness/expect-same.js";
import { generatedPath, importFixrec } from "../harness/generate.js";
import { seededRandom } from "../harness/random.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { workloads } from "./workloads.js";

const COUNT = 500;

/** Each gives, for a record, how to write one message of its own and how to read it. */
const entrants = {
  async fixrec() {
    const { pooledBytes } = await import("fixrec");
    const codecs = await importFixrec(pathToFileURL(generatedPath("untuned.fixrec")));
    return ({ name }) => {
      const { serialize, deserialize, size } = codecs[name];
      return { write: (value) => serialize(value, pooledBytes(size)), read: deserialize };
    };
  },
  async avsc() {
    const { default: avro } = await import("avsc");
    return (record) => {
      const type = avro.Type.forSchema(record.avro, { registry: { long: exactLongOf(avro) } });
      return { write: (value) => type.toBuffer(value), read: (bytes) => type.fromBuffer(bytes) };
    };
  },
  async msgpackr() {
    const { Packr } = await import("msgpackr");
    const packr = new Packr({ structures: [], maxSharedStructures: 128 });
    return () => ({ write: (value) => packr.pack(value), read: (bytes) => packr.unpack(bytes) });
  },
};

await serveJob(async ({ entrant, workload }) => {
  const records = workloads[workload];
  const codecs = records.map(await entrants[entrant]());
  const random = seededRandom(0x2545f491);
  const values = Array.from({ length: COUNT }, (_, i) => records[i % records.length].draw(random));
  const [messages, results] = [values.map(() => null), values.map(() => null)];
  // The engine takes a few tenths of a second to compile a function of 200 fields.
  const warmUpMs = workload === "200 fields" ? 600 : undefined;
  const write = nanosecondsEach({
    count: COUNT,
    warmUpMs,
    run() {
      for (let i = 0; i < COUNT; i++) messages[i] = codecs[i % codecs.length].write(values[i]);
    },
  });
  const received = messages.map((message) => Buffer.from(message));
  const read = nanosecondsEach({
    count: COUNT,
    warmUpMs,
    before: () => received.forEach((message, i) => (messages[i] = message.subarray())),
    run() {
      for (let i = 0; i < COUNT; i++) results[i] = codecs[i % codecs.length].read(messages[i]);
    },
  });
  expectSame(results, values, workload);
  return { write, read };
});

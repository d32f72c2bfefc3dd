// Every record has the same size, so any one of them is found by multiplying.
import { deserializeSample, Sample, SampleView, serializeSample } from "./generated/samples.js";

const COUNT = 1000;
const START = 1_700_000_000_000_000_000n;

const bytes = new Uint8Array(COUNT * Sample.size);
for (let index = 0; index < COUNT; index++) {
  const id = BigInt(index + 1);
  serializeSample({ id, time: START + id, value: -id * id }, bytes, index * Sample.size);
}
console.log(`${COUNT} samples of ${Sample.size} bytes take ${bytes.length} bytes.`);

const offset = 126 * Sample.size;
console.log(`The 127th starts at byte ${offset}:`);
console.log(deserializeSample(bytes, offset));

// A view reads or writes one field, and leaves the others alone.
new SampleView(bytes, offset).value = 42n;
console.log("After a change in place:");
console.log(deserializeSample(bytes, offset));

import { drawValues } from "../codecs/workloads.js";
import { expectSame } from "../harness/expect-same.js";

const SUMMED_FIELDS = { Tick: "quantity", Post: "id" };

/** The record of this worker's job. It is a constant, so that V8 can inline what depends on it. */
export const { record } = JSON.parse(process.argv[2]);
export const summedField = SUMMED_FIELDS[record];

const values = drawValues(record);
// The number of values is a power of two.
const MASK = values.length - 1;

/** The values repeat, so that making them costs neither time nor memory. */
export const valueAt = (index) => values[index & MASK];

export function expectTotal(total, count, indexAt = (step) => step) {
  let expected = 0;
  for (let step = 0; step < count; step++) expected += valueAt(indexAt(step))[summedField];
  expectSame(total, expected, `the total of ${summedField}`);
}

/** Takes the values that an entrant reads. It keeps the latest alive, and adds up one field of all. */
export class Sink {
  #latest = new Array(values.length).fill(null);
  #count = 0;
  #total = 0;

  take(value) {
    this.#latest[this.#count++ & MASK] = value;
    this.#total += value[summedField];
  }

  /** `indexAt` gives the record that each step should have read. */
  check(count, indexAt = (step) => step) {
    expectSame(this.#count, count, "the number of records");
    expectTotal(this.#total, count, indexAt);
    for (let step = Math.max(0, count - values.length); step < count; step++) {
      expectSame(this.#latest[step & MASK], valueAt(indexAt(step)), `record ${indexAt(step)}`);
    }
  }
}

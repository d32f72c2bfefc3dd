import { drawValues } from "../codecs/workloads.js";
import { expectSame } from "../harness/expect-same.js";

const ticks = drawValues("Tick");
// The number of Ticks is a power of two.
const MASK = ticks.length - 1;

/** The values repeat, so that making them costs neither time nor memory. */
export const tickAt = (index) => ticks[index & MASK];

export function expectTotalQuantity(total, count, indexAt = (step) => step) {
  let expected = 0;
  for (let step = 0; step < count; step++) expected += tickAt(indexAt(step)).quantity;
  expectSame(total, expected, "the total quantity");
}

/** Takes the Ticks that an entrant reads. It keeps the latest alive, and adds up one field of all. */
export class Sink {
  #latest = new Array(ticks.length).fill(null);
  #count = 0;
  #total = 0;

  take(tick) {
    this.#latest[this.#count++ & MASK] = tick;
    this.#total += tick.quantity;
  }

  /** `indexAt` gives the record that each step should have read. */
  check(count, indexAt = (step) => step) {
    expectSame(this.#count, count, "the number of records");
    expectTotalQuantity(this.#total, count, indexAt);
    for (let step = Math.max(0, count - ticks.length); step < count; step++) {
      expectSame(this.#latest[step & MASK], tickAt(indexAt(step)), `record ${indexAt(step)}`);
    }
  }
}

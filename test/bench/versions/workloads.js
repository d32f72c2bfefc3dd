import { seededRandom } from "../harness/random.js";

const COUNT = 1000;
const NAMES = ["Ada Lovelace", "Grace Hopper", "Edsger Dijkstra", "Barbara Liskov", "Alan Kay"];
const STREETS = ["High Street", "Station Road", "Elm Avenue", "Mill Lane"];
const CITIES = ["Boston", "San Francisco", "Austin", "Portland"];

/** Each draws one value, as version 1 stores it (`older`) and as version 2 reads it (`today`). */
export const workloads = {
  Tick({ int32, fraction }) {
    const kept = {
      id: int32(0, 2 ** 30),
      time: 1.7e12 + fraction() * 1e9,
      price: Math.fround(fraction() * 1000),
      side: int32(0, 1),
      last: fraction() < 0.5,
      venue: int32(0, 65535),
    };
    const quantity = int32(-30000, 30000);
    return {
      older: { ...kept, qty: quantity, ratio: Math.fround(fraction()) },
      today: { ...kept, quantity, flags: 0 },
    };
  },
  Customer({ int32, pick }) {
    const name = pick(NAMES);
    const kept = {
      id: int32(0, 65535),
      email: `${name.split(" ")[0].toLowerCase()}${int32(1, 9999)}@example.com`,
      tier: pick(["basic", "silver", "gold"]),
    };
    const address = {
      street: `${int32(1, 999)} ${pick(STREETS)}`,
      city: pick(CITIES),
      zip: int32(10000, 99999),
    };
    return {
      older: { ...kept, name, fax: `555-${int32(1000, 9999)}`, address },
      today: { ...kept, fullName: name, address: { ...address, country: "US" }, points: 0 },
    };
  },
};

export function drawValues(record) {
  const random = seededRandom(3);
  return Array.from({ length: COUNT }, () => workloads[record](random));
}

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
  Sensor({ int32, fraction }) {
    const kept = {
      id: int32(0, 2 ** 24 - 1),
      time: 2 ** 32 + int32(0, 2 ** 30),
      level: int32(-(2 ** 23), 2 ** 23 - 1),
      gain: Math.fround(fraction()),
      channel: int32(0, 31),
      error: int32(-64, 63),
      ok: fraction() < 0.5,
    };
    const total = int32(0, 2 ** 30);
    return { older: { ...kept, total }, today: { ...kept, total: BigInt(total) } };
  },
  Payment({ int32, fraction, pick }) {
    const kept = {
      stage: pick(["draft", "sent", "paid", "late"]),
      rebate: fraction() < 0.5 ? null : int32(0, 500),
    };
    const [amount, fee] = [`${int32(1, 99999)}.${int32(10, 99)}`, int32(0, 999)];
    const day = new Date(int32(18000, 21000) * 86_400_000);
    return {
      older: { ...kept, amount, fee, day: day.toISOString().slice(0, 10) },
      today: { ...kept, amount: `${amount}00`, fee: `${fee}.00`, day },
    };
  },
  Kit({ int32 }) {
    const sizes = Array.from({ length: int32(0, 8) }, () => int32(-999, 999));
    const parts = Array.from({ length: int32(0, 4) }, () => ({
      code: int32(0, 65535),
      count: int32(0, 255),
    }));
    const marks = Array.from({ length: 4 }, () => int32(0, 15));
    return {
      older: { sizes, parts, marks },
      today: {
        sizes,
        parts: parts.map((part) => ({ ...part, spare: false })),
        marks: [...marks, 0, 0],
      },
    };
  },
  Note({ int32, pick }) {
    const today = {
      title: `${pick(STREETS)}, ${pick(CITIES)}`,
      author: pick(NAMES),
      scores: Array.from({ length: int32(0, 8) }, () => int32(0, 65535)),
    };
    return { older: { ...today, draft: pick(STREETS) }, today };
  },
};

export function drawValues(record) {
  const random = seededRandom(3);
  return Array.from({ length: COUNT }, () => workloads[record](random));
}

import { seededRandom } from "../harness/random.js";

const FIRST_NAMES = ["Ada", "Bo", "Chidi", "Dolores", "Evangeline", "Farid", "Grace", "Hiroshi"];
const LAST_NAMES = ["Ng", "Okafor", "Silva", "Kowalski", "Lindqvist", "Papadopoulos", "Shah"];
const DOMAINS = ["example.com", "example.org", "mail.example"];
const MATERIALS = ["Oak", "Steel", "Copper", "Nylon", "Ceramic", "Tin"];
const PARTS = ["bolt", "hinge", "bracket", "washer", "pipe", "fastener"];
const WORDS = [...PARTS, "the", "of", "delivery", "arrived", "replacement", "a", "because"];
const FOREIGN_WORDS = ["größe", "café", "配達"];

// Ids stay below 2^31, so that every peer can use its fastest integer.
const randomId = (random) => random.int32(1, 2 ** 31 - 1);
const randomPrice = (random) => random.int32(100, 500_000) / 100;

/** `count` values make one batch. */
export const workloads = {
  Sample: {
    count: 1024,
    draw: (random) => ({ field1: random.int64(), field2: random.int64(), field3: random.int64() }),
  },
  Tick: {
    count: 1024,
    draw: (random) => ({
      id: randomId(random),
      time: 1.7e12 + random.fraction() * 8.64e7,
      price: randomPrice(random),
      quantity: random.int32(-10_000, 10_000),
      side: random.int32(0, 1),
      last: random.fraction() < 0.25,
      venue: random.int32(1, 500),
      ratio: Math.fround(random.fraction()),
    }),
  },
  Person: {
    count: 1024,
    draw(random) {
      const first = random.pick(FIRST_NAMES);
      const last = random.pick(LAST_NAMES);
      const email = `${first[0]}.${last}${random.int32(1, 999)}@${random.pick(DOMAINS)}`;
      const born = random.int32(1930, 2020);
      return { id: randomId(random), first, last, email: email.toLowerCase(), born };
    },
  },
  Order: {
    count: 32,
    draw: (random) => randomOrder(random, 100),
  },
  Post: {
    count: 256,
    draw: (random) => ({
      id: randomId(random),
      author: flat(random.pick(FIRST_NAMES)),
      score: random.fraction(),
      title: prose(random, random.int32(10, 60), WORDS),
      body: prose(
        random,
        random.int32(50, 1000),
        random.fraction() < 0.1 ? [...WORDS, ...FOREIGN_WORDS] : WORDS,
      ),
      tags: Array.from({ length: random.int32(0, 5) }, () => flat(random.pick(WORDS))),
    }),
  },
  Invoice: {
    count: 64,
    draw: (random) => randomOrder(random, random.int32(1, 100)),
  },
};

function randomOrder(random, length) {
  const lines = Array.from({ length }, (_, index) => ({
    number: index + 1,
    description: flat(`${random.pick(MATERIALS)} ${random.pick(PARTS)} ${random.int32(1, 99)}`),
    cost: randomPrice(random),
  }));
  return {
    id: randomId(random),
    description: flat(`Order ${random.int32(1, 99_999_999)}`),
    total: lines.reduce((sum, line) => sum + line.cost, 0),
    lines,
  };
}

function prose(random, length, words) {
  let text = "";
  while (text.length < length) text += `${random.pick(words)} `;
  return flat(text.slice(0, length));
}

export function drawValues(record) {
  const { count, draw } = workloads[record];
  const random = seededRandom(0x2545f491);
  return Array.from({ length: count }, () => draw(random));
}

// V8 keeps a joined string as a tree of its parts; text from a file or a socket is in one piece.
function flat(text) {
  return Buffer.from(text).toString();
}

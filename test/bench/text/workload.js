import { closeSync, openSync, writeFileSync } from "node:fs";
import { seededRandom } from "../harness/random.js";

/** The rows repeat after this many, so that the bare loop spends no time on making objects. */
const DISTINCT_ROWS = 65_536;
const CHUNK_LENGTH = 32 * 1024;
const FIRST_NAMES = ["Ada", "Brian", "Chidi", "Dolores", "Emre", "Fatima", "Grace", "Hiro"];
const LAST_NAMES = ["Okafor", "Lee", "Novak", "Haddad", "Silva", "Jensen", "Patel", "Moreau"];

export function makeSales() {
  const random = seededRandom(6);
  return Array.from({ length: DISTINCT_ROWS }, () => ({
    id: random.int32(1, 1e9),
    customer: [random.pick(FIRST_NAMES), random.pick(LAST_NAMES)].join(" "),
    price: random.int32(1, 100_000) / 100,
    quantity: random.int32(1, 500),
    channel: random.pick(["shop", "web", "phone"]),
    paid: random.pick([true, false]),
  }));
}

/** Writes `head`, and then `rows` lines that go round `items`. */
export function writeLines(path, { head = "", items, rows, spell }) {
  const file = openSync(path, "w");
  let chunk = head;
  for (let row = 0; row < rows; row++) {
    chunk += spell(items[row % items.length]) + "\n";
    if (chunk.length < CHUNK_LENGTH) continue;
    writeFileSync(file, chunk);
    chunk = "";
  }
  writeFileSync(file, chunk);
  closeSync(file);
}

export function writeCsv(path, rows) {
  const sales = makeSales();
  const items = sales.map((sale) => Object.values(sale).join(","));
  writeLines(path, { head: `${Object.keys(sales[0])}\n`, items, rows, spell: String });
}

import { closeSync, openSync, writeFileSync } from "node:fs";
import { seededRandom } from "../harness/random.js";

/** The columns of `sale.fixrec`, with DuckDB's types for them. */
export const COLUMNS = {
  id: "UINTEGER",
  day: "DATE",
  price: "DECIMAL(12, 2)",
  weight: "DOUBLE",
  quantity: "UTINYINT",
  customer: "VARCHAR",
  paid: "BOOLEAN",
};

const CHUNK_LENGTH = 32 * 1024;
const DAYS = Array.from({ length: 3653 }, (_, day) =>
  new Date(Date.UTC(2015, 0, 1 + day)).toISOString().slice(0, 10),
);
const NAMES = ["Ada", "Brian", "Chidi", "Dolores", "Emre", "Fatima", "Grace", "Hiro"];

/** Writes seeded rows, spelled as `fixrec export` spells them. */
export function writeCsv(path, rows) {
  const random = seededRandom(6);
  const file = openSync(path, "w");
  let chunk = `${Object.keys(COLUMNS)}\n`;
  for (let id = 1; id <= rows; id++) {
    const cells = [
      id,
      random.pick(DAYS),
      (random.int32(1, 1_000_000) / 100).toFixed(2),
      random.fraction() * 1000,
      random.int32(0, 255),
      `${random.pick(NAMES)} ${random.int32(1, 500)}`,
      random.pick([true, false]),
    ];
    chunk += `${cells}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    writeFileSync(file, chunk);
    chunk = "";
  }
  writeFileSync(file, chunk);
  closeSync(file);
}

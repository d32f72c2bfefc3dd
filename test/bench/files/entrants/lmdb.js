import { open as openDatabase } from "lmdb";
import { summedField, valueAt } from "../workload.js";

// Shared structures keep the field names out of the values. `append` needs their key to sort
// before every record's, so it is 0 and the records count from 1.
const OPTIONS = { keyEncoding: "uint32", sharedStructuresKey: Buffer.alloc(4) };

export async function append(path, count) {
  const database = openDatabase(path, OPTIONS);
  const atEnd = { append: true };
  database.transactionSync(() => {
    for (let index = 0; index < count; index++) database.putSync(index + 1, valueAt(index), atEnd);
  });
  await database.flushed;
  await database.close();
}

export function open(path) {
  const database = openDatabase(path, OPTIONS);
  const entries = () => database.getRange({ start: 1 });
  return {
    get: (index) => database.get(index + 1),
    scan(sink) {
      for (const { value } of entries()) sink.take(value);
    },
    sum() {
      let total = 0;
      for (const { value } of entries()) total += value[summedField];
      return total;
    },
    close: () => database.close(),
  };
}

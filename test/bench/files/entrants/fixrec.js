import { RecordFile } from "fixrec/node";
import { importFixrec } from "../../harness/generate.js";
import { schema } from "../entrants.js";
import { record, summedField, valueAt } from "../workload.js";

const codec = (await importFixrec(schema))[record];

/** The bytes that the first `count` values take when each is serialized by itself. */
export function ownBytes(count) {
  let bytes = 0;
  for (let index = 0; index < count; index++) bytes += codec.sizeOf?.(valueAt(index)) ?? codec.size;
  return bytes;
}

export function append(path, count) {
  const file = RecordFile.create(path, codec, { checksums: true });
  for (let index = 0; index < count; index++) file.append(valueAt(index));
  file.close();
}

export function create(path) {
  const file = RecordFile.create(path, codec, { checksums: true });
  return {
    commitOne(index) {
      file.append(valueAt(index));
      file.commit();
    },
    close: () => file.close(),
  };
}

export function open(path, cacheBytes) {
  const file = RecordFile.open(path, codec, { cacheBytes });
  return {
    get: (index) => file.get(index),
    scan(sink) {
      for (const value of file.scan()) sink.take(value);
    },
    sum() {
      const numbers = file.column(summedField);
      let total = 0;
      for (let i = 0; i < numbers.length; i++) total += numbers[i];
      return total;
    },
    close: () => file.close(),
  };
}

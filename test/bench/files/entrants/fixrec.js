import { RecordFile } from "fixrec/node";
import { importFixrec } from "../../harness/generate.js";
import { schema } from "../entrants.js";
import { tickAt } from "../workload.js";

const { Tick } = await importFixrec(schema);

export function append(path, count) {
  const file = RecordFile.create(path, Tick, { checksums: true });
  for (let index = 0; index < count; index++) file.append(tickAt(index));
  file.close();
}

export function open(path, cacheBytes) {
  const file = RecordFile.open(path, Tick, { cacheBytes });
  return {
    get: (index) => file.get(index),
    scan(sink) {
      for (const tick of file.scan()) sink.take(tick);
    },
    sum() {
      const quantities = file.column("quantity");
      let total = 0;
      for (let i = 0; i < quantities.length; i++) total += quantities[i];
      return total;
    },
    close: () => file.close(),
  };
}

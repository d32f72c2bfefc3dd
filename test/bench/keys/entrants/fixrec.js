import { RecordFile } from "fixrec/node";
import { importFixrec } from "../../harness/generate.js";
import { customerAt, schema } from "../workload.js";

export const codecs = await importFixrec(schema);

export function append({ path, record, count, commitRecords = count }) {
  const file = RecordFile.create(path, codecs[record]);
  for (let index = 0; index < count; index++) {
    file.append(customerAt(index));
    if ((index + 1) % commitRecords === 0) file.commit();
  }
  file.close();
}

export function open({ path, record }, cacheBytes) {
  const file = RecordFile.open(path, codecs[record], { cacheBytes });
  return {
    indexOf: (email) => file.indexOf({ email }),
    byEmail(email) {
      for (const { value } of file.find({ email })) return value;
    },
    byCompany(company) {
      const values = [];
      for (const { value } of file.find({ company })) values.push(value);
      return values;
    },
    close: () => file.close(),
  };
}

// A process that commits for ever. Commit n has n records past the first few, which all hold n.
import fs from "node:fs";
import { RecordFile } from "fixrec/node";
import { codecOf, formats } from "../support/file-formats.js";

const [path, layout, rewritten, formatName] = process.argv.slice(2).map((text) => JSON.parse(text));
const format = formats.find(({ name }) => name === formatName);
const { entry } = format;
const file = RecordFile.open(path, codecOf(format, layout), { write: true });
for (;;) {
  const id = file.length - rewritten + 1;
  const record = entry(id);
  for (let index = 0; index < rewritten; index++) file.set(index, record);
  file.append(record);
  file.commit();
  // This also ends the process if the test has gone.
  fs.writeSync(1, `${id}\n`);
}

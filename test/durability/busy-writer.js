// A process that commits for ever. Commit n has n records past the first few, which all hold n.
import fs from "node:fs";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";

const [path, layout, rewritten] = process.argv.slice(2).map((text) => JSON.parse(text));
const file = RecordFile.open(path, codecFromLayout(layout), { write: true });
for (;;) {
  const id = file.length - rewritten + 1;
  const record = { id, note: `entry ${id}` };
  for (let index = 0; index < rewritten; index++) file.set(index, record);
  file.append(record);
  file.commit();
  // This also ends the process if the test has gone.
  fs.writeSync(1, `${id}\n`);
}

// A process that commits for ever. It appends, moves the odd records between groups, and compacts.
import fs from "node:fs";
import { RecordFile } from "fixrec/node";
import { Random } from "../support/random-source.js";
import { codecOf } from "../support/file-formats.js";

const [path, layout, keys, groups, seed] = process.argv.slice(2).map((text) => JSON.parse(text));
const Item = codecOf({ keys }, layout);
const random = new Random(seed);
const item = (id, group = id % groups) => ({ id, group, note: `${id} in ${group}` });

for (;;) {
  const file = RecordFile.open(path, Item, { write: true });
  for (let commits = 0; commits < 25; commits++) {
    for (let left = random.pick([1, 2, 150]); left > 0; left--) file.append(item(file.length));
    for (let left = random.pick([0, 1, 40]); left > 0; left--) {
      const id = 2 * random.integer(0, Math.floor(file.length / 2) - 1) + 1;
      file.set(id, item(id, random.integer(0, groups - 1)));
    }
    file.commit();
    // Nobody may ever see these.
    file.append(item(2 ** 31));
    file.set(0, item(2 ** 31 + 1));
    file.rollback();
    // This also ends the process if the test has gone.
    fs.writeSync(1, ".");
  }
  file.close();
  RecordFile.compact(path);
}

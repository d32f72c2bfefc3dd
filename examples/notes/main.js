// Notes of any length in a record file, where the 127th record is still found by its index.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { RecordFile } from "fixrec/node";
import { Customer } from "./generated/customer.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "notes-"));
const name = path.join(folder, "customers.rec");
const file = RecordFile.create(name, Customer);
for (let id = 1; id <= 1000; id++) file.append({ id, name: `Customer ${id}`, notes: "", tags: [] });
file.set(126, {
  ...file.get(126),
  notes: "Rang back. ".padEnd(30_000, "."),
  tags: ["long", "overdue"],
});
file.commit();

console.log(`Each customer has a fixed part of ${Customer.size} bytes.`);
const { notes, tags } = file.get(126);
console.log(`The 127th has ${notes.length} characters of notes, and the tags ${tags.join(", ")}.`);
const size = fs.statSync(name).size;
console.log("The file takes less than a tenth of what string(30000) would:", size < 3_000_000);

// `set` leaves the old tail in the file, and `compact` gives that space back.
file.set(126, { ...file.get(126), notes: "Paid." });
file.close();
RecordFile.compact(name);
console.log("Shortening the notes and compacting makes it smaller:", fs.statSync(name).size < size);
fs.rmSync(folder, { recursive: true });

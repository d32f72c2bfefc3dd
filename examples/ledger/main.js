// A record file through its life: appended to, updated, and migrated to a new version.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { atVersion } from "fixrec";
import { RecordFile } from "fixrec/node";
import { Entry } from "./generated/ledger.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ledger-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));
const ledgerPath = path.join(folder, "ledger.rec");

const entry = (id, day, memo, amount) => ({
  id,
  day,
  memo,
  amount,
  currency: "EUR",
  cleared: false,
});

function print(title) {
  const file = RecordFile.open(ledgerPath, Entry, { allowLoss: false });
  console.log(title);
  for (const { id, day, memo, amount, currency, cleared } of file) {
    console.log(`  ${id} ${day} ${memo}: ${amount} ${currency}${cleared ? ", cleared" : ""}`);
  }
  file.close();
}

// The program of version 1 starts the ledger. A value that version 1 has no room for is an error.
const older = RecordFile.create(ledgerPath, atVersion(Entry, 1, { allowLoss: false }));
older.appendAll([
  entry(101, "2024-03-01", "Salary", "3200"),
  entry(102, "2024-03-02", "Rent", "-950"),
]);
older.commit();

// An update and an append become durable together, or not at all.
const rent = older.search("id", 102);
older.set(rent, { ...older.get(rent), cleared: true });
older.append(entry(103, "2024-03-05", "Groceries", "-61.35"));
older.commit();

older.append(entry(104, "2024-03-05", "A mistake", "-6135"));
older.rollback();

// A backup holds the last commit, whole, although the file is open.
older.backup(path.join(folder, "before-migration.rec"));
older.close();

// Today's program reads that file as it is, but has to migrate it before writing.
print("Version 1, read as version 2:");
try {
  RecordFile.open(ledgerPath, Entry, { write: true });
} catch (error) {
  console.log(`Writing before the migration: ${error.code}`);
}
RecordFile.migrate(ledgerPath, Entry);

const today = RecordFile.open(ledgerPath, Entry, { write: true });
today.append({ ...entry(104, "2024-03-09", "Night train to Zürich", "-120.5"), currency: "CHF" });
today.close();
print("After the migration:");

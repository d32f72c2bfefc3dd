import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { DISK } from "../../dist/runtime/node/options.js";
import { entry, filled, narrow, PATH, recordsOn } from "./scenarios.js";
import { SimulatedDisk } from "./simulated-disk.js";

const STRIDE = 4 + 60 + 4;
const LISTS_BYTES = 2 * 2 * 8;
const committed = [1, 6, 3, 5].map(entry);

/** The file as it is when a commit has both headers synced, and no record is copied home yet. */
function crashed() {
  const session = filled();
  const journalAt = session.disk.bytesOf(PATH).length;
  session.run("open, set 3 1");
  const atSyncs = [];
  session.disk.beforeCall = (name) => {
    if (name === "sync") atSyncs.push(session.disk.bytesOf(PATH));
  };
  session.close();
  return { bytes: atSyncs[2], journalAt };
}

const { bytes, journalAt } = crashed();

function flipped(...offsets) {
  const copy = bytes.slice();
  for (const offset of offsets) copy[journalAt + offset] ^= 0x10;
  return SimulatedDisk.holding(PATH, copy);
}

test.each([false, true])("a damaged byte costs at most its own record (write: %s)", (write) => {
  expect(bytes.length - journalAt).toBe(LISTS_BYTES + 2 * STRIDE);
  for (let offset = 0; offset < bytes.length - journalAt; offset++) {
    const file = RecordFile.open(PATH, narrow[0], { [DISK]: flipped(offset), write });
    const lost = [3, 1][Math.floor((offset - LISTS_BYTES) / STRIDE)];
    for (const [index, record] of committed.entries()) {
      if (index !== lost) expect(file.get(index)).toEqual(record);
      else
        expect(() => file.get(index)).toThrow(expect.objectContaining({ code: "corrupt", index }));
    }
  }
});

test.each([
  ["is cut off", () => SimulatedDisk.holding(PATH, bytes.subarray(0, -1))],
  ["has both lists damaged", () => flipped(0, LISTS_BYTES / 2)],
])("a journal that %s is corrupt, and not taken for the older commit", (_, disk) => {
  expect(() => recordsOn(disk())).toThrow(/the journal of the last commit is lost/);
});

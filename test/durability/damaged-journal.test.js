import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { DISK } from "../../dist/runtime/node/options.js";
import { filled, kinds, PATH, recordsOn } from "./scenarios.js";
import { SimulatedDisk } from "./simulated-disk.js";

const LISTS_BYTES = 2 * 2 * 8;

/** The file as it is when a commit has its header synced, and no record is copied home yet. */
function crashed(kind) {
  const session = filled(kind);
  session.run("open, set 3 1");
  const atSyncs = [];
  session.disk.beforeCall = (name) => {
    if (name === "sync") atSyncs.push(session.disk.bytesOf(PATH));
  };
  session.close();
  return { bytes: atSyncs[kind.appendSyncs - 1], journalAt: session.disk.bytesOf(PATH).length };
}

describe.each(kinds)("with $name", (kind) => {
  const { bytes, journalAt } = crashed(kind);
  const stride = Buffer.from(bytes).readUInt32LE(44);
  const committed = [1, 6, 3, 5].map(kind.entry);

  function flipped(...offsets) {
    const copy = bytes.slice();
    for (const offset of offsets) copy[journalAt + offset] ^= 0x10;
    return SimulatedDisk.holding(PATH, copy);
  }

  test.each([false, true])("a damaged byte costs at most its own record (write: %s)", (write) => {
    expect(bytes.length - journalAt).toBe(LISTS_BYTES + 2 * stride);
    for (let offset = 0; offset < bytes.length - journalAt; offset++) {
      const file = RecordFile.open(PATH, kind.codecs[0], { [DISK]: flipped(offset), write });
      const lost = [3, 1][Math.floor((offset - LISTS_BYTES) / stride)];
      for (const [index, record] of committed.entries()) {
        if (index !== lost) expect(file.get(index)).toEqual(record);
        else
          expect(() => file.get(index)).toThrow(
            expect.objectContaining({ code: "corrupt", index }),
          );
      }
    }
  });

  test.each([
    ["is cut off", () => SimulatedDisk.holding(PATH, bytes.subarray(0, -1))],
    ["has both lists damaged", () => flipped(0, LISTS_BYTES / 2)],
  ])("a journal that %s is corrupt, and not taken for the older commit", (_, disk) => {
    expect(() => recordsOn(disk(), kind.codecs[0])).toThrow(
      /the journal of the last commit is lost/,
    );
  });
});

import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { NewFile } from "../../dist/runtime/node/new-file.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { repackFile } from "../../dist/runtime/node/repack.js";
import { callsOf, filled, kinds, PATH, recordsOn, replacements } from "./scenarios.js";
import { SimulatedDisk } from "./simulated-disk.js";

const namesOn = (disk) => [...disk.names.keys()];

const cases = kinds.flatMap((kind) => replacements(kind).map((steps) => [steps, kind.name, kind]));

test.each(cases)("%s of %s clears what a killed one left", (steps, _, kind) => {
  const session = filled(kind);
  const killed = [];
  session.disk.beforeCall = () => void killed.push(session.disk.afterKill());
  session.run(steps);
  const littered = killed.filter((disk) => disk.names.size > 1);
  expect(littered).not.toEqual([]);
  for (const disk of littered) {
    const next = filled(kind);
    next.options[DISK] = disk;
    next.run(steps);
    expect(namesOn(disk)).toEqual([PATH]);
  }
});

describe.each([true, false])("two writers of one path, the first with lock: %s", (lock) => {
  const started = (disk, byte, options) => {
    const file = new NewFile(disk, PATH, { overwrite: true, ...options });
    file.handle.write(Uint8Array.of(byte), 0);
    return file;
  };

  test.each([true, false])("keep their own files (after a killed one: %s)", (killed) => {
    for (let at = 0, isReached = true; isReached; at++) {
      let disk = new SimulatedDisk();
      if (killed) started(disk, 0, { lock: true });
      disk = disk.afterKill();
      let second;
      let calls = 0;
      disk.beforeCall = () => {
        if (calls++ === at) second = started(disk, 2, { lock: true });
      };
      const first = started(disk, 1, { lock });
      disk.beforeCall = () => undefined;
      isReached = second !== undefined;
      for (const [i, file] of (isReached ? [first, second] : [first]).entries()) {
        file.publish();
        file.close();
        expect(disk.bytesOf(PATH), `call ${at}`).toEqual(Uint8Array.of(i + 1));
      }
      if (isReached) expect(namesOn(disk)).toEqual([PATH]);
    }
  });
});

test("a writer that has renamed its file leaves the temporary name to the next", () => {
  const disk = new SimulatedDisk();
  const first = new NewFile(disk, PATH, { overwrite: true, lock: true });
  first.publish();
  disk.remove(PATH);
  const second = new NewFile(disk, PATH, { overwrite: true, lock: true });
  first.close();
  expect(disk.names.size).toBe(1);
  second.close();
  expect(disk.names.size).toBe(0);
});

describe.each(kinds)("where an open file of $name cannot be replaced, as on Windows", (kind) => {
  const { codecs, entry } = kind;

  function onWindows() {
    const session = filled(kind);
    session.disk.replacesOpenFiles = false;
    return session;
  }

  test("migrating, compacting, packing in place and overwriting work", () => {
    const session = onWindows();
    const { disk } = session;
    session.run("migrate, compact");
    Array.from(repackFile(disk, PATH, PATH, { compression: "zeros", lock: true }));
    expect(recordsOn(disk, codecs[1])).toEqual([1, 2, 3, 4].map(entry));
    session.run("overwrite, close");
    expect([recordsOn(disk, codecs[1]), namesOn(disk), disk.handles.size]).toEqual([[], [PATH], 0]);
  });

  test("a writer that slips in before the rename keeps its file", () => {
    const at = callsOf({ start: onWindows, steps: "migrate" }).lastIndexOf("rename");
    const session = onWindows();
    const { disk } = session;
    let rival;
    let calls = 0;
    disk.beforeCall = () => {
      if (calls++ === at) rival = RecordFile.open(PATH, codecs[0], { [DISK]: disk, write: true });
    };
    expect(() => session.migrate()).toThrow("EPERM");
    rival.append(entry(5));
    rival.close();
    expect([recordsOn(disk, codecs[1]), namesOn(disk)]).toEqual([
      [1, 2, 3, 4, 5].map(entry),
      [PATH],
    ]);
  });
});

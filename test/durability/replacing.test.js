import { RecordFile } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { NewFile } from "../../dist/runtime/node/new-file.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { repackFile } from "../../dist/runtime/node/repack.js";
import { callsOf, entry, filled, narrow, PATH, recordsOn } from "./scenarios.js";
import { SimulatedDisk } from "./simulated-disk.js";

const namesOn = (disk) => [...disk.names.keys()];

test.each(["migrate", "overwrite, close"])("%s clears what a killed one left", (steps) => {
  const session = filled();
  const killed = [];
  session.disk.beforeCall = () => void killed.push(session.disk.afterKill());
  session.run(steps);
  const littered = killed.filter((disk) => disk.names.size > 1);
  expect(littered).not.toEqual([]);
  for (const disk of littered) {
    const next = filled();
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

describe("where an open file cannot be replaced, as on Windows", () => {
  function onWindows() {
    const session = filled();
    session.disk.replacesOpenFiles = false;
    return session;
  }

  test("migrating, packing in place and overwriting work", () => {
    const session = onWindows();
    const { disk } = session;
    session.migrate();
    Array.from(repackFile(disk, PATH, PATH, { compression: "zeros", lock: true }));
    expect(recordsOn(disk)).toEqual([1, 2, 3, 4].map(entry));
    session.run("overwrite, close");
    expect([recordsOn(disk), namesOn(disk), disk.handles.size]).toEqual([[], [PATH], 0]);
  });

  test("a writer that slips in before the rename keeps its file", () => {
    const at = callsOf({ start: onWindows, steps: "migrate" }).lastIndexOf("rename");
    const session = onWindows();
    const { disk } = session;
    let rival;
    let calls = 0;
    disk.beforeCall = () => {
      if (calls++ === at) rival = RecordFile.open(PATH, narrow[0], { [DISK]: disk, write: true });
    };
    expect(() => session.migrate()).toThrow("EPERM");
    rival.append(entry(5));
    rival.close();
    expect([recordsOn(disk), namesOn(disk)]).toEqual([[1, 2, 3, 4, 5].map(entry), [PATH]]);
  });
});

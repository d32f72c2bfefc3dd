// A writer goes on after a full disk has stopped it in the middle of writing or merging runs.
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { IndexWriter } from "../../dist/runtime/node/index-writer.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { SimulatedDisk, systemError } from "../durability/simulated-disk.js";
import { failure, newPath, saved } from "../files/files.js";
import { fixrec, generated } from "../support/project.js";

IndexWriter.memoryBytes = 300_000;

const { Page } = await generated("record Page { id: u32 @index; text: string(..) @unique; }");
/** These keys share no long start, so their runs overflow the writer's buffer. */
const page = (id) => ({ id, text: `${id} `.padEnd(1000, "x") });
const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);

test.each([
  ["append", (file, ids) => ids.forEach((id) => file.append(page(id)))],
  ["appendAll", (file, ids) => file.appendAll(ids.map(page))],
  ["set", (file, ids) => ids.forEach((id) => file.set(id % 10, page(id)))],
])("the index is in step with the records after a full disk in %s", (_, change) => {
  let failures = 0;
  for (let isStopped = true; isStopped; failures++) {
    const [name, disk] = [newPath(), new SimulatedDisk()];
    const file = RecordFile.create(name, Page, { [DISK]: disk });
    file.appendAll(range(0, 10).map(page));
    file.commit();
    file.append(page(10));
    let writes = 0;
    disk.beforeCall = (call) => {
      if (call === "write" && writes++ >= failures) throw systemError("ENOSPC");
    };
    try {
      change(file, range(100, 1200));
      isStopped = false;
    } catch (error) {
      expect(error.code).toBe("ENOSPC");
    }
    disk.beforeCall = () => undefined;
    // The keys that were not stored are free, also for records at other indexes.
    const stored = new Set(Array.from(file, ({ id }) => id));
    file.appendAll(range(150, 550).flatMap((id) => (stored.has(id) ? [] : page(id))));
    expect(() => file.append(page(150))).toThrow(failure("invalid-value", "repeat"));
    file.commit();
    const ids = Array.from(file, ({ id }) => id);
    expect(ids.map((id) => file.indexOf({ text: page(id).text }))).toEqual([...ids.keys()]);
    expect(Array.from(file.find({ id: {} }), ({ value }) => value.id)).toEqual(
      ids.toSorted((a, b) => a - b),
    );
    file.close();
    expect(fixrec(["verify", saved(disk.bytesOf(name))])).toMatchObject({ status: 0, stderr: "" });
  }
  expect(failures).toBeGreaterThan(2);
});

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { RecordFile } from "fixrec/node";
import { describe, expect, onTestFinished, test } from "vitest";
import { root, scratch, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { kinds, narrow } from "./scenarios.js";

const REWRITTEN = 200;
const locked = expect.objectContaining({ code: "locked" });

function newFile({ codecs: [Entry], entry }, checksums = true) {
  const name = path.join(scratch(), "entries.rec");
  const file = RecordFile.create(name, Entry, { checksums });
  file.appendAll(Array(REWRITTEN).fill(entry(0)));
  file.close();
  return name;
}

/** Resolves after the writer's first commit. `kill` gives the last commit that it reported. */
async function startWriter(name, kind) {
  const values = [name, kind.codecs[0].layout, REWRITTEN, kind.name].map((value) =>
    JSON.stringify(value),
  );
  const script = path.join(import.meta.dirname, "busy-writer.js");
  const child = spawn(process.execPath, [script, ...values], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const closed = once(child, "close");
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  await Promise.race([once(child.stdout, "data"), closed]);
  return {
    isRunning: () => child.exitCode === null,
    async kill() {
      child.kill("SIGKILL");
      expect(await closed).toEqual([null, "SIGKILL"]);
      return Number(output.trim().split("\n").at(-1));
    },
  };
}

describe.each(kinds)("with $name", (kind) => {
  const { entry } = kind;
  const [Entry, NewerEntry] = kind.codecs;

  test.each([true, false])(
    `a killed writer leaves a whole commit (checksums: %s, seed ${seed})`,
    async (checksums) => {
      const random = new Random(seed);
      const name = newFile(kind, checksums);
      for (let kills = 0; kills < 6; kills++) {
        const writer = await startWriter(name, kind);
        await setTimeout(random.integer(0, 20));
        const reported = await writer.kill();
        const file = RecordFile.open(name, Entry);
        const commits = file.length - REWRITTEN;
        expect([reported, reported + 1]).toContain(commits);
        const appended = Array.from({ length: commits }, (_, i) => entry(i + 1));
        expect([...file]).toEqual([...Array(REWRITTEN).fill(entry(commits)), ...appended]);
        file.close();
      }
    },
  );

  test.each([0, 2 ** 20])(
    "a reader beside a busy writer sees only committed records (cache: %i)",
    async (cacheBytes) => {
      const name = newFile(kind);
      const writer = await startWriter(name, kind);
      const file = RecordFile.open(name, Entry, { cacheBytes });
      while (file.length < REWRITTEN + 100 && writer.isRunning()) {
        const commits = file.length - REWRITTEN;
        const records = [...file.scan(0, REWRITTEN), file.get(0), file.get(REWRITTEN - 1)];
        expect(records).toEqual(records.map(({ id }) => entry(Math.max(id, commits))));
        expect(file.get(file.length - 1)).toEqual(entry(commits));
        file.refresh();
        await setImmediate();
      }
      file.close();
      await writer.kill();
    },
  );

  test("the lock keeps out a writer, and all that replaces the file, and dies with its process", async () => {
    const name = newFile(kind);
    const writer = await startWriter(name, kind);
    expect(() => RecordFile.open(name, Entry, { write: true })).toThrow(locked);
    expect(() => RecordFile.migrate(name, NewerEntry)).toThrow(locked);
    expect(() => RecordFile.compact(name)).toThrow(locked);
    expect(() => RecordFile.create(name, Entry, { overwrite: true })).toThrow(locked);
    await writer.kill();
    RecordFile.migrate(name, NewerEntry);
    const file = RecordFile.open(name, NewerEntry, { write: true });
    // Closing a reader must not release the lock of a writer in the same process.
    RecordFile.open(name, NewerEntry).close();
    expect(() => RecordFile.open(name, NewerEntry, { write: true })).toThrow(locked);
    file.close();
    expect(fs.readdirSync(path.dirname(name))).toEqual(["entries.rec"]);
  });
});

test("where the add-on cannot load, the error names { lock: false }, and that works", () => {
  const name = newFile(kinds[0]);
  const script = `
    import { codecFromLayout } from "fixrec";
    import { RecordFile } from "fixrec/node";
    const [name, codec] = [process.argv[1], codecFromLayout(JSON.parse(process.argv[2]))];
    for (const lock of [true, false]) {
      try {
        RecordFile.open(name, codec, { write: true, lock }).close();
        console.log("opened");
      } catch (error) {
        console.log(error.code, error.message);
      }
    }`;
  const flags = ["--no-addons", "--input-type=module", "--eval", script];
  const { stdout } = spawnSync(
    process.execPath,
    [...flags, name, JSON.stringify(narrow[0].layout)],
    {
      cwd: root,
      encoding: "utf8",
    },
  );
  expect(stdout).toMatch(
    /^read-only .*did not load; pass \{ lock: false \} or --no-lock.*\nopened\n$/,
  );
});

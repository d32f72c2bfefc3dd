// A writer that makes many small commits keeps zeros after them until it closes the file.
import fs from "node:fs";
import { RecordFile } from "fixrec/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { fixrec, generated } from "../support/project.js";
import { fileOf, newPath, POST, post, recordsIn, saved, TRADE, trade } from "./files.js";

const { Trade, Post } = await generated(`${TRADE} ${POST}`);
const PADDING_BYTES = 64 * 1024;
const sizeOf = (name) => fs.statSync(name).size;

describe.each([
  ["format 1", Trade, trade],
  ["format 2", Post, post],
])("in %s", (_, codec, make) => {
  const values = (count) => Array.from({ length: count }, (_, i) => make(i));

  function afterCommits(count) {
    const name = newPath();
    const file = RecordFile.create(name, codec);
    onTestFinished(() => file[Symbol.dispose]());
    for (const value of values(count)) {
      file.append(value);
      file.commit();
    }
    return { name, file };
  }

  test("the 16th small commit pads the file, and those after it keep its length", () => {
    const { name, file } = afterCommits(15);
    expect(sizeOf(name)).toBe(sizeOf(fileOf(codec, values(15))));
    for (const index of [15, 16, 17]) {
      file.append(make(index));
      file.commit();
      expect(sizeOf(name)).toBe(sizeOf(fileOf(codec, values(16))) + PADDING_BYTES);
    }
  });

  test.each(["close", "rollback", Symbol.dispose])("%s removes the padding", (method) => {
    const { name, file } = afterCommits(20);
    file[method]();
    expect(sizeOf(name)).toBe(sizeOf(fileOf(codec, values(20))));
    expect(recordsIn(name, codec)).toEqual(values(20));
  });

  test("a copy of a padded file is sound, and the next writer cuts it off", () => {
    const copy = saved(fs.readFileSync(afterCommits(20).name));
    expect(recordsIn(copy, codec)).toEqual(values(20));
    expect(fixrec(["verify", copy]).status).toBe(0);
    RecordFile.open(copy, codec, { write: true }).close();
    expect(sizeOf(copy)).toBe(sizeOf(fileOf(codec, values(20))));
  });

  test.each([
    ["left alone", () => {}, 0],
    ["moved", (name) => fs.renameSync(name, newPath()), 0],
    ["removed", (name) => fs.rmSync(name), 1],
    ["replaced by its copy", (name) => fs.renameSync(saved(fs.readFileSync(name)), name), 1],
  ])("the writer of a padded file that is %s warns only of a loss", (_, change, warnings) => {
    const { name, file } = afterCommits(20);
    const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => emitWarning.mockRestore());
    change(name);
    file.append(make(20));
    file.commit();
    expect(emitWarning.mock.calls.map(([message]) => message)).toEqual(
      Array(warnings).fill(expect.stringContaining("removed or replaced")),
    );
  });
});

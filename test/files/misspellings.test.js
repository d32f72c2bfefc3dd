// The slips in a program's calls that TypeScript would catch, made in JavaScript.
import fs from "node:fs";
import { atVersion, deserializeTagged, Peer, RecordReader, serializeTagged } from "fixrec";
import { RecordFile } from "fixrec/node";
import { afterAll, expect, test } from "vitest";
import { store } from "../protocol/store.js";
import { generated } from "../support/project.js";
import { failure, fileOf, newPath, opened } from "./files.js";

const { Visit } = await generated("record Visit @index(room, day) { room: u8; day: date; }");
const visit = { room: 1, day: "2024-05-06" };
const refusal = (text, details) => failure("invalid-value", text, details);
const name = fileOf(Visit, [visit]);
const file = RecordFile.open(name, Visit);
const reader = await RecordReader.open(fs.readFileSync(name), Visit);
afterAll(() => file.close());

test("`new` names the functions that open a file", () => {
  expect(() => new RecordFile(name, Visit)).toThrow(refusal(/RecordFile.open.*RecordFile.create/));
  expect(() => new RecordFile()).toThrow(refusal("RecordFile.open"));
  expect(() => new RecordReader(new Uint8Array(), Visit, {})).toThrow(refusal("RecordReader.open"));
});

test("opening ignores an unknown option, and a write then names the right one", () => {
  const append = () => opened(name, Visit, (one) => one.append(visit), { writable: true });
  expect(append).toThrow(failure("read-only", "{ write: true }"));
});

test.each(["allowloss", "allow_loss", "allowLos", "alowLoss", "allowLose", "allowLsos"])(
  "%s is refused, since ignoring it would allow the loss",
  async (option) => {
    const options = { [option]: false };
    const error = refusal("did you mean allowLoss?", { path: option });
    expect(() => RecordFile.open(name, Visit, options)).toThrow(error);
    expect(() => RecordFile.create(newPath(), Visit, options)).toThrow(error);
    expect(() => atVersion(Visit, Visit.version, options)).toThrow(error);
    expect(() => deserializeTagged(Visit, serializeTagged(Visit, visit), options)).toThrow(error);
    expect(() => new Peer(store(1), options)).toThrow(error);
    await expect(RecordReader.open(fs.readFileSync(name), Visit, options)).rejects.toThrow(error);
  },
);

test("a scan refuses a misspelt `reverse`, and no other option", () => {
  const error = refusal("did you mean reverse?", { path: "reversed" });
  expect(() => file.scan(0, 1, { reversed: true })).toThrow(error);
  expect(() => file.views(0, 1, { reversed: true })).toThrow(error);
  expect(() => reader.scan(0, 1, { reversed: true })).toThrow(error);
  expect([...file.scan(0, 1, { label: "all" })]).toEqual([visit]);
});

test("`find` and `follow` refuse every option that they lack", () => {
  for (const source of [file, reader]) {
    const find = (options) => () => source.find({ room: 1 }, options);
    expect(find({ limit: 1 })).toThrow(refusal("the only one is reverse", { path: "limit" }));
    expect(find(true)).toThrow(refusal("{ reverse }", { path: "options" }));
  }
  const { signal } = new AbortController();
  expect(() => file.follow(0, { abort: signal })).toThrow(refusal("the only one is signal"));
  expect(() => file.follow(0, signal)).toThrow(refusal("{ signal }"));
});

test.each([
  [{ gte: visit.day }],
  [{ from: visit.day, until: visit.day }],
  [[visit.day, visit.day]],
])("the error for the range %j says how one is written", (day) => {
  const error = refusal("a range is { from, to }", { path: "Visit.day" });
  expect(() => file.find({ room: 1, day })).toThrow(error);
  expect(() => reader.find({ room: 1, day })).toThrow(error);
});

test.each([[5], [{ from: 5 }]])(
  "the error for the bad value %j does not speak of ranges",
  (day) => {
    expect(() => file.find({ room: 1, day })).toThrow(refusal(/got 5$/));
  },
);

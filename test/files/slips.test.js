// A program's ordinary slips with a file that it writes.
import { execFile } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { RecordFile, writeArray } from "fixrec/node";
import { afterEach, describe, expect, test, vi } from "vitest";
import { generated, scratch, write } from "../support/project.js";
import {
  DATA_OFFSET,
  failure,
  fileOf,
  newPath,
  opened,
  recordsIn,
  TRADE,
  trade,
  trades,
} from "./files.js";

const { Trade } = await generated(TRADE);
const warnings = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
afterEach(() => warnings.mockClear());

const writerOf = (name) => RecordFile.open(name, Trade, { write: true });
const namesBeside = (name) => fs.readdirSync(path.dirname(name));

describe('overwrite: "on-commit"', () => {
  const rebuild = (name) => RecordFile.create(name, Trade, { overwrite: "on-commit" });

  test("keeps the old file, locked and readable, until the first commit", () => {
    const name = fileOf(Trade, trades(3));
    const file = rebuild(name);
    file.append(trade(7));
    expect(recordsIn(name, Trade)).toEqual(trades(3));
    expect(() => writerOf(name)).toThrow(failure("locked"));
    expect(() => file.backup(newPath())).toThrow(failure("invalid-value", "no commit"));
    file.commit();
    expect(recordsIn(name, Trade)).toEqual([trade(7)]);
    expect(() => writerOf(name)).toThrow(failure("locked"));
    file.append(trade(8));
    file.close();
    expect(recordsIn(name, Trade)).toEqual([trade(7), trade(8)]);
    expect(warnings).not.toHaveBeenCalled();
  });

  test("leaves the old file, and nothing else, after a rebuild that fails", () => {
    const name = fileOf(Trade, trades(3));
    const file = rebuild(name);
    expect(() => file.appendAll([trade(7), {}])).toThrow(failure("invalid-value"));
    file[Symbol.dispose]();
    expect(opened(name, Trade, (old) => [...old], { write: true })).toEqual(trades(3));
    expect(namesBeside(name)).toEqual(["file.rec"]);
  });

  test("replaces the file at close, also with no records", () => {
    const name = fileOf(Trade, trades(3));
    rebuild(name).close();
    expect(recordsIn(name, Trade)).toEqual([]);
  });

  test("is named by EEXIST, and a misspelling of it is refused", () => {
    const name = fileOf(Trade, trades(3));
    expect(() => RecordFile.create(name, Trade)).toThrow(
      failure("EEXIST", "overwrite", { path: name }),
    );
    expect(() => RecordFile.create(name, Trade, { overwrite: "onCommit" })).toThrow(
      failure("invalid-value", "on-commit"),
    );
    expect(recordsIn(name, Trade)).toEqual(trades(3));
  });
});

describe("backup", () => {
  test.each([true, false])("is the last commit, with checksums: %s", (checksums) => {
    const [name, copy] = [fileOf(Trade, trades(3), { checksums }), fileOf(Trade, trades(1))];
    const committed = fs.readFileSync(name).subarray(DATA_OFFSET);
    const file = writerOf(name);
    file.set(0, trade(9));
    file.appendAll(trades(20_000));
    file.backup(copy);
    expect([file.length, file.get(0)]).toEqual([20_003, trade(9)]);
    file.close();
    expect(fs.readFileSync(copy).subarray(DATA_OFFSET)).toEqual(committed);
    expect(recordsIn(copy, Trade)).toEqual(trades(3));
  });

  test("of a damaged file leaves the earlier backup", () => {
    const [name, copy] = [fileOf(Trade, trades(3)), fileOf(Trade, trades(2))];
    fs.writeFileSync(name, fs.readFileSync(name).fill(0, fs.statSync(name).size - 4));
    const file = writerOf(name);
    expect(() => file.backup(copy)).toThrow(failure("corrupt", "", { index: 2 }));
    file.close();
    expect([recordsIn(copy, Trade), namesBeside(copy)]).toEqual([trades(2), ["file.rec"]]);
  });

  test("is refused onto the file itself, and for a reader", () => {
    const [name, link] = [fileOf(Trade, trades(3)), newPath()];
    fs.symlinkSync(name, link);
    const file = RecordFile.open(name, Trade, { write: true, lock: false });
    expect(() => file.backup(link)).toThrow(failure("invalid-value", "its own backup"));
    file.close();
    expect(() => opened(name, Trade, (reader) => reader.backup(newPath()))).toThrow(
      failure("read-only"),
    );
  });
});

test.each([
  ["removed", 1, (name) => fs.rmSync(name)],
  ["renamed over", 1, (name) => fs.renameSync(fileOf(Trade, []), name)],
  ["moved", 0, (name) => fs.renameSync(name, newPath())],
  ["left alone", 0, () => {}],
])("a writer whose file is %s gives %i warnings, and can save its records", (_, count, slip) => {
  const [name, copy] = [fileOf(Trade, trades(1)), newPath()];
  const file = writerOf(name);
  slip(name);
  for (const index of [1, 2]) {
    file.append(trade(index));
    file.commit();
  }
  file.backup(copy);
  file.close();
  expect(warnings.mock.calls).toEqual(
    Array(count).fill([expect.stringContaining(name), "FixrecWarning"]),
  );
  expect(recordsIn(copy, Trade)).toEqual(trades(3));
});

describe.each([
  ["create", (name) => RecordFile.create(name, Trade, { overwrite: true }).close()],
  ["writeArray", (name) => writeArray(name, Int32Array.of(1))],
  [
    "backup",
    (name) => opened(fileOf(Trade, []), Trade, (file) => file.backup(name), { write: true }),
  ],
])("%s", (_, writeTo) => {
  test.each([
    ["a.fixrec", Buffer.from(TRADE)],
    ["A.FIXREC", Buffer.from(`\uFEFF// Č\n${TRADE}`, "utf16le")],
    ["a.fixrec.lock", Buffer.from('{ "format": 1 }')],
  ])("spares %s, also behind a link", (base, bytes) => {
    const [name, link] = [write(scratch(), base, bytes), newPath()];
    fs.symlinkSync(name, link);
    for (const output of [name, link])
      expect(() => writeTo(output)).toThrow(failure("invalid-value", "never an output"));
    expect(fs.readFileSync(name)).toEqual(bytes);
  });

  test("makes and replaces a record file that has a schema's extension", () => {
    const name = path.join(scratch(), "data.fixrec");
    writeTo(name);
    const { ino } = fs.statSync(name);
    writeTo(name);
    expect(fs.statSync(name).ino).not.toBe(ino);
  });
});

test("the lock ends at close, also while another thread starts programs", async () => {
  const script = `
    import { parentPort, workerData } from "node:worker_threads";
    import { codecFromLayout } from "fixrec";
    import { RecordFile } from "fixrec/node";
    const codec = codecFromLayout(workerData.layout);
    for (let i = 0; i < 2000; i++) RecordFile.open(workerData.name, codec, { write: true }).close();
    parentPort.postMessage("never locked");`;
  const workerData = { name: fileOf(Trade, []), layout: Trade.layout };
  const worker = new Worker(write(scratch(), "worker.mjs", script), { workerData });
  const timer = setInterval(() => execFile("true"), 10);
  expect(await once(worker, "message").finally(() => clearInterval(timer))).toEqual([
    "never locked",
  ]);
});

test.each(["", "@endian(big)"])("a column gives the stored counts %s", async (order) => {
  const { Row } = await generated(`enum Tier : u16 { basic = 1, gold = 300 }
    record Row ${order} { at: timestamp; day: date; fee: decimal(5, 2); sum: decimal(18, 2);
      tier: Tier; paid: bool; bits u8 { spare: u7; late: bit; } }`);
  const rows = [
    {
      at: new Date(-1),
      day: "1969-12-31",
      fee: "-1.5",
      sum: "9999999999999999.99",
      tier: "gold",
      paid: true,
      spare: 0,
      late: true,
    },
    {
      at: new Date("9999-12-31T00:00:00Z"),
      day: "1970-02-01",
      fee: "0",
      sum: "1",
      tier: "basic",
      paid: false,
      spare: 127,
      late: false,
    },
  ];
  const expected = {
    at: Float64Array.of(-1, 253402214400000),
    day: Int32Array.of(-1, 31),
    fee: Int32Array.of(-150, 0),
    sum: BigInt64Array.of(999999999999999999n, 100n),
    tier: Uint16Array.of(300, 1),
    paid: Uint8Array.of(1, 0),
    late: Uint8Array.of(1, 0),
  };
  opened(fileOf(Row, rows), Row, (file) => {
    for (const [field, column] of Object.entries(expected))
      expect(file.column(field)).toStrictEqual(column);
  });
});

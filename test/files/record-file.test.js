import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { RecordFile } from "fixrec/node";
import { describe, expect, test, vi } from "vitest";
import { generated } from "../support/project.js";
import {
  bytesOf,
  DATA_OFFSET,
  failure,
  fileOf,
  opened,
  recordsIn,
  saved,
  TRADE,
  trade,
  TRADE_STRIDE,
  trades,
  withHeader,
} from "./files.js";

const { Trade, Keys, Choice } = await generated(`${TRADE}
  enum Level : u8 { low = 1, high = 7 }
  record Keys {
    odd: i24; long: u40; big: i64; plain: u64 @number; ratio: f32; name: string(3);
    price: decimal(6, 2); day: date; time: timestamp; level: Level; raw: bytes(2); on: bool;
    bits u8 { small: u3; pad(5); }
    pair: [u8; 2];
  }
  union Choice : u8 { none; some: u8 }
`);

describe("opening and closing", () => {
  test("create keeps an existing file unless told to overwrite", () => {
    const name = fileOf(Trade, trades(2));
    expect(() => RecordFile.create(name, Trade)).toThrow(failure("EEXIST"));
    expect(recordsIn(pathToFileURL(name), Trade)).toEqual(trades(2));
    RecordFile.create(name, Trade, { overwrite: true }).close();
    expect(recordsIn(name, Trade)).toEqual([]);
  });

  test("a reader refuses changes, and a closed file everything but close", () => {
    const file = RecordFile.open(fileOf(Trade, trades(2)), Trade);
    const changes = [
      ["append", trade(0)],
      ["appendAll", []],
      ["set", 0, trade(0)],
      ["commit"],
      ["rollback"],
    ];
    for (const [method, ...args] of changes)
      expect(() => file[method](...args)).toThrow(failure("read-only", "write: true"));
    const scan = file.scan();
    scan.next();
    file.close();
    file.close();
    const reads = [
      ["get", 0],
      ["scan"],
      ["views"],
      ["column", "id"],
      ["search", "id", 0n],
      ["refresh"],
    ];
    for (const [method, ...args] of [...changes, ...reads])
      expect(() => file[method](...args)).toThrow(failure("closed"));
    expect(() => scan.next()).toThrow(failure("closed"));
  });

  test("dispose drops what is not committed, and warns only then", () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const name = fileOf(Trade, trades(2));
    RecordFile.open(name, Trade, { write: true })[Symbol.dispose]();
    expect(warn).not.toHaveBeenCalled();
    const file = RecordFile.open(name, Trade, { write: true });
    file.append(trade(2));
    file.set(0, trade(9));
    file[Symbol.dispose]();
    expect(warn.mock.calls).toEqual([[expect.stringContaining(name), "FixrecWarning"]]);
    warn.mockRestore();
    expect(opened(name, Trade, (again) => [...again], { write: true })).toEqual(trades(2));
  });

  test("refresh sees a commit and a replaced file, also inside a scan", () => {
    const name = fileOf(Trade, trades(2));
    opened(name, Trade, (reader) => {
      const scan = reader.scan();
      expect([reader.get(1), scan.next().value]).toEqual([trade(1), trade(0)]);
      const change = (writer) => writer.set(writer.append(trade(2)) - 1, trade(8));
      opened(name, Trade, change, { write: true });
      expect(reader.length).toBe(2);
      reader.refresh();
      expect([reader.length, reader.get(1), ...scan]).toEqual([3, trade(8), trade(8)]);
      fs.renameSync(fileOf(Trade, [trade(5)]), name);
      reader.refresh();
      expect([...reader]).toEqual([trade(5)]);
    });
  });
});

test.each([-1, 3, 0.5, NaN, "1", 1n, null])("the index %s is out of bounds", (index) => {
  const check = (file) => {
    expect(() => file.get(index)).toThrow(failure("out-of-bounds", "0 to 2"));
    expect(() => file.set(index, trade(0))).toThrow(failure("out-of-bounds"));
    expect(() => file.scan(index, 2)).toThrow(failure("out-of-bounds"));
    expect(() => file.views(index, 2)).toThrow(failure("out-of-bounds"));
    expect(() => file.column("id", index, 2)).toThrow(failure("out-of-bounds"));
  };
  opened(fileOf(Trade, trades(3)), Trade, check, { write: true });
});

test("close gives back the room of records that appendAll took back", () => {
  const name = fileOf(Trade, trades(3));
  const before = fs.readFileSync(name);
  const file = RecordFile.open(name, Trade, { write: true });
  expect(() => file.appendAll([...trades(30000), {}])).toThrow(failure("invalid-value"));
  expect(fs.statSync(name).size).toBeGreaterThan(before.length);
  file.close();
  expect(fs.readFileSync(name).equals(before)).toBe(true);
});

test("appendAll takes back records that have already left the buffer", () => {
  const name = fileOf(Trade, trades(3));
  const change = (file) => {
    expect(() => file.appendAll([...trades(30000), {}])).toThrow(failure("invalid-value"));
    file.appendAll(file);
  };
  opened(name, Trade, change, { write: true });
  expect(recordsIn(name, Trade)).toEqual([...trades(3), ...trades(3)]);
});

test("views moves one view along, and a write to it reaches nothing", () => {
  opened(fileOf(Trade, trades(3)), Trade, (file) => {
    const views = Array.from(file.views(), (view) => Object.assign(view, { lots: 0 }));
    expect(new Set(views).size).toBe(1);
    expect([...file]).toEqual(trades(3));
  });
});

describe("single fields", () => {
  const keys = (i) => ({
    odd: i * 1000 - 3000,
    long: i * 2 ** 36,
    big: 2n ** 62n + BigInt(i),
    plain: 2 ** 50 + i,
    ratio: i / 10,
    name: `k${i}`,
    price: ((i - 3) * 4.5).toFixed(2),
    day: `${1967 + i}-01-01`,
    time: new Date((i - 3) * 1000),
    level: i < 3 ? "low" : "high",
    raw: Uint8Array.of(i * 7, 0),
    on: i >= 3,
    small: i,
    pair: [0, 0],
  });
  const stored = [0, 1, 1, 3, 6].map(keys);
  const name = fileOf(Keys, stored);

  test.each([
    ["odd", Int32Array],
    ["long", Float64Array],
    ["big", BigInt64Array],
    ["plain", Float64Array],
    ["ratio", Float32Array],
    ["small", Uint8Array],
  ])("column %s", (field, ArrayClass) => {
    const column = opened(name, Keys, (file) => file.column(field));
    expect(column).toStrictEqual(ArrayClass.from(stored, (record) => record[field]));
  });

  test.each("odd long big plain ratio name price day time raw small".split(" "))(
    "search %s",
    (field) => {
      const places = (file) => [0, 1, 2, 3, 4, 6, 7].map((i) => file.search(field, keys(i)[field]));
      expect(opened(name, Keys, places)).toEqual([0, 1, 3, 3, 4, 4, 5]);
    },
  );

  test("search orders enums by number, and places numbers out of range", () => {
    opened(name, Keys, (file) => {
      expect([file.search("level", "high"), file.search("on", true)]).toEqual([3, 3]);
      expect([file.search("small", -1), file.search("small", 99n)]).toEqual([0, 5]);
    });
  });

  test("a wrong field or key is named", () => {
    opened(name, Keys, (file) => {
      expect(() => file.column("nope")).toThrow(failure("invalid-value", "nope"));
      expect(() => file.column("name")).toThrow(failure("invalid-value", "Keys.name"));
      expect(() => file.search("pair", [0, 0])).toThrow(failure("invalid-value", "Keys.pair"));
      expect(() => file.search("odd", "1")).toThrow(failure("invalid-value", "Keys.odd"));
      expect(() => file.search("day", "soon")).toThrow(failure("invalid-value", "Keys.day"));
    });
    opened(fileOf(Choice, []), Choice, (file) => {
      expect(() => file.column("some")).toThrow(failure("invalid-value", "unions"));
      expect(() => file.views()).toThrow(failure("invalid-value", "no view"));
    });
  });
});

describe("openRaw", () => {
  const name = saved(
    Buffer.concat([Buffer.from("LAS"), ...trades(4).map((t) => Trade.serialize(t))]),
  );

  test.each([
    [undefined, 4],
    [2, 2],
    [0, 0],
  ])("with the count %s", (count, length) => {
    const file = RecordFile.openRaw(name, Trade, { offset: 3, count });
    expect([...file]).toEqual(trades(length));
    expect(() => file.append(trade(0))).toThrow(failure("read-only"));
    file.close();
  });

  test.each([
    [{}, failure("corrupt", "3 bytes are left over")],
    [{ offset: 3, count: 5 }, failure("out-of-bounds", "count")],
    [{ offset: 76 }, failure("out-of-bounds", "offset")],
    [{ offset: -1 }, failure("out-of-bounds", "offset")],
  ])("refuses %j", (options, error) => {
    expect(() => RecordFile.openRaw(name, Trade, options)).toThrow(error);
  });
});

describe("a sparse file past 4 GiB", () => {
  function hollowFile(count) {
    const name = saved(
      withHeader(bytesOf(Trade, []), (bytes) => bytes.writeBigUInt64LE(BigInt(count), 24)),
    );
    fs.truncateSync(name, DATA_OFFSET + count * TRADE_STRIDE);
    return name;
  }

  test.each([200_000_000, 2 ** 32 + 5])("takes changes after %i records", (count) => {
    const name = hollowFile(count);
    const change = (file) => {
      file.set(count - 1, trade(1));
      expect(file.append(trade(2))).toBe(count);
    };
    opened(name, Trade, change, { write: true });
    opened(name, Trade, (file) => {
      expect([...file.scan(count - 1), file.get(count)]).toEqual([1, 2, 2].map(trade));
      expect(() => file.get(count - 2)).toThrow(failure("corrupt", "", { index: count - 2 }));
    });
    expect(fs.statSync(name).size).toBe(DATA_OFFSET + (count + 1) * TRADE_STRIDE);
  });

  test("opens with the same reads as a file of one record, and a get is one more", () => {
    const [small, large] = [fileOf(Trade, trades(1)), hollowFile(200_000_000)];
    const read = vi.spyOn(fs, "readSync");
    const readsFor = (name, use = () => {}) => {
      read.mockClear();
      opened(name, Trade, use);
      return read.mock.results.map(({ value }) => value);
    };
    const opening = readsFor(small);
    expect(readsFor(large)).toEqual(opening);
    expect(readsFor(small, (file) => file.get(0))).toEqual([...opening, TRADE_STRIDE]);
    read.mockRestore();
  });
});

test("overwriting works when the old file is removed just after it was seen", () => {
  const name = fileOf(Trade, trades(2));
  const stat = fs.statSync;
  vi.spyOn(fs, "statSync").mockImplementationOnce((...args) => {
    const stats = stat(...args);
    fs.rmSync(name);
    return stats;
  });
  RecordFile.create(name, Trade, { overwrite: true }).close();
  vi.restoreAllMocks();
  expect(recordsIn(name, Trade)).toEqual([]);
});

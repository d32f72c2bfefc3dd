// Paths that are no ordinary files, and systems that answer otherwise than Linux on a local disk.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout, FixrecError } from "fixrec";
import { readArray, RecordFile, writeArray } from "fixrec/node";
import { afterEach, expect, test, vi } from "vitest";
import { systemDisk } from "../../dist/runtime/node/disk.js";
import { inFile } from "../../dist/runtime/node/file-errors.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { systemError } from "../durability/simulated-disk.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch } from "../support/project.js";
import { failure, fileOf, newPath, opened, recordsIn, TRADE, trades } from "./files.js";

const Trade = codecFromLayout(layoutsOf(TRADE).Trade);

const USES = [
  (name) => RecordFile.open(name, Trade),
  (name) => RecordFile.open(name, Trade, { write: true }),
  (name) => RecordFile.openRaw(name, Trade),
  (name) => RecordFile.create(name, Trade, { overwrite: true }),
  (name) => RecordFile.migrate(name, Trade),
  (name) => readArray(name),
  (name) => writeArray(name, Uint8Array.of(1)),
];

const failing = (code) => () => {
  throw systemError(code);
};

afterEach(() => vi.restoreAllMocks());

test("a folder is EISDIR, by its name", () => {
  const folder = scratch();
  for (const use of USES) expect(() => use(folder)).toThrow(failure("EISDIR", folder));
});

test("a pipe is refused, with no wait for its writer", () => {
  const name = newPath();
  execFileSync("mkfifo", [name]);
  // Should the product open the pipe after all, this keeps it from waiting.
  const writer = fs.openSync(name, "r+");
  for (const use of USES)
    expect(() => use(name)).toThrow(failure("invalid-value", `^${name}: .*found a pipe`));
  fs.closeSync(writer);
});

test.each([undefined, null, "", 3, Buffer.from("a.rec"), new URL("data:,a")])(
  "%s is no path",
  (name) => {
    for (const use of USES) expect(() => use(name)).toThrow(failure("invalid-value", "^path: "));
  },
);

test("a name may be as long as the system allows", () => {
  const name = path.join(scratch(), "n".repeat(255));
  for (const value of [1, 2]) writeArray(name, Uint8Array.of(value));
  expect(readArray(name)).toEqual(Uint8Array.of(2));
});

test("`..` after a link means what it does to the system", () => {
  const folder = scratch({ "far/inner/keep": "", file: "a bystander" });
  fs.symlinkSync("far/inner", path.join(folder, "link"));
  const name = `${path.relative(".", folder)}/link/../file`;
  for (const value of [1, 2]) writeArray(name, Uint8Array.of(value));
  expect(readArray(path.join(folder, "far/file"))).toEqual(Uint8Array.of(2));
  expect(fs.readFileSync(path.join(folder, "file"), "utf8")).toBe("a bystander");
});

test("an error names a file whose name is the start of its message", () => {
  const error = inFile(new FixrecError("corrupt", "record 3 is damaged"), "record");
  expect(error.message).toBe("record: record 3 is damaged");
});

test("an error names its file once, whatever words its reason starts with", () => {
  const error = inFile(new FixrecError("out-of-bounds", "count: too large"), "count");
  expect(inFile(error, "count").message).toBe("count: count: too large");
});

test("a replaced file keeps its mode, and its group also where the owner cannot be kept", () => {
  const name = fileOf(Trade, []);
  fs.chmodSync(name, 0o662);
  const groups = [];
  vi.spyOn(fs, "fchownSync").mockImplementation((_, uid, gid) => {
    if (uid !== -1) throw systemError("EPERM");
    groups.push(gid);
  });
  const { gid } = fs.statSync(name);
  RecordFile.create(name, Trade, { overwrite: true }).close();
  expect([fs.statSync(name).mode & 0o777, groups]).toEqual([0o662, [gid]]);
});

test.each(["EPERM", "EACCES", "ENOTSUP", "ENOSYS", "EISDIR"])(
  "creating works where a hard link is %s",
  (code) => {
    vi.spyOn(fs, "linkSync").mockImplementation(failing(code));
    const name = fileOf(Trade, trades(2));
    expect(recordsIn(name, Trade)).toEqual(trades(2));
    expect(fs.readdirSync(path.dirname(name))).toEqual(["file.rec"]);
  },
);

test("without hard links, a failed rename leaves no empty file", () => {
  vi.spyOn(fs, "linkSync").mockImplementation(failing("EPERM"));
  vi.spyOn(fs, "renameSync").mockImplementation(failing("EIO"));
  const name = newPath();
  expect(() => RecordFile.create(name, Trade)).toThrow("EIO");
  expect(fs.readdirSync(path.dirname(name))).toEqual([]);
});

test("a system that cannot sync a folder is put up with, but not one that fails to", () => {
  const createWhere = (code) => {
    vi.spyOn(fs, "fsyncSync").mockImplementation((descriptor) => {
      if (fs.fstatSync(descriptor).isDirectory()) throw systemError(code);
    });
    return fileOf(Trade, trades(1));
  };
  for (const code of ["EINVAL", "EBADF", "ENOTSUP"])
    expect(recordsIn(createWhere(code), Trade)).toEqual(trades(1));
  expect(() => createWhere("EIO")).toThrow("EIO");
});

test("a writer gives up on a path that never names the file that it opened", () => {
  const options = { write: true, [DISK]: { ...systemDisk, identity: () => "another" } };
  expect(() => RecordFile.open(fileOf(Trade, []), Trade, options)).toThrow(
    failure("locked", "another file each time"),
  );
});

test("a refused change gives the advice that fits the file", () => {
  const name = newPath();
  writeArray(name, Uint8Array.of(1));
  const Element = codecFromLayout(layoutsOf("record Element { value: u8; }").Element);
  opened(name, Element, (file) =>
    expect(() => file.append({ value: 2 })).toThrow(failure("read-only", "fixrec unpack")),
  );
  const raw = RecordFile.openRaw(name, Element);
  expect(() => raw.append({ value: 2 })).toThrow(failure("read-only", "openRaw"));
  raw.close();
});

import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { RecordCutter } from "../../dist/tools/data/raw-tails.js";
import { fixrec, scratch, write } from "../support/project.js";

const SCHEMA = "record Row { id: u8; text: string(..); }";

/** A record's bytes, worked out without the codec. */
function rowBytes(id, text, { start = 0, extra = 0, stated } = {}) {
  const content = Buffer.concat([Buffer.from(text), Buffer.alloc(extra)]);
  const head = Buffer.alloc(13);
  head[0] = id;
  head.writeUInt32LE(start, 1);
  head.writeUInt32LE(Buffer.byteLength(text), 5);
  head.writeUInt32LE(stated ?? content.length, 9);
  return Buffer.concat([head, content]);
}

const TEXTS = ["one", "", "é\0".repeat(200_000), "last"];
const ALL = Buffer.concat(TEXTS.map((text, id) => rowBytes(id, text)));
const linesOf = (...ids) => ids.map((id) => `${JSON.stringify({ id, text: TEXTS[id] })}\n`).join("");

describe.each(["a file", "a pipe"])("bare records with tails in %s", (kind) => {
  const cwd = scratch({ "row.fixrec": SCHEMA });
  function run(bytes, ...flags) {
    write(cwd, "rows.bin", bytes);
    const [file, input] = kind === "a file" ? ["rows.bin"] : ["-", bytes];
    return fixrec(["export", file, "--raw", "--schema", "row.fixrec", ...flags], { cwd, input });
  }

  test("are read in order, from an offset and a start, up to a count", () => {
    expect(run(ALL)).toMatchObject({ status: 0, stdout: linesOf(0, 1, 2, 3) });
    const framed = Buffer.concat([Buffer.from("head"), ALL, Buffer.from("foot")]);
    expect(run(framed, "--offset", 4, "--start", 2, "--count", 2)).toMatchObject({
      status: 0,
      stdout: linesOf(2, 3),
    });
  });

  test.each([
    [["--start", 2], "--start 2 is past its end, as it has 1 Row record"],
    [["--count", 2], "--count asks for 2, but it holds only 1 Row record"],
    [["--offset", 17], "--offset 17 is past its end, as it has 16 bytes"],
  ])("refuse %j past the end", (flags, message) => {
    const { status, stderr } = run(rowBytes(0, "one"), ...flags);
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  });

  test.each([
    [rowBytes(1, "").subarray(0, 5), "record 1, at byte 16, is cut off after 5 bytes of at least 13"],
    [rowBytes(1, "ab", { stated: 2 ** 28 }), "is cut off after 15 bytes of 268435469"],
    [rowBytes(1, "ab", { stated: 2 ** 32 - 1 }), "at byte 16, states a tail of 4294967295 bytes"],
    [rowBytes(1, "ab", { start: 1, extra: 1 }), /record 1.*Row\.text.*in its turn/],
    [rowBytes(1, "ab", { extra: 1 }), /record 1.*1 bytes left over/],
  ])("name bad record %#, after the ones before it", (bad, message) => {
    const { status, stdout, stderr } = run(Buffer.concat([rowBytes(0, "one"), bad]));
    expect([status, stdout]).toEqual([1, linesOf(0)]);
    expect(stderr).toMatch(message);
  });

  test.each(["csv", "parquet"])("are refused in %s if a tail has bytes left over", (format) => {
    const { status, stderr } = run(rowBytes(0, "ab", { extra: 1 }), "--out", `rows.${format}`);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/record 0.*left over/)]);
    expect(fs.existsSync(path.join(cwd, `rows.${format}`))).toBe(false);
  });
});

test("records are found wherever the chunks end", () => {
  const bytes = Buffer.concat([rowBytes(7, "one"), rowBytes(8, ""), rowBytes(9, "three")]);
  for (let step = 1; step <= bytes.length; step++) {
    const cutter = new RecordCutter("test", { name: "Row", size: 9 }, 0, Infinity);
    const ids = [];
    for (let at = 0; at < bytes.length; at += step) {
      const batch = cutter.add(bytes.subarray(at, at + step), 0, Infinity);
      for (let i = 0; i < batch?.view.byteLength; i += 9) ids.push(batch.view.getUint8(i));
    }
    expect([ids, cutter.position]).toEqual([[7, 8, 9], bytes.length]);
  }
});

test("import writes bare records, and appends only after a whole one", () => {
  const cwd = scratch({ "row.fixrec": SCHEMA });
  const out = path.join(cwd, "rows.bin");
  const append = (input) =>
    fixrec(["import", "-", "--schema", "row.fixrec", "--out", out, "--raw", "--append"], { cwd, input });
  expect([append(linesOf(0, 1, 2)).status, append(linesOf(3)).status]).toEqual([0, 0]);
  expect(append(`${linesOf(2)}{"id":256,"text":""}`).status).toBe(1);
  expect(fs.readFileSync(out).equals(ALL)).toBe(true);
  fs.truncateSync(out, ALL.length - 1);
  expect(append(linesOf(0)).stderr).toMatch(
    new RegExp(`record 3, .* cut off after 16 bytes of 17.*to ${ALL.length - 17} bytes`),
  );
  expect(fs.statSync(out).size).toBe(ALL.length - 1);
});

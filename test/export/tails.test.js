import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { EXPORT_FORMATS } from "../../dist/tools/data/export/formats.js";
import { rawSource } from "../../dist/tools/data/raw-source.js";
import { RecordCutter } from "../../dist/tools/data/raw-tails.js";
import { tailAt } from "../../dist/tools/data/record-source.js";
import { layoutsOf } from "../support/layouts.js";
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
const linesOf = (...ids) =>
  ids.map((id) => `${JSON.stringify({ id, text: TEXTS[id] })}\n`).join("");

describe("bare records with tails", () => {
  const cwd = scratch({ "row.fixrec": SCHEMA });
  const layout = layoutsOf(SCHEMA).Row;
  const run = (input, ...flags) =>
    fixrec(["export", "-", "--raw", "--schema", "row.fixrec", ...flags], { cwd, input });

  /** Exports a file in this process, and gives the text before any error. */
  async function read(bytes, range = {}, format = "jsonl") {
    write(cwd, "rows.bin", bytes);
    const encode = await EXPORT_FORMATS[format]();
    let text = "";
    try {
      for await (const chunk of encode(rawSource(path.join(cwd, "rows.bin"), layout, range)))
        text += Buffer.from(chunk);
    } catch ({ message }) {
      return { text, message };
    }
    return { text };
  }

  test("are read in order, from an offset and a start, up to a count", async () => {
    expect(await read(ALL)).toEqual({ text: linesOf(0, 1, 2, 3) });
    const framed = Buffer.concat([Buffer.from("head"), ALL, Buffer.from("foot")]);
    expect(await read(framed, { offset: 4, start: 1, count: 1 })).toEqual({ text: linesOf(1) });
    expect(run(framed, "--offset", 4, "--start", 2, "--count", 2)).toMatchObject({
      status: 0,
      stdout: linesOf(2, 3),
    });
  });

  test.each([
    [{ start: 2 }, "--start 2 is past its end, as it has 1 Row record"],
    [{ count: 2 }, "--count asks for 2, but it holds only 1 Row record"],
    [{ offset: 17 }, "--offset 17 is past its end, as it has 16 bytes"],
  ])("refuse %j past the end", async (range, message) => {
    expect((await read(rowBytes(0, "one"), range)).message).toContain(message);
  });

  test.each([
    [
      rowBytes(1, "").subarray(0, 5),
      "record 1, at byte 16, is cut off after 5 bytes of at least 13",
    ],
    [rowBytes(1, "ab", { stated: 2 ** 28 }), "is cut off after 15 bytes of 268435469"],
    [rowBytes(1, "ab", { stated: 2 ** 32 - 1 }), "at byte 16, states a tail of 4294967295 bytes"],
    [rowBytes(1, "ab", { start: 1, extra: 1 }), /Row\.text.*in its turn.*record 1/],
    [rowBytes(1, "ab", { extra: 1 }), /1 bytes left over.*record 1/],
  ])("name bad record %#, after the ones before it", async (bad, expected) => {
    const { text, message } = await read(Buffer.concat([rowBytes(0, "one"), bad]));
    expect(text).toBe(linesOf(0));
    expect(message).toMatch(expected);
  });

  test("name a record that a pipe cuts off", () => {
    expect(
      run(Buffer.concat([rowBytes(0, "one"), rowBytes(1, "ab", { stated: 2 ** 28 })])),
    ).toMatchObject({
      status: 1,
      stdout: linesOf(0),
      stderr: expect.stringMatching(/record 1, .* after 15 bytes of 268435469.*--count 1 /),
    });
  });

  test.each(["csv", "parquet"])(
    "are refused in %s if a tail has bytes left over",
    async (format) => {
      const { message } = await read(rowBytes(0, "ab", { extra: 1 }), {}, format);
      expect(message).toMatch(/left over.*record 0/);
    },
  );
});

test("records are found wherever the chunks end", () => {
  const bytes = Buffer.concat([rowBytes(7, "one"), rowBytes(8, ""), rowBytes(9, "three")]);
  for (let step = 1; step <= bytes.length; step++) {
    const cutter = new RecordCutter("test", { name: "Row", size: 9 }, 0, Infinity);
    const ids = [];
    for (let at = 0; at < bytes.length; at += step) {
      const batch = cutter.add(bytes.subarray(at, at + step), 0, Infinity);
      for (let i = 0; i < batch?.view.byteLength; i = tailAt(batch.view, i, 9).end)
        ids.push(batch.view.getUint8(i));
    }
    expect([ids, cutter.position]).toEqual([[7, 8, 9], bytes.length]);
  }
});

test("import writes bare records, and appends only after a whole one", () => {
  const cwd = scratch({ "row.fixrec": SCHEMA });
  const out = path.join(cwd, "rows.bin");
  const append = (input) =>
    fixrec(["import", "-", "--schema", "row.fixrec", "--out", out, "--raw", "--append"], {
      cwd,
      input,
    });
  expect([append(linesOf(0, 1, 2)).status, append(linesOf(3)).status]).toEqual([0, 0]);
  expect(append(`${linesOf(2)}{"id":256,"text":""}`).status).toBe(1);
  expect(fs.readFileSync(out).equals(ALL)).toBe(true);
  fs.truncateSync(out, ALL.length - 1);
  expect(append(linesOf(0)).stderr).toMatch(
    new RegExp(`record 3, .* cut off after 16 bytes of 17.*to ${ALL.length - 17} bytes`),
  );
  expect(fs.statSync(out).size).toBe(ALL.length - 1);
});

test("a record file with tails is appended to, converted and salvaged", () => {
  const cwd = scratch({ "row.fixrec": `version 1; ${SCHEMA}` });
  const run = (words, input) => fixrec(words.split(" "), { cwd, input });
  const append = (input) => run("import - --schema row.fixrec --out rows.rec --append", input);
  expect([append(linesOf(0, 1)).status, append(linesOf(2, 3)).status]).toEqual([0, 0]);
  expect(append(`${linesOf(2)}{"id":256,"text":""}`).status).toBe(1);
  expect(run("get rows.rec 3").stdout).toBe(linesOf(3));
  expect(run("export rows.rec --out rows.csv").stderr).toContain("wrote 4 records");

  const later = "version 2; record Row { tags: [u8; ..]; text: string(..); id: u16; }";
  write(cwd, "later.fixrec", later);
  expect(run("export rows.rec --schema later.fixrec --format csv --start 3").stdout).toBe(
    "tags,text,id\n[],last,3\n",
  );

  const bytes = fs.readFileSync(path.join(cwd, "rows.rec"));
  bytes[bytes.indexOf("é\0é\0é")] ^= 1;
  write(cwd, "rows.rec", bytes);
  expect(run("export rows.rec")).toMatchObject({ status: 1, stdout: linesOf(0, 1) });
  expect(run("export rows.rec --salvage")).toMatchObject({
    status: 0,
    stdout: linesOf(0, 1, 3),
    stderr: expect.stringContaining("left out 1 damaged record"),
  });
});

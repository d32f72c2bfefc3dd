import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../dist/compiler/source/encoding.js";
import { imported } from "./support.js";

const ROW = "record Row { name: string(16); }";
const line = (name) => `{"name":"${name}"}\n`;
const latin1 = (text) => Buffer.from(text, "latin1");
const namesIn = async (...args) => (await imported(ROW, ...args)).records.map(({ name }) => name);

describe("decoding", () => {
  const text = line("é€😀😀").repeat(9000);
  test.each([
    ["UTF-8", text],
    ["UTF-8 with a mark", `\uFEFF${text}`],
    ["UTF-16 with a mark", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["big-endian UTF-16 without one", Buffer.from(text, "utf16le").swap16()],
  ])("reads %s across chunks", async (_name, content) => {
    expect(await namesIn(content)).toEqual(Array(9000).fill("é€😀😀"));
  });

  test.each([
    "一二三上下左右東西南北春夏秋冬",
    "Достопримечательность",
    "ありがとう😀ございました",
  ])("finds unmarked UTF-16 that is nearly all %s", (word) => {
    const lines = `${word},${word}\n`.repeat(200);
    expect(decodeText(Buffer.from(lines, "utf16le"))).toBe(lines);
    expect(decodeText(Buffer.from(lines, "utf16le").swap16())).toBe(lines);
  });

  test("stray NULs do not make UTF-8 into UTF-16", () => {
    const lines = `${"é".repeat(40)}\n\0`.repeat(100);
    expect(decodeText(Buffer.from(lines))).toBe(lines);
  });

  test("finds Windows-1252 by one late byte, and says so", async () => {
    const { records, warnings } = await imported(
      ROW,
      latin1(line("a").repeat(9000) + line("\x80")),
    );
    expect(records.at(-1)).toEqual({ name: "€" });
    expect(warnings).toEqual([expect.stringMatching(/line 9001 .*Windows-1252/)]);
  });

  test("takes a named encoding", async () => {
    expect(await namesIn(latin1(line("\x93\xfa")), { encoding: "shift_jis" })).toEqual(["日"]);
  });

  test("knows Unicode's encodings by any spelling", async () => {
    const wide = Buffer.from(line("\uFFFD"), "utf16le");
    expect(await namesIn(line("\uFFFD"), { encoding: "UTF_8" })).toEqual(["\uFFFD"]);
    expect(await namesIn(wide, { encoding: "utf_16_le" })).toEqual(["\uFFFD"]);
    await expect(namesIn(wide.subarray(0, -1), { encoding: "UCS-2" })).rejects.toThrow(/cut off/);
  });

  test.each([
    [Buffer.from(`\uFEFF${line("😀")}${line("\uD83D")}`, "utf16le"), /line 2 is not utf-16le/],
    [gzipSync(text), /gzip/],
    [Buffer.from("\x89FIXREC\n\x01\0\0\0", "latin1"), /is a record file, not text/],
    [latin1("PK\x03\x04\x14\0"), /xlsx/],
    [Buffer.from("d0cf11e0a1b11ae10000", "hex"), /\(xls\)/],
    ["name\nab\ncd\0ef\n", /line 3 has a NUL/],
    [Buffer.alloc(64), /binary, not text/],
    [latin1(`\xef\xbb\xbf${line("a")}${line("\xe9")}`), /line 2 is not UTF-8.*--encoding/],
    [latin1(line("a") + line("\x81")), /line 2 is not windows-1252.*--encoding/],
    [Buffer.from(`\uFEFF${line("a")}`, "utf16le").subarray(0, -1), /cut off/],
  ])("refuses what is not sound text %#", async (content, message) => {
    await expect(namesIn(content)).rejects.toThrow(message);
  });
});

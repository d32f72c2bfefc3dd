// Regular lines are split without csv-parse, and have to come out as it gives them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parsedRows } from "../../dist/tools/data/import/table/parsed-rows.js";
import { rowBatches } from "../../dist/tools/data/import/table/rows.js";

const seed = 7;

async function rowsOf(reader, text, delimiters = [","], chunkBytes = 65536) {
  const bytes = Buffer.from(`title\n${text}`);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  const start = { delimiters, offsetBytes: 6, line: 2 };
  const rows = [];
  try {
    for await (const batch of reader({ name: "t", chunks }, start, 2 ** 22)) {
      for (const row of batch)
        rows.push([row.line, row.cells, row.cells.map((_, i) => row.isQuoted(i))]);
    }
  } catch (error) {
    return error.message;
  }
  return rows;
}

test("rows keep their lines and quotes across the hand-over to csv-parse", async () => {
  expect(await rowsOf(rowBatches, 'é,"a""b",\r\n\n"",5" pipe\n"x\ny",z\nlast')).toEqual([
    [2, ["é", 'a"b', ""], [false, true, false]],
    [4, ["", '5" pipe'], [true, false]],
    [5, ["x\ny", "z"], [true, false]],
    [7, ["last"], [false]],
  ]);
});

test("spaces after a closing quote are dropped, and other text keeps the quotes", async () => {
  const text = '"a" ,"b,""c"""\t,"" \r\n"x\ny"  ,"""q"" ", d \n"a""b" c,"",e\n"z" ';
  expect(await rowsOf(rowBatches, text)).toEqual([
    [2, ["a", 'b,"c"', ""], [true, true, true]],
    [3, ["x\ny", '"q" ', " d "], [true, true, false]],
    [5, ['"a"b" c', "", "e"], [false, true, false]],
    [6, ["z"], [true]],
  ]);
});

test("a line that is too long to split is still read", async () => {
  const long = "x".repeat(300_000);
  const rows = await rowsOf(rowBatches, `a\n${long},b\nc\n`);
  expect(rows.map(([line, cells]) => [line, ...cells])).toEqual([
    [2, "a"],
    [3, long, "b"],
    [4, "c"],
  ]);
});

test(`any text gives the rows or the error that csv-parse alone gives, seed ${seed}`, async () => {
  const parts = [
    "a",
    "é",
    " ",
    ",",
    ",",
    ", ",
    "§",
    '"',
    '""',
    '"b"',
    '"c,"',
    "\n",
    "\n",
    "\r\n",
    "\r",
  ];
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...parts), { maxLength: 14, size: "max" }),
    fc.constantFrom([","], [", ", ","], ["§"], [" "]),
    fc.constantFrom(1, 3, 64),
    async (text, ...reading) => {
      const expected = await rowsOf(parsedRows, text.join(""), ...reading);
      expect(await rowsOf(rowBatches, text.join(""), ...reading)).toEqual(expected);
    },
  );
  await fc.assert(property, { seed, numRuns: 3000 });
});

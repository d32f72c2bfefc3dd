import { codecFromLayout } from "fixrec";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { EXPORT_FORMATS } from "../../dist/tools/data/export/formats.js";
import { rawSource } from "../../dist/tools/data/raw-source.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch, seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { imported } from "./support.js";

const layoutOf = (fields) => layoutsOf(`record Row { ${fields} }`, scratch()).Row;
const POST = layoutOf("id: u32; title: string(..); photo: bytes(..)?; tags: [string(..); ..];");

function bytesOf(layout, values) {
  const { serialize } = codecFromLayout(layout);
  return Buffer.concat(values.map((value) => serialize(value)));
}

async function exported(format, layout, values) {
  const file = path.join(scratch({ rows: bytesOf(layout, values) }), "rows");
  const encode = await EXPORT_FORMATS[format]();
  const chunks = [];
  for await (const chunk of encode(rawSource(file, layout, {}))) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

async function expectImport(layout, text, values) {
  const { bytes, warnings } = await imported(layout, text, { raw: true });
  expect([bytes.equals(bytesOf(layout, values)), warnings], layout.name).toEqual([true, []]);
}

const expectRoundTrip = async (format, layout, values) =>
  expectImport(layout, await exported(format, layout, values), values);

test("a table has lists as JSON, and tells no bytes from null", async () => {
  const text = `id,title,photo,tags\n1,Hello,ffd8ff,"[""news"",""a, b""]"\n2,"",,[]\n3,"Two\nlines","",[]\n`;
  const values = [
    { id: 1, title: "Hello", photo: Uint8Array.of(255, 216, 255), tags: ["news", "a, b"] },
    { id: 2, title: "", photo: null, tags: [] },
    { id: 3, title: "Two\nlines", photo: new Uint8Array(), tags: [] },
  ];
  expect(String(await exported("csv", POST, values))).toBe(text);
  await expectImport(POST, text, values);
  await expectImport(POST, "id,title,photo,tags\n2,,\\N,\n", [values[1]]);
});

describe.each(["jsonl", "csv"])("tails survive export and import through %s", (format) => {
  test.each([seed, seed + 1, seed + 2])("random schemas from seed %i", async (schemaSeed) => {
    const random = new Random(schemaSeed);
    const schema = printSchema(randomSchema(schemaSeed, undefined, { tails: true }));
    for (const layout of Object.values(layoutsOf(schema, scratch()))) {
      await expectRoundTrip(
        format,
        layout,
        random.many(1, 6, () => randomValue(layout, random)),
      );
    }
  });

  test("rows that are empty, or that look like UTF-16", async () => {
    const texts = ["x\0".repeat(400), "", " ", "\0", "\\N", "=1", "a\r\n"];
    await expectRoundTrip(
      format,
      layoutOf("a: string(..);"),
      texts.map((a) => ({ a })),
    );
    const empty = { a: new Uint8Array() };
    await expectRoundTrip(format, layoutOf("a: bytes(..);"), [empty, empty]);
    await expectRoundTrip(format, layoutOf("a: bytes(..)?;"), [empty, { a: null }]);
  });

  test("a record past the limits that a fixed size sets", async () => {
    const tags = Array.from({ length: 2000 }, (_, i) => `${i}"\\`.repeat(i % 40));
    const title = `${"é, and some more text ".repeat(10)}"\\\n`.repeat(22_000);
    const long = { id: 1, title, photo: new Uint8Array(50_000).fill(7), tags };
    await expectRoundTrip(format, POST, [long, { id: 2, title: "after", photo: null, tags: [] }]);
  });
});

test("only text with a bound is cut, also in a list without one", async () => {
  const text = `{"a":"abcdef","b":["abc","a"]}`;
  const { warnings } = await imported(layoutOf("a: string(..); b: [string(2); ..];"), text, {
    raw: true,
  });
  expect(warnings).toEqual(["Row.b: cut 1 value to fit string(2)"]);
});

const LONG = "x".repeat(70_000);
test.each([
  ["id,title,photo\n1,a,abc\n", /line 2, column 3 \(photo\): expected pairs of hex digits/],
  ["id,title,tags\n1,a,[null]\n", /line 2, column 3 \(tags\): at \[0\]: expected string\(\.\.\)/],
  ['id,title\n1,"a\n2,b\n', /line 2: a quote is opened and not closed/],
  ["id\0,title\n", /binary, not text: line 1/],
  [`{"title":"${LONG}",\n"id":01}`, /line 2: not valid JSON/],
  [`{"id":1,\n"title":"${LONG}\\q"}`, /line 2: not valid JSON/],
  [`{"id":1,"title":"${LONG}","title":"${LONG}y"}`, /Duplicate key/],
])("bad text %# is refused with its place", async (text, message) => {
  await expect(imported(POST, text, { raw: true })).rejects.toThrow(message);
});

import { codecFromLayout } from "fixrec";
import { describe, expect, test } from "vitest";
import { EXPORT_FORMATS } from "../../dist/tools/data/export/formats.js";
import { linkLayout } from "../../dist/runtime/layout/link.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch, seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { imported } from "./support.js";

const AWKWARD = [
  "",
  " ",
  "\\N",
  "=1+1",
  "'=1",
  "-",
  '"',
  "a,b;c\t|",
  "a\r\nb\r",
  "\uFEFFa",
  "null",
];

async function expectRoundTrip(format, layout, values) {
  const codec = codecFromLayout(layout);
  const bytes = new Uint8Array(Buffer.concat(values.map((value) => codec.serialize(value))));
  async function* batches() {
    yield { view: new DataView(bytes.buffer), firstIndex: 0 };
  }
  const encode = await EXPORT_FORMATS[format]();
  const source = {
    name: "test",
    root: linkLayout(layout),
    count: values.length,
    batches: batches(),
  };
  const chunks = [];
  for await (const chunk of encode(source)) chunks.push(Buffer.from(chunk));
  const { records, warnings } = await imported(layout, Buffer.concat(chunks));
  const expected = values.map((_, i) => codec.deserialize(bytes, i * layout.size));
  // Random text may look escaped, and import then says that it kept the text as it is.
  const others = warnings.filter((warning) => !warning.includes("backslashes were kept as text"));
  expect({ records, others }, layout.name).toEqual({ records: expected, others: [] });
}

describe.each(["jsonl", "csv", "parquet"])("export, then import, through %s", (format) => {
  test.each([seed, seed + 1, seed + 2])("random schemas from seed %i", async (schemaSeed) => {
    const random = new Random(schemaSeed);
    const layouts = layoutsOf(printSchema(randomSchema(schemaSeed)), scratch());
    for (const layout of Object.values(layouts)) {
      const values = random.many(1, 6, () => randomValue(layout, random));
      await expectRoundTrip(format, layout, values);
    }
  });

  test("awkward strings, nulls and the edges of numbers", async () => {
    const schema = "record Row { a: string(9); b: string(9)?; x: f64?; i: i64; u: u64; }";
    const floats = [NaN, -0, Infinity, -Infinity, 5e-324, Number.MAX_VALUE, 1.234, null];
    const values = AWKWARD.map((a, n) => ({
      a,
      b: n === 1 ? null : a,
      x: floats[n % floats.length],
      i: n % 2 ? -(2n ** 63n) : 2n ** 63n - 1n,
      u: 2n ** 64n - 1n,
    }));
    await expectRoundTrip(format, layoutsOf(schema, scratch()).Row, values);
  });
});

import { codecFromLayout } from "fixrec";
import { compile } from "fixrec/compiler";
import { expect, test } from "vitest";
import { jsonLines } from "../../dist/tools/data/export/json/lines.js";
import { linkLayout } from "../../dist/runtime/layout/link.js";
import { scratch, write } from "../support/project.js";

/** The lines of records with one field, `v`. */
async function textOf(type, values) {
  const file = write(scratch(), "a.fixrec", `record A { v: ${type}; }`);
  const layout = compile(file).schemas[0].layouts.A;
  const { size, $write } = codecFromLayout(layout);
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((v, i) => $write(view, i * size, { v }));
  const source = { name: "a", root: linkLayout(layout), batches: [{ view, firstIndex: 0 }] };
  const chunks = [];
  for await (const chunk of jsonLines(source)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks).toString();
}

test.each([
  ["u32", [0, 9, 10, 99, 100, 999_999_999, 1e9, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1]],
  ["i32", [-(2 ** 31), -1, 0]],
  ["i64", [-(2n ** 63n), 7n]],
  ["f64", [0.1, 1e21, -5e-324, 0, -1.5, 0.0001, 0.00001, 10.05, 100, 0.1 + 0.2, 2 ** 31 - 0.0001]],
  ["f64", Array.from({ length: 30_000 }, (_, i) => (i * 7919 ** (i % 3)) / 10 ** (i % 7))],
  ["f32", [0.5, 3.0625, Math.fround(0.1)]],
  ["bool", [true, false]],
  ["string(8)", ["", " ~", 'a"b', "a\\b", "a\n", "aé", "a😀", "a\x7f"]],
  ["string(4096)", ["a".repeat(4096), "\x01".repeat(4096), "\x01".repeat(4096), "é"]],
  ["string(4097)", ["a".repeat(4097), "é"]],
])("lines of %s are those of JSON.stringify", async (type, values) => {
  const lines = values.map((v) => JSON.stringify({ v: typeof v === "bigint" ? `${v}` : v }));
  expect(await textOf(type, values)).toBe(`${lines.join("\n")}\n`);
});
